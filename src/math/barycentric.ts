import { invalidArgument } from '../base/errors.js';

/** Loose enough for coordinates rounded to f32 or to six digits, tight enough to catch Cartesian ones. */
export const BARYCENTRIC_SUM_TOLERANCE = 1e-5;

/**
 * Checks that points `first` to `end` are finite and sum to 1. Returns the largest sum of absolute coordinates, which
 * is 1 inside the simplex: a polynomial of degree d stays below max|b| times its d-th power.
 */
export function checkBarycentric(
  name: string,
  points: ArrayLike<number>,
  dimension: number,
  first = 0,
  end = points.length / (dimension + 1),
): number {
  const stride = dimension + 1;
  let reach = 1;
  for (let point = first; point < end; point++) {
    let sum = 0;
    let size = 0;
    for (let i = point * stride, stop = i + stride; i < stop; i++) {
      const coordinate = points[i];
      if (!Number.isFinite(coordinate)) throw invalidArgument(`${name}[${i}]`, 'a finite number', coordinate);
      sum += coordinate;
      size += Math.abs(coordinate);
    }
    if (!(Math.abs(sum - 1) <= BARYCENTRIC_SUM_TOLERANCE * size)) {
      throw invalidArgument(`${name}, point ${point}`, 'barycentric coordinates whose sum is 1', sum);
    }
    if (size > reach) reach = size;
  }
  return reach;
}
