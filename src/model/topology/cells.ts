import { allocate } from '../../base/memory.js';
import { layoutOf, wrapPatches, type Patches } from '../../math/patches.js';
import { shapeOf, type Shape } from '../../math/shapes/shape.js';
import type { Model } from '../model.js';
import { relativeTo, type Vector3 } from '../origin.js';
import { numberBlocks, runsOf } from './blocks.js';
import { chartMap, chartOf, type Chart } from './charts.js';

/** Some of a model's patches, or parts of them, all with one reference cell. They come in the order of their patches. */
export interface CellList {
  /** At degrees that hold every cell, and at least 1. */
  shape: Shape;
  patchIds: Uint32Array;
  /** For each cell, a position in `charts`. */
  chartIds: Uint32Array;
  charts: readonly Chart[];
}

export interface CellBatch {
  cells: CellList;
  /** The cells' geometry, less the origin. It may share its arrays with the model. */
  shapes: Patches;
}

/** Cells whose charts have one reference cell; there must be at least one. */
export function listCells(cells: readonly { patchId: number; chart: Chart }[]): CellList {
  const numbers = new Map<Chart, number>();
  const [patchIds, chartIds] = [new Uint32Array(cells.length), new Uint32Array(cells.length)];
  cells.forEach(({ patchId, chart }, cell) => {
    if (!numbers.has(chart)) numbers.set(chart, numbers.size);
    patchIds[cell] = patchId;
    chartIds[cell] = numbers.get(chart) as number;
  });
  const charts = [...numbers.keys()];
  const highest = (f: number): number => charts.reduce((most, { shape }) => Math.max(most, shape.degrees[f]), 1);
  const { shape } = charts[0];
  return { shape: shape.withDegrees(shape.degrees.map((_, f) => highest(f))), patchIds, chartIds, charts };
}

/** All the patches of one dimension, whole: a list for each block that has any. */
export function cellsOfDimension(model: Model, dimension: number): CellList[] {
  return numberBlocks(model).flatMap(({ block: { geometry }, first }) => {
    if (geometry.dimension !== dimension || geometry.count === 0) return [];
    const own = shapeOf(geometry);
    const shape = own.withDegrees(own.degrees.map((degree) => Math.max(1, degree)));
    const patchIds = new Uint32Array(geometry.count).map((_, cell) => first + cell);
    return { shape, patchIds, chartIds: new Uint32Array(geometry.count), charts: [chartOf(own)] };
  });
}

/** The cells' geometry less `origin`, as one batch, which is rational if any cell is. Do not change its arrays. */
export function shapesOf(model: Model, cells: CellList, origin: Readonly<Vector3>): Patches {
  const { shape, patchIds, chartIds, charts } = cells;
  const runs = runsOf(model, cells);
  const only = runs.length === 1 && charts.length === 1 && runs[0].block.geometry;
  if (only && charts[0] === chartOf(shape) && only.count === patchIds.length) return relativeTo(origin, only);

  const length = shape.size * patchIds.length;
  const points = allocate('the cells', Float64Array, 3 * length);
  const newWeights = runs.some(({ block }) => block.geometry.weights) ? new Float64Array(length) : undefined;
  const maps = charts.map((chart) => chartMap(chart, shape));
  for (const { block, first, firstCell, endCell } of runs) {
    const { coefficients, weights } = block.geometry;
    for (let cell = firstCell, to = firstCell * shape.size; cell < endCell; cell++) {
      const { inputs, outputs, rowStarts, columns, factors } = maps[chartIds[cell]];
      const base = (patchIds[cell] - first) * inputs;
      for (let row = 0; row < outputs; row++, to++) {
        // Taken from one of its points, a mean of equal coordinates keeps their bits.
        const anchor = 3 * (base + columns[rowStarts[row]]);
        let total = 0;
        for (let entry = rowStarts[row]; entry < rowStarts[row + 1]; entry++) {
          const from = base + columns[entry];
          const share = weights ? factors[entry] * weights[from] : factors[entry];
          total += share;
          for (let axis = 0; 3 * from !== anchor && axis < 3; axis++) {
            points[3 * to + axis] += share * (coefficients[3 * from + axis] - coefficients[anchor + axis]);
          }
        }
        for (let axis = 0; axis < 3; axis++) {
          points[3 * to + axis] = coefficients[anchor + axis] - origin[axis] + points[3 * to + axis] / total;
        }
        if (newWeights) newWeights[to] = weights ? total : 1;
      }
    }
  }
  return wrapPatches(layoutOf(shape, 3), points, newWeights);
}
