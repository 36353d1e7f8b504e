import { coefficientCount, multinomials } from '../multi-index.js';
import type { PatchLayout } from '../patches.js';
import { BlossomLevels, createTupleWalk, type Composer, type Domain } from './composer.js';

/**
 * Sums the blossom over the sorted tuples of inner control points (DeRose, Goldman, Hagen and Mann, 1993). For control
 * points inside the simplex, every step is a convex combination.
 */
export function sharedPrefixComposer(outer: PatchLayout, inner: Domain): Composer {
  const { degree, components } = outer;
  const blossom = new BlossomLevels(outer);
  const value = blossom.levels[degree];
  const totals = multinomials(inner.dimension, degree * inner.degree);
  const all = Array.from({ length: coefficientCount(inner.dimension, inner.degree) }, (_, point) => point);
  let sums: Float64Array;
  const walk = createTupleWalk(blossom, inner, (depth, rank, weight) => {
    if (depth < degree) return;
    const share = weight / totals[rank];
    for (let c = 0; c < components; c++) sums[rank * components + c] += share * value[c];
  });
  return (coefficients, points, result) => {
    sums = result;
    blossom.levels[0].set(coefficients);
    walk(points, all);
  };
}

/** The number of linear combinations that one pair takes. */
export function sharedPrefixCost(outer: Domain, inner: Domain): number {
  const points = coefficientCount(inner.dimension, inner.degree);
  let cost = 0;
  for (let depth = 1; depth <= outer.degree; depth++) {
    cost += coefficientCount(points - 1, depth) * coefficientCount(outer.dimension, outer.degree - depth);
  }
  return cost;
}
