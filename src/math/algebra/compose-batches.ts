import { applyLinearMap, createLinearMap, type Term } from '../linear-map.js';
import { coefficientCount } from '../multi-index.js';
import { wrapPatches, type Patches, type PatchLayout } from '../patches.js';
import { fillPatches, pairedCoefficients } from './batches.js';
import { deCasteljauComposer, deCasteljauCost } from './compose-de-casteljau.js';
import { optimalComposer } from './compose-optimal.js';
import { sharedPrefixComposer, sharedPrefixCost } from './compose-shared-prefix.js';
import type { Composer, Domain } from './composer.js';

/** How `compose` works out its result; all give the same up to rounding. */
export type CompositionAlgorithm = 'shared-prefix' | 'optimal' | 'de-casteljau';

export const COMPOSITION_ALGORITHMS: readonly CompositionAlgorithm[] = ['shared-prefix', 'optimal', 'de-casteljau'];

/** A larger matrix takes more to build and to apply than composing each patch does. */
const MAX_MATRIX_ENTRIES = 2 ** 17;

function createComposer(outer: PatchLayout, inner: Domain, algorithm?: CompositionAlgorithm): Composer {
  if (algorithm === 'optimal') return optimalComposer(outer, inner);
  const byTuples = algorithm
    ? algorithm === 'shared-prefix'
    : sharedPrefixCost(outer, inner) <= deCasteljauCost(outer, inner);
  return byTuples ? sharedPrefixComposer(outer, inner) : deCasteljauComposer(outer, inner);
}

export function hasSmallMatrix(outer: Domain, inner: Domain): boolean {
  const outputs = coefficientCount(inner.dimension, outer.degree * inner.degree);
  return coefficientCount(outer.dimension, outer.degree) * outputs <= MAX_MATRIX_ENTRIES;
}

/** The rows of the matrix that composes any outer patch with one inner patch: the composition of the whole basis. */
export function compositionRows(outer: Domain, inner: Patches, algorithm?: CompositionAlgorithm): Term[][] {
  const inputs = coefficientCount(outer.dimension, outer.degree);
  const outputs = coefficientCount(inner.dimension, outer.degree * inner.degree);
  const identity = new Float64Array(inputs * inputs);
  for (let i = 0; i < inputs; i++) identity[i * inputs + i] = 1;
  const matrix = new Float64Array(outputs * inputs);
  createComposer({ ...outer, components: inputs }, inner, algorithm)(identity, inner.coefficients, matrix);
  return Array.from({ length: outputs }, (_, row) =>
    Array.from({ length: inputs }, (_, column): Term => [column, matrix[row * inputs + column]]),
  );
}

/** Composes `count` pairs of polynomials in homogeneous coordinates. Nothing is checked. */
export function composeBatches(
  outer: Patches,
  inner: Patches,
  count: number,
  algorithm?: CompositionAlgorithm,
): Patches {
  const { components } = outer;
  const shape = { dimension: inner.dimension, degree: outer.degree * inner.degree, components };
  const inputs = coefficientCount(outer.dimension, outer.degree);
  if (inner.count === 1 && count * components > 2 * inputs && hasSmallMatrix(outer, inner)) {
    const map = createLinearMap(inputs, compositionRows(outer, inner, algorithm));
    return wrapPatches(shape, applyLinearMap(map, outer.coefficients, components));
  }
  const composer = createComposer(outer, inner, algorithm);
  return fillPatches(shape, count, (pair, result) => {
    composer(pairedCoefficients(outer, pair), pairedCoefficients(inner, pair), result);
  });
}
