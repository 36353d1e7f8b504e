import { invalidArgument } from '../../base/errors.js';
import { allocate } from '../../base/memory.js';
import { wrapPatches, type Patches, type PatchLayout } from '../patches.js';
import { shapeOf } from '../shapes/shape.js';

/** The size of the result when batches are paired patch by patch, and a batch of one is paired with all. */
export function pairedCount(batches: Readonly<Record<string, Patches>>): number {
  const many = Object.entries(batches).filter(([, { count }]) => count !== 1);
  if (many.length === 0) return 1;
  const [firstName, first] = many[0];
  for (const [name, { count }] of many) {
    if (count !== first.count)
      throw invalidArgument(`${name}.count`, `1, or ${first.count} as ${firstName} has`, count);
  }
  return first.count;
}

/** The coefficients of the patch that takes part in pair number `pair`. */
export function pairedCoefficients({ count, coefficients }: Patches, pair: number): Float64Array {
  const stride = coefficients.length / count;
  return count === 1 ? coefficients : coefficients.subarray(pair * stride, (pair + 1) * stride);
}

/** New polynomial patches. `fill` gets each one's coefficients as zeros. */
export function fillPatches(
  shape: PatchLayout,
  count: number,
  fill: (patch: number, coefficients: Float64Array) => void,
): Patches {
  const stride = shapeOf(shape).size * shape.components;
  const coefficients = allocate('the coefficients', Float64Array, count * stride);
  for (let patch = 0; patch < count; patch++) fill(patch, coefficients.subarray(patch * stride, (patch + 1) * stride));
  return wrapPatches(shape, coefficients);
}
