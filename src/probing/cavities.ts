import { DisjointSets } from '../base/disjoint-sets.js';
import { frameAt, innerBases } from '../math/shapes/frames.js';
import type { Model } from '../model/model.js';
import { listCells, shapesOf, type CellBatch } from '../model/topology/cells.js';
import { mirroredChart } from '../model/topology/charts.js';
import type { Surface } from '../model/topology/surface.js';
import { Finder } from './cpu/finder.js';
import type { Plan } from './plan.js';
import { SIDE_RAY } from './rules.js';

/** In the space's units: how far past a hit a ray goes on, beyond the model's own uncertainty. */
const PAST = 2 ** -30;

/**
 * The batches of a closed surface whose sheets each face away from their own inside, with the walls of cavities turned
 * to face into those: the sheets that lie within an odd number of others. Undefined if there are none. A solid's faces
 * know their side already. `plan` casts rays at the surface.
 */
export function turnCavities(model: Model, surface: Surface, plan: Plan): CellBatch[] | undefined {
  const { batches, sides, outward, origin } = surface;
  const sheets = new DisjointSets(outward.length);
  sides.edges.forEach((edge, side) => sheets.join(sides.cells[side], sides.cells[edge]));
  const sheetOfPatch = new Map<number, number>();
  for (const { cells, firstCell } of batches) {
    cells.patchIds.forEach((patchId, cell) => sheetOfPatch.set(patchId, sheets.rootOf(firstCell + cell)));
  }
  if (new Set(sheetOfPatch.values()).size < 2) return undefined;

  const finder = new Finder(plan);
  const past = plan.space.unit * (PAST + 64 * (plan.seam + plan.space.noise));
  const isWithinOthers = (sheet: number, start: Float64Array): boolean => {
    const ray = { count: 1, xyz: start.map((x, axis) => x + origin[axis]), directions: new Float64Array(SIDE_RAY) };
    let within = false;
    while (finder.find(ray, 0)) {
      if (sheetOfPatch.get(finder.patchId) !== sheet) within = !within;
      finder.measure();
      SIDE_RAY.forEach((x, axis) => (ray.xyz[axis] += (finder.distance + past) * x));
    }
    return within;
  };
  const cavities = new Set<number>();
  for (const { cells, shapes, firstCell } of batches) {
    for (let cell = 0, sheet = firstCell; cell < shapes.count; cell++, sheet++) {
      if (sheets.rootOf(sheet) !== sheet || outward[sheet]) continue;
      const start = frameAt(shapes, cell, innerBases(cells.shape)[0], new Float64Array(9)).subarray(0, 3);
      if (isWithinOthers(sheet, start)) cavities.add(sheet);
    }
  }
  if (cavities.size === 0) return undefined;
  return batches.map(({ cells: { patchIds, charts, chartIds }, firstCell }) => {
    const cells = listCells(
      Array.from(patchIds, (patchId, cell) => {
        const chart = charts[chartIds[cell]];
        return { patchId, chart: cavities.has(sheets.rootOf(firstCell + cell)) ? mirroredChart(chart) : chart };
      }),
    );
    return { cells, shapes: shapesOf(model, cells, origin) };
  });
}
