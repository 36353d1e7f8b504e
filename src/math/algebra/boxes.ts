import { allocate } from '../../base/memory.js';
import { checkPatches, type Patches } from '../patches.js';
import { shapeOf } from '../shapes/shape.js';

/** Each is [patch][component]. */
export interface Boxes {
  min: Float64Array;
  max: Float64Array;
}

/** The box around each patch's control points, which holds the patch. `subdivide` first for tighter ones. */
export function boundingBoxes(patches: Patches): Boxes {
  checkPatches('patches', patches);
  const { components, count, coefficients } = patches;
  const { size } = shapeOf(patches);
  const [min, max] = [Infinity, -Infinity].map((start) =>
    allocate('the boxes', Float64Array, count * components).fill(start),
  );
  for (let first = 0, at = 0; first < min.length; first += components) {
    for (let i = 0; i < size; i++) {
      for (let c = first; c < first + components; c++, at++) {
        min[c] = Math.min(min[c], coefficients[at]);
        max[c] = Math.max(max[c], coefficients[at]);
      }
    }
  }
  return { min, max };
}
