import { invalidArgument } from '../base/errors.js';
import type { Shape } from './shapes/shape.js';

/** Loose enough for coordinates rounded to f32 or to six digits, tight enough to catch Cartesian ones. */
export const BARYCENTRIC_SUM_TOLERANCE = 1e-5;

/** Checks that points `first` to `end` are finite and sum to 1. */
export function checkBarycentric(
  name: string,
  points: ArrayLike<number>,
  dimension: number,
  first = 0,
  end = points.length / (dimension + 1),
): void {
  const stride = dimension + 1;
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
  }
}

/**
 * The largest sum of absolute coordinates in any factor, which is 1 inside the cell. A polynomial stays below max|b|
 * times this to the power `totalDegree`.
 */
export function reachOf(shape: Shape, points: ArrayLike<number>): number {
  const stride = shape.dimension + 1;
  let reach = 1;
  shape.factors.forEach(({ dimension, axis }, f) => {
    for (let first = 0; first < points.length; first += stride) {
      let size = Math.abs(shape.coordinate(points, first, f, 0));
      for (let v = 0; v < dimension; v++) size += Math.abs(points[first + axis + v]);
      if (size > reach) reach = size;
    }
  });
  return reach;
}

export function totalDegree({ degrees }: Shape): number {
  return degrees.reduce((sum, degree) => sum + degree);
}
