import { checkInteger, countItems } from '../../base/checks.js';
import { checkBarycentric } from '../barycentric.js';
import { checkDegree, MAX_DIMENSION } from '../limits.js';
import { allocate } from '../../base/memory.js';
import { gridPoints, multiIndices, multinomials } from '../multi-index.js';
import { checkNoOverflow } from './results.js';

/** Checks a list of barycentric points, and returns how many there are. */
export function countPoints(name: string, points: ArrayLike<number>, dimension: number): number {
  const count = countItems(name, points, dimension + 1, `a point has ${dimension + 1} barycentric coordinates`);
  checkBarycentric(name, points, dimension);
  return count;
}

/** `bernsteinBasis` without the checks. */
export function basisAt(dimension: number, degree: number, points: ArrayLike<number>): Float64Array {
  const indices = multiIndices(dimension, degree);
  const factors = multinomials(dimension, degree);
  const stride = dimension + 1;
  const basis = allocate('the basis', Float64Array, (points.length / stride) * indices.length);
  const powers = new Float64Array((degree + 1) * stride).fill(1);
  for (let first = 0, at = 0; first < points.length; first += stride) {
    for (let i = stride; i < powers.length; i++) powers[i] = powers[i - stride] * points[first + (i % stride)];
    for (let rank = 0; rank < indices.length; rank++) {
      const index = indices[rank];
      let product = factors[rank];
      for (let v = 0; v < stride; v++) product *= powers[index[v] * stride + v];
      basis[at++] = product;
    }
  }
  return basis;
}

/** Every Bernstein polynomial of a degree at each barycentric point: [point][coefficient]. */
export function bernsteinBasis(dimension: number, degree: number, points: ArrayLike<number>): Float64Array {
  checkDegree('degree', checkInteger('dimension', dimension, 1, MAX_DIMENSION), degree);
  countPoints('points', points, dimension);
  return checkNoOverflow('bernsteinBasis', basisAt(dimension, degree, points));
}

/** The barycentric points i / degree, in coefficient order: [point][coordinate]. Degree 0 has the centroid. */
export function domainPoints(dimension: number, degree: number): Float64Array {
  return gridPoints(checkInteger('dimension', dimension, 1, MAX_DIMENSION), checkInteger('degree', degree, 0));
}
