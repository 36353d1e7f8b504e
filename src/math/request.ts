import type { Patches } from './patches.js';
import { curveRows } from './schemes/rows.js';
import { costOf, type JetPlan } from './schemes/table.js';
import { shapeOf, type Shape } from './shapes/shape.js';

export type FloatArray = Float32Array | Float64Array;

/** One evaluation, as the evaluator hands it to a back end. */
export interface EvaluationRequest {
  patches: Patches;
  plan: JetPlan;
  /** [point][coordinate]. Their number is right; the back end checks their values as it reads them. */
  points: FloatArray;
  /** For 'rows', in place of `points`, which are then empty: the segments along each factor's edges. */
  grid?: readonly number[];
  /** One patch a point, all in range. Without it, every point is evaluated on every patch. */
  patchIds?: Uint32Array;
  /** Set where the library made the points itself: they are not checked, and need not sum to 1. */
  trusted?: boolean;
  /** Derivatives of order r are multiplied by this to the power r. */
  rate?: number;
}

/** The request for the lattice with `grid` segments along each factor's edges. */
export function gridRequest(patches: Patches, plan: JetPlan, grid: readonly number[]): EvaluationRequest {
  if (plan.algorithm === 'rows') return { patches, plan, grid, points: new Float64Array(0), trusted: true };
  return { patches, plan, points: latticeOf(plan, grid).domainPoints(), trusted: true };
}

export const latticeOf = (plan: JetPlan, grid: readonly number[]): Shape => shapeOf(plan).withDegrees(grid);

export function pointCountOf({ points, plan, grid }: EvaluationRequest): number {
  return grid ? latticeOf(plan, grid).size : points.length / (plan.dimension + 1);
}

/** Roughly the multiplications for one component of one item. */
export function itemCostOf({ plan, grid }: EvaluationRequest): number {
  if (!grid) return costOf(plan);
  const { dimension, degree } = latticeOf(plan, grid).factors[grid.length - 1];
  return 2 * curveRows(plan) + (costOf(plan) * dimension) / (degree + dimension);
}

/** An item is one point on one patch. */
export function itemCountOf(request: EvaluationRequest): number {
  return pointCountOf(request) * (request.patchIds ? 1 : request.patches.count);
}

/** Some points on some patches, whose results are adjacent. With one patch a point, a tile has all the patches. */
export interface Tile {
  firstPatch: number;
  patches: number;
  firstPoint: number;
  points: number;
  firstItem: number;
  items: number;
}

/** Tiles that share their points come one after another. None crosses a multiple of `pagePatches`, unless it has all. */
export function* tilesOf(request: EvaluationRequest, mostItems: number, pagePatches = Infinity): Generator<Tile> {
  const pointCount = pointCountOf(request);
  const { count } = request.patches;
  const step = Math.ceil(pointCount / Math.ceil(pointCount / Math.max(1, Math.floor(mostItems))));
  for (let firstPoint = 0; count > 0 && firstPoint < pointCount; firstPoint += step) {
    const points = Math.min(step, pointCount - firstPoint);
    if (request.patchIds) {
      yield { firstPatch: 0, patches: count, firstPoint, points, firstItem: firstPoint, items: points };
      continue;
    }
    const run = points < pointCount ? 1 : Math.max(1, Math.floor(mostItems / points));
    for (let firstPatch = 0, patches; firstPatch < count; firstPatch += patches) {
      patches = Math.min(run, count - firstPatch, pagePatches - (firstPatch % pagePatches));
      const firstItem = firstPatch * pointCount + firstPoint;
      yield { firstPatch, patches, firstPoint, points, firstItem, items: patches * points };
    }
  }
}
