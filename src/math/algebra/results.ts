import { BernsteinError } from '../../base/errors.js';
import { maxDegree } from '../limits.js';
import type { Patches } from '../patches.js';
import { shapeOf } from '../shapes/shape.js';

/** Refuses checked patches of a shape on which `operation` has no meaning, or is not offered. */
export function checkSimplices(operation: string, name: string, patches: Patches): void {
  const { product } = shapeOf(patches);
  if (!product) return;
  const advice = product === 'quad' ? '; tensorToTriangles turns quads into triangles' : '';
  throw new BernsteinError(
    'unsupported',
    `${operation}: expected simplices as ${name}, got the shape '${product}'${advice}`,
  );
}

/** Refuses a result past the degree limit before any work is done. `origin` says where the degree comes from. */
export function checkResultDegree(operation: string, dimension: number, degree: number, origin: string): void {
  if (degree <= maxDegree(dimension)) return;
  throw new BernsteinError(
    'limit-exceeded',
    `${operation}: expected a result of degree at most ${maxDegree(dimension)} in dimension ${dimension}, ` +
      `got ${degree} (${origin})`,
  );
}

export function checkNoOverflow(operation: string, values: Float64Array): Float64Array {
  for (let i = 0; i < values.length; i++) {
    if (!Number.isFinite(values[i])) throw new BernsteinError('out-of-range', `${operation}: the result overflows f64`);
  }
  return values;
}

/** Returns a computed batch once it is known to be valid Patches: finite, with positive weights. */
export function checkResult(operation: string, result: Patches): Patches {
  const { weights } = result;
  const at = weights ? checkNoOverflow(operation, weights).findIndex((weight) => weight <= 0) : -1;
  if (weights && at >= 0) {
    const patch = Math.floor(at / shapeOf(result).size);
    throw new BernsteinError(
      'out-of-range',
      `${operation}: expected positive weights in the result, got ${weights[at]} in patch ${patch}; ` +
        'a rational patch keeps them positive only for control points inside its simplex',
    );
  }
  checkNoOverflow(operation, result.coefficients);
  return result;
}
