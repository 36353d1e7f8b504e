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

/** A second derivative lies in the hull of `factor` times the sums of p - q - r + s over each `run` of these fours. */
interface Stencil {
  fours: number[];
  run: number;
  factor: number;
}

/**
 * Fours of neighbours in a net of `width` columns, up to a last row and column. Their means are the first step of halving
 * the polynomial each way, and so enclose it more tightly than its coefficients do.
 */
function neighbourRanks(lastRow: number, lastColumn: number, width: number): number[] {
  const pairs = (last: number): number[][] =>
    Array.from({ length: last < 0 ? 0 : last + 2 }, (_, i) => [Math.max(0, i - 1), Math.min(i, last)]);
  return pairs(lastRow).flatMap((is) =>
    pairs(lastColumn).flatMap((js) => is.flatMap((i) => js.map((j) => i * width + j))),
  );
}

/** Over the means of these fours of control points. */
function leastWeightOf(net: Float64Array, fours: readonly number[]): number {
  let least = Infinity;
  for (let at = 0; at < fours.length; at += 4) {
    let sum = 0;
    for (let i = at; i < at + 4; i++) sum += net[4 * fours[i] + 3];
    least = Math.min(least, sum / 4);
  }
  return least;
}

/** For the derivative taken `times` in u1 and u2. */
function quadStencil([p, q = 0]: readonly number[], times: readonly number[]): Stencil {
  const [first, second] = [times[0] > 0 ? q + 1 : 1, times[1] > 0 ? 1 : q + 1];
  const ranks = neighbourRanks(p - times[0], q - times[1], q + 1);
  const fours = ranks.flatMap((rank) => [rank, rank + first, rank + second, rank + first + second]);
  return { fours, run: 4, factor: [q * (q - 1), p * q, p * (p - 1)][times[0]] / 4 };
}

/** Along each side of a triangle; otherwise twice in u1, once in each, and twice in u2. */
const stencilsOf = cached((shape: Shape): Stencil[] => {
  if (shape.corners.length !== 3) return [2, 1, 0].map((times) => quadStencil(shape.degrees, [times, 2 - times]));
  return directionsOf(shape).map(({ ranks, starts }) => {
    const fours: number[] = [];
    for (let line = 1; line < starts.length; line++) {
      for (let i = starts[line - 1] + 2; i < starts[line]; i++)
        fours.push(ranks[i - 2], ranks[i - 1], ranks[i - 1], ranks[i]);
    }
    return { fours, run: 1, factor: shape.degree * (shape.degree - 1) };
  });
});

/** Bounds |G'' - X W''| for every point X of the cell. */
function sizeOfSecond(net: Float64Array, { fours, run, factor }: Stencil, radius: number): number {
  let most = 0;
  for (let at = 0; at < fours.length;) {
    // prettier-ignore
    let x = 0, y = 0, z = 0, w = 0;
    for (const end = at + 4 * run; at < end; at += 4) {
      const p = 4 * fours[at];
      const q = 4 * fours[at + 1];
      const r = 4 * fours[at + 2];
      const s = 4 * fours[at + 3];
      x += net[p] - net[q] - net[r] + net[s];
      y += net[p + 1] - net[q + 1] - net[r + 1] + net[s + 1];
      z += net[p + 2] - net[q + 2] - net[r + 2] + net[s + 2];
      w += net[p + 3] - net[q + 3] - net[r + 3] + net[s + 3];
    }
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
  const [p, q = 0] = shape.degrees;
  const neighbours =
    shape.corners.length === 3
      ? shape.indices.flatMap((_, rank) => [rank, rank, rank, rank])
      : neighbourRanks(p, q, q + 1);
  const direct = shape.product && shapes.weights ? new DerivativeBounds(shapes) : undefined;
  for (let cell = 0; cell < shapes.count; cell++) {
    enclose(shapes, cell, balls, net);
    const leastWeight = shapes.weights ? leastWeightOf(net, neighbours) : 1;
    let [a, b, c] = stencils.map((stencil) => sizeOfSecond(net, stencil, balls[4 * cell + 3]) / leastWeight);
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
