import { checkInteger, countItems } from '../../base/checks.js';
import { checkBarycentric } from '../barycentric.js';
import { checkDegree, MAX_DIMENSION } from '../limits.js';
import { gridPoints } from '../multi-index.js';
import { checkNoOverflow } from './results.js';
import { basisAt } from '../shapes/basis.js';
import { simplex } from '../shapes/shape.js';

/** Checks a list of barycentric points, and returns how many there are. */
export function countPoints(name: string, points: ArrayLike<number>, dimension: number): number {
  const count = countItems(name, points, dimension + 1, `a point has ${dimension + 1} barycentric coordinates`);
  checkBarycentric(name, points, dimension);
  return count;
}

/** Every Bernstein polynomial of a degree at each barycentric point: [point][coefficient]. */
export function bernsteinBasis(dimension: number, degree: number, points: ArrayLike<number>): Float64Array {
  checkDegree('degree', checkInteger('dimension', dimension, 1, MAX_DIMENSION), degree);
  countPoints('points', points, dimension);
  return checkNoOverflow('bernsteinBasis', basisAt(simplex(dimension, degree), points));
}

/** The barycentric points i / degree, in coefficient order: [point][coordinate]. Degree 0 has the centroid. */
export function domainPoints(dimension: number, degree: number): Float64Array {
  return gridPoints(checkInteger('dimension', dimension, 1, MAX_DIMENSION), checkInteger('degree', degree, 0));
}
