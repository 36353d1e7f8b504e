import { packStructs } from '../../gpu/shader.js';
import type { CellList } from '../../model/topology/cells.js';
import { findDividing, LAST_STEP } from '../rates.js';
import type { Topology } from '../topology.js';
import { structs } from './kernels.js';

/** The arrays of Cell and Cut structs, and the length of the `claims` that they point into. */
export function packCells(topology: Topology): {
  cells: ArrayBuffer;
  cuts: ArrayBuffer;
  claims: number;
} {
  const { edges, reversed, corners, groups, flags, vertexCount } = topology;
  const dividing = findDividing(topology);
  const [firstGroup, firstEdge, firstCorner] = [0, 1, 2].map((part) => 1 + 3 * (LAST_STEP + 1) + part * groups.length);
  const cells = packStructs(structs.Cell, flags.length, {
    edges: edges.map((edge, side) => 2 * (firstEdge + edge) + reversed[side]),
    corners: corners.map((vertex) => firstCorner + vertex),
    groups: groups.map((group) => 2 * (firstGroup + group) + dividing[group]),
  });
  const cuts = packStructs(structs.Cut, flags.length, { flags, rates: [], inner: [], needs: [], starts: [] });
  return { cells, cuts, claims: firstCorner + vertexCount };
}

/** The Place structs of a range of cells. */
export function packPlaces({ patchIds, chartIds, charts }: CellList, first: number, end: number): ArrayBuffer {
  const [start, along, across] = [0, 3, 6].map((row) =>
    new Float32Array(3 * (end - first)).map(
      (_, i) => charts[chartIds[first + Math.floor(i / 3)]].affine[row + (i % 3)],
    ),
  );
  return packStructs(structs.Place, end - first, { start, along, across, patchId: patchIds.subarray(first, end) });
}
