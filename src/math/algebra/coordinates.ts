import { toDualBasis } from '../change-of-variables.js';
import { checkFinite, checkInteger, countItems } from '../../base/checks.js';
import { BernsteinError, invalidArgument } from '../../base/errors.js';
import { MAX_DIMENSION } from '../limits.js';
import { allocate } from '../../base/memory.js';
import { countPoints } from './basis.js';
import { checkNoOverflow } from './results.js';

/** A straight simplex: its vertices, each a list of Cartesian coordinates. */
export type Simplex = readonly ArrayLike<number>[];

/** Returns the simplex's dimension and its space's. */
export function checkSimplex(simplex: Simplex): { dimension: number; axes: number } {
  if (!Array.isArray(simplex) || simplex.length < 2) throw invalidArgument('simplex', 'at least 2 vertices', simplex);
  const dimension = checkInteger('simplex: the dimension', simplex.length - 1, 1, MAX_DIMENSION);
  const axes = countItems('simplex[0]', simplex[0], 1, 'a number');
  if (axes < dimension) throw invalidArgument('simplex[0]', `at least ${dimension} coordinates`, axes);
  simplex.forEach((vertex, v) => {
    const given = countItems(`simplex[${v}]`, vertex, 1, 'a number');
    if (given !== axes) throw invalidArgument(`simplex[${v}]`, `${axes} coordinates, as simplex[0] has`, given);
    checkFinite(`simplex[${v}]`, vertex);
  });
  return { dimension, axes };
}

/** An edge closer than this to the others' span, relative to its length, is in it but for rounding. */
const FLAT = 2 ** -46;

/**
 * The barycentric coordinates of Cartesian points, [point][coordinate]. Where the simplex lies in a larger space, they
 * are those of the nearest point in its line or plane.
 */
export function toBarycentric(simplex: Simplex, points: ArrayLike<number>): Float64Array {
  const { dimension, axes } = checkSimplex(simplex);
  const count = countItems('points', points, axes, `a point has ${axes} coordinates`);
  checkFinite('points', points);
  const [base, ...others] = simplex;
  const dual = Float64Array.from(others.flatMap((vertex) => Array.from(vertex, (x, axis) => x - base[axis])));
  if (!toDualBasis(dual, dimension, FLAT)) {
    throw new BernsteinError(
      'degenerate-geometry',
      `simplex: it is flat, its vertices span fewer than ${dimension} dimensions`,
    );
  }
  const result = allocate('the coordinates', Float64Array, count * (dimension + 1));
  for (let point = 0, first = 0; point < count; point++, first += dimension + 1) {
    result[first] = 1;
    for (let v = 0; v < dimension; v++) {
      let sum = 0;
      for (let axis = 0; axis < axes; axis++) sum += dual[v * axes + axis] * (points[point * axes + axis] - base[axis]);
      result[first + v + 1] = sum;
      result[first] -= sum;
    }
  }
  return checkNoOverflow('toBarycentric', result);
}

/** The Cartesian coordinates of barycentric points, [point][axis]. */
export function toCartesian(simplex: Simplex, points: ArrayLike<number>): Float64Array {
  const { dimension, axes } = checkSimplex(simplex);
  const result = allocate('the coordinates', Float64Array, countPoints('points', points, dimension) * axes);
  for (let at = 0; at < result.length; at++) {
    const [first, axis] = [Math.floor(at / axes) * (dimension + 1), at % axes];
    let sum = 0;
    for (let v = 1; v <= dimension; v++) sum += points[first + v] * (simplex[v][axis] - simplex[0][axis]);
    result[at] = simplex[0][axis] + sum;
  }
  return checkNoOverflow('toCartesian', result);
}
