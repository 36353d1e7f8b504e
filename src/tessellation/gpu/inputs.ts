import { packStructs } from '../../gpu/shader.js';
import { raisingMap } from '../../math/algebra/raise-degree.js';
import { coefficientCount } from '../../math/multi-index.js';
import { NumberList } from '../../base/number-list.js';
import { cellRanks, runsOf } from '../../model/cells.js';
import type { Model } from '../../model/model.js';
import type { Topology } from '../topology.js';
import { structs } from './kernels.js';

/** The array of Cell structs, and the length of the `claims` that they point into. */
export function packCells({ cells, sides, flags, groups, vertexCount }: Topology): {
  words: ArrayBuffer;
  claims: number;
} {
  const [firstGroup, firstEdge, firstCorner] = [0, 1, 2].map((part) => 1 + part * groups.length);
  const words = packStructs(structs.Cell, flags.length, {
    edges: sides.edges.map((edge, side) => 2 * (firstEdge + edge) + sides.reversed[side]),
    corners: sides.starts.map((vertex) => firstCorner + vertex),
    groups: groups.map((group) => firstGroup + group),
    patchId: cells.patchIds,
    patchVertices: cells.corners,
    flags,
  });
  return { words, claims: firstCorner + vertexCount };
}

export function controlPointCount(blocks: Model['blocks']): number {
  return blocks.reduce((sum, { geometry }) => sum + geometry.coefficients.length / 3, 0);
}

/** What `shapesOf` does, as a sparse map from all the model's control points to the cells'. */
export function gatheringMap(model: Model, { cells, shapes }: Topology): Record<string, Uint32Array | Float32Array> {
  const [rowStarts, columns, factors] = [
    new NumberList(Uint32Array),
    new NumberList(Uint32Array),
    new NumberList(Float64Array),
  ];
  rowStarts.push(0);
  for (const { block, first, firstCell, endCell } of runsOf(model, cells)) {
    const { dimension, degree, weights } = block.geometry;
    const offset = controlPointCount(model.blocks.slice(0, model.blocks.indexOf(block)));
    const raising = raisingMap(2, degree, shapes.degree);
    for (let cell = firstCell; cell < endCell; cell++) {
      const start = (cells.patchIds[cell] - first) * coefficientCount(dimension, degree);
      const ranks = cellRanks(dimension, degree, 2, cells.corners[cell]);
      for (let row = 0; row < raising.outputs; row++) {
        const add = (rank: number, factor: number): void => {
          const share =
            weights && shapes.weights ? weights[start + ranks[rank]] / shapes.weights[cell * raising.outputs + row] : 1;
          columns.push(offset + start + ranks[rank]);
          factors.push(factor * share);
        };
        let rest = 1;
        for (let entry = raising.rowStarts[row]; entry < raising.rowStarts[row + 1]; entry++) {
          add(raising.columns[entry], raising.factors[entry]);
          rest -= raising.factors[entry];
        }
        add(raising.anchors[row], rest);
        rowStarts.push(columns.length);
      }
    }
  }
  return { rowStarts: rowStarts.view(), columns: columns.view(), factors: new Float32Array(factors.view()) };
}
