import { cached } from '../../base/cache.js';
import { maxDegree } from '../../math/limits.js';
import { rankOf } from '../../math/multi-index.js';
import { product, simplex } from '../../math/shapes/shape.js';
import { plainBasis, rankedBasis, type Basis } from '../cells/basis.js';
import type { Scanner } from '../scanner.js';

/** Control points row by row, from the long row to the apex. */
const triangleOfRows = cached((degree: number): Basis => {
  const ranks: number[] = [];
  for (let k = 0; k <= degree; k++) for (let j = 0; j <= degree - k; j++) ranks.push(rankOf([degree - j - k, j, k]));
  return rankedBasis(simplex(2, degree), ranks);
});

/** The basis of a triangle with one degree, or of a quad with two, that the scanner has just read. */
export function patchBasis(scanner: Scanner, degrees: readonly number[]): Basis {
  const limit = maxDegree(2);
  if (Math.max(...degrees) > limit) {
    throw scanner.error(`expected a patch of degree at most ${limit}, got ${degrees.join(' by ')}`, 'limit-exceeded');
  }
  return degrees.length === 1 ? triangleOfRows(degrees[0]) : plainBasis(product('quad', degrees));
}
