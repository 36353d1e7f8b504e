import { cached } from '../../base/cache.js';
import type { Shape } from '../shapes/shape.js';
import type { Lattice } from './lattice.js';

export interface QuadratureRule extends Lattice {
  /** Positive. Over a whole cell they sum to its measure in u1..uk. */
  readonly weights: Float64Array;
}

type LineRule = { node: number; weight: number }[];

/** The recurrence of the monic polynomials orthogonal for (1 - x)^a (1 + x)^b: p' = (x - shift) p - drop p_before. */
function jacobiRecurrence(count: number, a: number, b: number): { shift: number; drop: number }[] {
  return Array.from({ length: count }, (_, n) => {
    const s = 2 * n + a + b;
    if (n === 0) return { shift: (b - a) / (s + 2), drop: 0 };
    return {
      shift: (b * b - a * a) / (s * (s + 2)),
      drop: (4 * n * (n + a) * (n + b) * (n + a + b)) / (s * s * (s * s - 1)),
    };
  });
}

/** Gauss's rule on [0, 1] for the weight (1 - t)^a t^b, scaled to a total of 1. */
export function gaussJacobi(count: number, a: number, b: number): LineRule {
  const recurrence = jacobiRecurrence(count, a, b);
  // A Sturm sequence: successive polynomials change sign once for each root above x.
  const rootsAbove = (x: number): number => {
    let ratio = 1;
    return recurrence.filter(({ shift, drop }) => (ratio = x - shift - drop / ratio) < 0).length;
  };
  return recurrence.map((_, root) => {
    let x = 0;
    for (let step = 0.5; step > Number.EPSILON / 16; step /= 2) x += rootsAbove(x) >= count - root ? step : -step;
    let [before, value, norm, sum] = [0, 1, 1, 0];
    recurrence.forEach(({ shift, drop }, n) => {
      if (n > 0) norm *= drop;
      sum += (value * value) / norm;
      [before, value] = [value, (x - shift) * value - drop * before];
    });
    return { node: (1 + x) / 2, weight: 1 / sum };
  });
}

/** Stroud's conical product rule: order^dimension points inside the simplex, exact up to degree 2 order - 1. */
const simplexRule = cached((dimension: number, order: number): { points: Float64Array; weights: Float64Array } => {
  if (dimension === 0) return { points: Float64Array.of(1), weights: Float64Array.of(1) };
  const base = simplexRule(dimension - 1, order);
  const points: number[] = [];
  const weights: number[] = [];
  for (const { node, weight } of gaussJacobi(order, dimension - 1, 0)) {
    base.weights.forEach((baseWeight, point) => {
      for (let v = 0; v < dimension; v++) points.push((1 - node) * base.points[point * dimension + v]);
      points.push(node);
      weights.push((weight * baseWeight) / dimension);
    });
  }
  return { points: new Float64Array(points), weights: new Float64Array(weights) };
});

const productRule = cached((linear: Shape, ...orders: number[]): QuadratureRule => {
  const rules = linear.factors.map(({ dimension }, f) => simplexRule(dimension, orders[f]));
  const weights = rules.reduce(
    (heads, rule) => heads.flatMap((head) => Array.from(rule.weights, (own) => head * own)),
    [1],
  );
  return { lists: rules.map(({ points }) => points), weights: new Float64Array(weights) };
});

/** Exact up to degree 2 order - 1 in each factor. There is one order for each factor, or one for all. */
export function quadratureRule(shape: Shape, order: number | readonly number[]): QuadratureRule {
  return productRule(shape.linear, ...(typeof order === 'number' ? shape.degrees.map(() => order) : order));
}

/** Lobatto's rule for curves, also exact up to degree 2 order - 1. It includes both ends, so no kink hides there. */
export const closedLineRule = cached((order: number): QuadratureRule => {
  const inside = gaussJacobi(order - 1, 1, 1);
  const end = 1 / (order * (order + 1));
  return {
    lists: [Float64Array.of(1, 0, ...inside.flatMap(({ node }) => [1 - node, node]), 0, 1)],
    weights: Float64Array.of(end, ...inside.map(({ node, weight }) => weight / (6 * node * (1 - node))), end),
  };
});
