import { cached } from '../base/cache.js';
import { allocate } from '../base/memory.js';

/** The exponents of the barycentric coordinates u0..uk; they sum to the degree. */
export type MultiIndex = readonly number[];

/** Exact while the result is below 2^53 / k. */
export function binomial(n: number, k: number): number {
  if (k < 0 || k > n) return 0;
  let result = 1;
  for (let i = 1; i <= Math.min(k, n - k); i++) result = (result * (n - i + 1)) / i;
  return result;
}

/** The number of multi-indices of a degree; 0 for a negative degree. */
export function coefficientCount(dimension: number, degree: number): number {
  return binomial(degree + dimension, dimension);
}

/** Visits the multi-indices in descending lexicographic order. The array passed to `visit` is reused. */
export function forEachMultiIndex(
  dimension: number,
  degree: number,
  visit: (index: MultiIndex, rank: number) => void,
): void {
  const index = new Array<number>(dimension + 1).fill(0);
  let rank = 0;
  const fill = (position: number, left: number): void => {
    if (position === dimension) {
      index[position] = left;
      return visit(index, rank++);
    }
    for (let exponent = left; exponent >= 0; exponent--) {
      index[position] = exponent;
      fill(position + 1, left - exponent);
    }
  };
  if (degree >= 0) fill(0, degree);
}

/** All multi-indices of a degree, in coefficient order. */
export const multiIndices = cached((dimension: number, degree: number): readonly MultiIndex[] => {
  const indices: MultiIndex[] = [];
  forEachMultiIndex(dimension, degree, (index) => indices.push([...index]));
  return indices;
});

/** The position of a multi-index in coefficient order. It does not depend on the exponent of u0. */
export function rankOf(index: MultiIndex): number {
  let rank = 0;
  let tail = 0;
  for (let length = 1; length < index.length; length++) {
    tail += index[index.length - length];
    rank += binomial(tail + length - 1, length);
  }
  return rank;
}

const factorial = cached((n: number): bigint => (n < 2 ? 1n : BigInt(n) * factorial(n - 1)));

/** |i|! / (i0! .. ik!), rounded once. */
export function multinomial(index: MultiIndex): number {
  const degree = index.reduce((sum, exponent) => sum + exponent, 0);
  return Number(index.reduce((quotient, exponent) => quotient / factorial(exponent), factorial(degree)));
}

/** The multinomial of each multi-index, in coefficient order. */
export const multinomials = cached((dimension: number, degree: number): Float64Array =>
  Float64Array.from(multiIndices(dimension, degree), multinomial),
);

/** The barycentric points i / n for each multi-index i of degree n, in coefficient order. Degree 0 is the centroid. */
export function gridPoints(dimension: number, n: number): Float64Array {
  const stride = dimension + 1;
  const points = allocate(`a grid of level ${n}`, Float64Array, coefficientCount(dimension, n) * stride);
  if (n === 0) return points.fill(1 / stride);
  forEachMultiIndex(dimension, n, (index, rank) => {
    for (let v = 0; v < stride; v++) points[rank * stride + v] = index[v] / n;
  });
  return points;
}
