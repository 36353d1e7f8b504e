import { cached } from '../base/cache.js';
import type { Patches } from '../math/patches.js';
import { directionsOf } from '../math/shapes/halving.js';
import { shapeOf, type Shape } from '../math/shapes/shape.js';
import { DerivativeBounds, UU, UV, VV } from './derivatives.js';
import type { Topology } from './topology.js';

/** What the patterns' rates need to know of each cell; shaders/tessellation/survey.wgsl is the twin. */
export interface Survey {
  /** [cell][x, y, z, radius]: a ball around the control points. */
  balls: Float64Array;
  /**
   * [cell][a, b, c]: at inner rates m and n, no point of the cell is further than a / m² + 2 b / (m n) + c / n² from its
   * triangle, nor the other way round. Only a quad has b and c.
   */
  bends: Float64Array;
}

const length = (x: number, y: number, z: number): number => Math.sqrt(x * x + y * y + z * z);

/** The largest value of a l1 l2 + b l2 l0 + c l0 l1 over barycentric points l, where none of a, b and c is negative. */
export function peak(a: number, b: number, c: number): number {
  const most = a > b ? (a > c ? a : c) : b > c ? b : c;
  if (2 * most >= a + b + c) return most / 4;
  return (a * b * c) / (2 * (a * b + b * c + c * a) - a * a - b * b - c * c);
}

/** Stores the ball, and leaves the control points in `net` as (w (p - centre), w). */
function enclose({ coefficients, weights }: Patches, cell: number, balls: Float64Array, net: Float64Array): void {
  const size = net.length / 4;
  for (let axis = 0; axis < 3; axis++) {
    let low = Infinity;
    let high = -Infinity;
    for (let i = cell * size; i < (cell + 1) * size; i++) {
      low = Math.min(low, coefficients[3 * i + axis]);
      high = Math.max(high, coefficients[3 * i + axis]);
    }
    const centre = (balls[4 * cell + axis] = (low + high) / 2);
    for (let i = 0; i < size; i++) net[4 * i + axis] = coefficients[3 * (cell * size + i) + axis] - centre;
  }
  for (let i = 0; i < size; i++) {
    balls[4 * cell + 3] = Math.max(balls[4 * cell + 3], length(net[4 * i], net[4 * i + 1], net[4 * i + 2]));
    net[4 * i + 3] = weights ? weights[cell * size + i] / weights[cell * size] : 1;
    for (let axis = 0; axis < 3; axis++) net[4 * i + axis] *= net[4 * i + 3];
  }
}

/** X is bounded by the hull of up to this many control points, and beyond that by their ball, which costs less. */
export const MOST_POINTS_BY_HULL = 45;

/** The coefficients of a second derivative are `factor` times the sums p - q - r + s over these fours. */
interface Stencil {
  fours: number[];
  factor: number;
}

/** Along each direction of the cell, and for a quad across the two, in the middle. */
const stencilsOf = cached((shape: Shape): Stencil[] => {
  const stencils = directionsOf(shape).map(({ factor, ranks, starts }) => {
    const fours: number[] = [];
    for (let line = 1; line < starts.length; line++) {
      for (let i = starts[line - 1] + 2; i < starts[line]; i++)
        fours.push(ranks[i - 2], ranks[i - 1], ranks[i - 1], ranks[i]);
    }
    return { fours, factor: shape.degrees[factor] * (shape.degrees[factor] - 1) };
  });
  if (stencils.length !== 2) return stencils;
  const [p, q] = shape.degrees;
  const fours = shape.indices.flatMap(([[, i], [, j]], rank) =>
    i < p && j < q ? [rank, rank + 1, rank + q + 1, rank + q + 2] : [],
  );
  return [stencils[0], { fours, factor: p * q }, stencils[1]];
});

/** Bounds |G'' - X W''| for every point X of the cell. */
function sizeOfSecond(net: Float64Array, { fours, factor }: Stencil, radius: number): number {
  let most = 0;
  for (let at = 0; at < fours.length; at += 4) {
    const p = 4 * fours[at];
    const q = 4 * fours[at + 1];
    const r = 4 * fours[at + 2];
    const s = 4 * fours[at + 3];
    const x = net[p] - net[q] - net[r] + net[s];
    const y = net[p + 1] - net[q + 1] - net[r + 1] + net[s + 1];
    const z = net[p + 2] - net[q + 2] - net[r + 2] + net[s + 2];
    const w = net[p + 3] - net[q + 3] - net[r + 3] + net[s + 3];
    if (w === 0 || net.length > 4 * MOST_POINTS_BY_HULL) most = Math.max(most, length(x, y, z) + radius * Math.abs(w));
    else {
      for (let i = 0; i < net.length; i += 4) {
        const share = w / net[i + 3];
        most = Math.max(most, length(x - share * net[i], y - share * net[i + 1], z - share * net[i + 2]));
      }
    }
  }
  return factor * most;
}

/** Grows with the triangles that a quad with these second derivatives needs. */
const costOf = (a: number, b: number, c: number): number => Math.sqrt(a * c) + b + (a + c) / 64;

/**
 * Linear interpolation errs by half the sum of l_i l_j times a mean second derivative along edge ij (Waldron, 1998), and
 * in a box by an eighth of the second derivatives along its sides (Filip, Magedson and Markot, 1986). A rational cell
 * G / W is interpolated as (G, W), which projects to the same flat triangle, and then errs by at most |G'' - X W''| / W
 * (Zheng and Sederberg, 2000). That sees a twist in a long cylinder, so a quad takes its own derivatives if they are less.
 */
function surveyBatch(shapes: Patches, { balls, bends }: Survey): void {
  const shape = shapeOf(shapes);
  const net = new Float64Array(4 * shape.size);
  const stencils = stencilsOf(shape);
  const direct = shape.product && shapes.weights ? new DerivativeBounds(shapes) : undefined;
  for (let cell = 0; cell < shapes.count; cell++) {
    enclose(shapes, cell, balls, net);
    let leastWeight = Infinity;
    for (let i = 3; i < net.length; i += 4) leastWeight = Math.min(leastWeight, net[i]);
    let [a, b = 0, c = 0] = stencils.map((stencil) => sizeOfSecond(net, stencil, balls[4 * cell + 3]) / leastWeight);
    const sizes = direct?.of(cell);
    if (sizes && costOf(sizes[UU], sizes[UV], sizes[VV]) < costOf(a, b, c))
      [a, b, c] = [sizes[UU], sizes[UV], sizes[VV]];
    bends[3 * cell] = shape.product ? a / 8 : peak(a, b, c) / 2;
    if (shape.product) bends.set([b / 8, c / 8], 3 * cell + 1);
  }
}

export function surveyCells({ batches, flags }: Topology): Survey {
  const [balls, bends] = [4, 3].map((size) => new Float64Array(size * flags.length));
  for (const { shapes, firstCell } of batches)
    surveyBatch(shapes, { balls: balls.subarray(4 * firstCell), bends: bends.subarray(3 * firstCell) });
  return { balls, bends };
}
