import { cached } from '../base/cache.js';
import { createLinearMap, type LinearMap, type Term } from './linear-map.js';
import { binomial, coefficientCount, multiIndices, rankOf, type MultiIndex } from './multi-index.js';
import type { Shape } from './shapes/shape.js';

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

/** The factor that u_axis belongs to. */
export function factorOfAxis({ factors }: Shape, axis: number): number {
  return factors.findLastIndex((factor) => factor.axis <= axis);
}

/** The shape of the derivative in u_axis, whose factor must have a degree of at least 1. */
export function derivativeShape(shape: Shape, axis: number): Shape {
  const f = factorOfAxis(shape, axis);
  return shape.withDegrees(shape.degrees.with(f, shape.degrees[f] - 1));
}

/** Takes Bernstein coefficients to those of the derivative in u_axis, which has `derivativeShape`. */
export const derivativeMap = cached((shape: Shape, axis: number): LinearMap => {
  const f = factorOfAxis(shape, axis);
  const { degree, axis: firstAxis } = shape.factors[f];
  const rows = derivativeShape(shape, axis).indices.map((index): Term[] => {
    const towards = (v: number): number => shape.rankOf(index.with(f, index[f].with(v, index[f][v] + 1)));
    return [
      [towards(axis - firstAxis + 1), degree],
      [towards(0), -degree],
    ];
  });
  return createLinearMap(shape.size, rows);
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
