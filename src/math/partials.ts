import { cached } from '../base/cache.js';
import { createLinearMap, type LinearMap, type Term } from './linear-map.js';
import { binomial, coefficientCount, multiIndices, rankOf, type MultiIndex } from './multi-index.js';

/*
 * A jet is a value with its partial derivatives in u1..uk up to some order. Its entries run by order, and within an
 * order by descending exponents. That is the coefficient order of degree `order`, with the exponent of u0 ignored, so
 * `multiIndices(dimension, order)` lists a jet's entries and `rankOf` finds one.
 */

/** The number of partial derivatives of exactly this order. */
export function partialCount(dimension: number, order: number): number {
  return coefficientCount(dimension - 1, order);
}

export function orderOf(entry: MultiIndex): number {
  return entry.reduce((sum, exponent, v) => (v === 0 ? 0 : sum + exponent), 0);
}

/** Takes Bernstein coefficients to those of the derivative in u_axis, of one degree less. */
export const derivativeMap = cached((dimension: number, degree: number, axis: number): LinearMap => {
  const rows = multiIndices(dimension, degree - 1).map((index, rank): Term[] => [
    [rankOf(index.with(axis, index[axis] + 1)), degree],
    [rank, -degree],
  ]);
  return createLinearMap(coefficientCount(dimension, degree), rows);
});

export interface LeibnizTerm {
  factor: number;
  /** Positions in the jets of the denominator W and of the quotient X. */
  denominator: number;
  quotient: number;
}

/** For X = G / W, entry e of the jet is X[e] = (G[e] - sum of factor * W[denominator] * X[quotient]) / W[0]. */
export const leibnizTerms = cached((dimension: number, order: number): readonly (readonly LeibnizTerm[])[] => {
  const entries = multiIndices(dimension, order);
  return entries.map((entry, rank) =>
    entries.slice(1, rank + 1).flatMap((part, position): LeibnizTerm[] => {
      const factor = part.reduce((product, exponent, v) => (v === 0 ? 1 : product * binomial(entry[v], exponent)), 1);
      if (factor === 0) return [];
      return [{ factor, denominator: position + 1, quotient: rankOf(entry.map((exponent, v) => exponent - part[v])) }];
    }),
  );
});
