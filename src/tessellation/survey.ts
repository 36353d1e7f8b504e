import { sumRanks } from '../math/algebra/sum-ranks.js';
import { coefficientCount } from '../math/multi-index.js';
import type { Patches } from '../math/patches.js';

/** What the rates and normals need to know of each cell; shaders/tessellation/survey.wgsl is the twin. */
export interface Survey {
  /** [cell][x, y, z, radius]: a ball around the control points. */
  balls: Float64Array;
  /** At inner rate n, no point of the cell is further than bend / n² from its triangle, nor the other way round. */
  bends: Float64Array;
  /** The typical length of the cross product of the tangents. */
  areas: Float64Array;
}

const length = (x: number, y: number, z: number): number => Math.sqrt(x * x + y * y + z * z);

/** The largest value of a l1 l2 + b l2 l0 + c l0 l1 over barycentric points l. */
function peak(a: number, b: number, c: number): number {
  const most = Math.max(a, b, c);
  if (2 * most >= a + b + c) return most / 4;
  return (a * b * c) / (2 * (a * b + b * c + c * a) - a * a - b * b - c * c);
}

/** Stores the ball, and leaves the control points in `net` as (w (p - centre), w). */
function enclose({ coefficients, weights }: Patches, cell: number, balls: Float64Array, net: Float64Array): void {
  const size = net.length / 4;
  for (let axis = 0; axis < 3; axis++) {
    let [low, high] = [Infinity, -Infinity];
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

const edges = new Float64Array(6);

function meanArea(points: Float64Array, start: number, children: Uint32Array): number {
  let sum = 0;
  for (let first = 0; first < children.length; first += 3) {
    for (let i = 0; i < 6; i++) {
      const to = start + 3 * children[first + (i < 3 ? 1 : 2)];
      edges[i] = points[to + (i % 3)] - points[start + 3 * children[first] + (i % 3)];
    }
    sum += length(
      edges[1] * edges[5] - edges[2] * edges[4],
      edges[2] * edges[3] - edges[0] * edges[5],
      edges[0] * edges[4] - edges[1] * edges[3],
    );
  }
  return sum / (children.length / 3);
}

/** X is bounded by the hull of the control points up to this degree, and above it by their ball, which costs less. */
export const MOST_DEGREE_BY_HULL = 8;

/** In a quadratic's six coefficients, those along each side. */
const SIDE_TRIPLES = [
  [0, 1, 3],
  [3, 4, 5],
  [5, 2, 0],
];

/**
 * Linear interpolation errs by half the sum of l_i l_j times a mean second derivative along edge ij (Waldron, 1998).
 * A rational cell G / W is interpolated as (G, W), which projects to the same flat triangle, and then errs by at most
 * |G'' - X W''| / W (Zheng and Sederberg, 2000). Control points bound each of these.
 */
export function surveyCells(shapes: Patches): Survey {
  const { degree, count } = shapes;
  const net = new Float64Array(4 * coefficientCount(2, degree));
  const [children, grandchildren] = [sumRanks(2, degree - 1, 1), sumRanks(2, degree - 2, 2)];
  const survey = { balls: new Float64Array(4 * count), bends: new Float64Array(count), areas: new Float64Array(count) };
  const bendAlong = ([a, b, c]: number[], radius: number): number => {
    let most = 0;
    for (let first = 0; first < grandchildren.length; first += 6) {
      const i = 4 * grandchildren[first + a];
      const j = 4 * grandchildren[first + b];
      const k = 4 * grandchildren[first + c];
      const x = net[i] - 2 * net[j] + net[k];
      const y = net[i + 1] - 2 * net[j + 1] + net[k + 1];
      const z = net[i + 2] - 2 * net[j + 2] + net[k + 2];
      const w = net[i + 3] - 2 * net[j + 3] + net[k + 3];
      if (w === 0 || degree > MOST_DEGREE_BY_HULL) most = Math.max(most, length(x, y, z) + radius * Math.abs(w));
      else {
        for (let p = 0; p < net.length; p += 4) {
          const share = w / net[p + 3];
          most = Math.max(most, length(x - share * net[p], y - share * net[p + 1], z - share * net[p + 2]));
        }
      }
    }
    return most;
  };
  for (let cell = 0; cell < count; cell++) {
    enclose(shapes, cell, survey.balls, net);
    let leastWeight = Infinity;
    for (let i = 3; i < net.length; i += 4) leastWeight = Math.min(leastWeight, net[i]);
    const [a, b, c] = SIDE_TRIPLES.map((triple) => bendAlong(triple, survey.balls[4 * cell + 3]));
    survey.bends[cell] = (degree * (degree - 1) * peak(a, b, c)) / (2 * leastWeight);
    survey.areas[cell] = degree * degree * meanArea(shapes.coefficients, (3 * cell * net.length) / 4, children);
  }
  return survey;
}
