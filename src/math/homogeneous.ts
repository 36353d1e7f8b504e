import { allocate } from '../base/memory.js';
import { wrapPatches, type Patches } from './patches.js';

/** Polynomial patches (w b, w) with one more component. Patches without weights get w = 1. */
export function toHomogeneous(patches: Patches): Patches {
  const { components, coefficients, weights } = patches;
  const size = coefficients.length / components;
  const lifted = allocate('the homogeneous coefficients', Float64Array, size * (components + 1));
  for (let i = 0, at = 0; i < size; i++) {
    const weight = weights ? weights[i] : 1;
    for (let c = 0; c < components; c++) lifted[at++] = weight * coefficients[i * components + c];
    lifted[at++] = weight;
  }
  return wrapPatches({ ...patches, components: components + 1 }, lifted);
}

/** Rational patches whose weights are the last component. The caller makes sure that those are positive. */
export function fromHomogeneous(lifted: Patches): Patches {
  const components = lifted.components - 1;
  const weights = new Float64Array(lifted.coefficients.length / lifted.components);
  const coefficients = new Float64Array(weights.length * components);
  for (let i = 0; i < weights.length; i++) {
    const first = i * lifted.components;
    weights[i] = lifted.coefficients[first + components];
    for (let c = 0; c < components; c++) coefficients[i * components + c] = lifted.coefficients[first + c] / weights[i];
  }
  return wrapPatches({ ...lifted, components }, coefficients, weights);
}
