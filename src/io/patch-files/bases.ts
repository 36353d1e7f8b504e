import { cached } from '../../base/cache.js';
import { rankOf } from '../../math/multi-index.js';
import { degreeLimit, invert, quadBasis, simplexBasis, type Basis } from '../cells/basis.js';
import type { Scanner } from '../scanner.js';

/** Control points row by row, from the long row to the apex. */
const triangleOfRows = cached((degree: number): Basis => {
  const ranks: number[] = [];
  for (let k = 0; k <= degree; k++) for (let j = 0; j <= degree - k; j++) ranks.push(rankOf([degree - j - k, j, k]));
  return { ...simplexBasis('bezier', 'vtk', 2, degree), order: invert(ranks) };
});

/** Control points with the second index running fastest. */
export const tensorOfRows = cached((p: number, q: number): Basis => {
  const order = new Uint32Array((p + 1) * (q + 1)).map((_, slot) => slot);
  return { ...quadBasis('bezier', 'vtk', p, q), nodeCount: order.length, order };
});

/** The basis of a triangle with one degree, or of a quad with two, that the scanner has just read. */
export function patchBasis(scanner: Scanner, [p, q]: readonly number[]): Basis {
  const limit = degreeLimit('triangle');
  if (p + (q ?? 0) > limit) {
    const problem = `expected a patch of total degree at most ${limit}, got ${q === undefined ? p : `${p} + ${q}`}`;
    throw scanner.error(problem, 'limit-exceeded');
  }
  return q === undefined ? triangleOfRows(p) : tensorOfRows(p, q);
}
