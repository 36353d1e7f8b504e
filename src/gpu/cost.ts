import type { Patches } from '../math/patches.js';
import { shapeOf } from '../math/shapes/shape.js';
import type { FieldParts } from '../model/fields.js';

/*
 * What a kernel's work costs, for `GpuContext.itemsPerSubmission`. The unit is one multiplication of a vector.
 * A cost must count the worst case of every loop: one thread that searches long holds up its whole submission.
 */

/** Of reading one vector, and of storing one number. */
export const LOAD_COST = 4;
export const STORE_COST = 2;

/** One call of a `patchFunction` on these patches, or with `gradient` of `frameAt`. */
export function patchCost(patches: Patches, gradient: boolean): number {
  const { size, dimension } = shapeOf(patches);
  return size * (LOAD_COST + 2) * (gradient ? 1 + dimension : 1);
}

/** The dispatches of these fields' `GpuField`s, for one site. */
export function fieldsCost(fields: readonly FieldParts[], withGradients = false): number {
  return fields.reduce((sum, { components, parts }) => {
    const dearest = parts.reduce(
      (most, { patches }) =>
        Math.max(most, patches ? patchCost(patches, withGradients) * (patches.weights ? 2 : 1) : 0),
      0,
    );
    return sum + components * (dearest + parts.length * LOAD_COST + STORE_COST * (withGradients ? 4 : 1));
  }, 0);
}
