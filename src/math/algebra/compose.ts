import { checkChoice, checkOptions } from '../../base/checks.js';
import { checkBarycentric } from '../barycentric.js';
import { invalidArgument } from '../../base/errors.js';
import { fromHomogeneous, toHomogeneous } from '../homogeneous.js';
import { checkPatches, wrapPatches, type Patches } from '../patches.js';
import { countPoints } from './basis.js';
import { fillPatches, pairedCoefficients, pairedCount } from './batches.js';
import { composeBatches, COMPOSITION_ALGORITHMS, type CompositionAlgorithm } from './compose-batches.js';
import { blossomComposer } from './compose-de-casteljau.js';
import { BlossomLevels } from './composer.js';
import { checkNoOverflow, checkResult, checkResultDegree, checkSimplices } from './results.js';

export interface ComposeOptions {
  /** Left out, it is the one of 'shared-prefix' and 'de-casteljau', both stable, that takes fewer operations. */
  algorithm?: CompositionAlgorithm;
}

function checkInner(operation: string, name: string, inner: Patches, outer: Patches): void {
  checkPatches(name, inner);
  checkSimplices(operation, name, inner);
  if (inner.components !== outer.dimension + 1) {
    const expected = `${outer.dimension + 1}, the barycentric coordinates of a domain of dimension ${outer.dimension}`;
    throw invalidArgument(`${name}.components`, expected, inner.components);
  }
  checkBarycentric(`${name}.coefficients`, inner.coefficients, outer.dimension);
}

/** Barycentric coordinates times their weight are homogeneous as they stand: their sum is the weight. */
function weighted(inner: Patches): Patches {
  const { coefficients, weights, components } = inner;
  if (!weights) return inner;
  const products = coefficients.map((value, i) => value * weights[Math.floor(i / components)]);
  return wrapPatches(inner, products);
}

/** Runs a linear operation on `outer`, in homogeneous coordinates if it or any of `inners` has weights. */
function projectively(outer: Patches, inners: readonly Patches[], operate: (polynomial: Patches) => Patches): Patches {
  const rational = outer.weights || inners.some((inner) => inner.weights);
  return rational ? fromHomogeneous(operate(toHomogeneous(outer))) : operate(outer);
}

/** `compose` for checked arguments; `operation` names the caller in errors. */
export function composeChecked(
  operation: string,
  outer: Patches,
  inner: Patches,
  count: number,
  options: ComposeOptions,
): Patches {
  checkOptions('options', options, ['algorithm']);
  const { algorithm } = options;
  if (algorithm !== undefined) checkChoice('algorithm', algorithm, COMPOSITION_ALGORITHMS);
  const degree = outer.degree * inner.degree;
  checkResultDegree(operation, inner.dimension, degree, `degrees ${outer.degree} × ${inner.degree}`);
  const composed = projectively(outer, [inner], (lifted) => composeBatches(lifted, weighted(inner), count, algorithm));
  return checkResult(operation, composed);
}

/**
 * The patches outer(inner(u)), of degree `outer.degree * inner.degree`. The components of `inner` are barycentric
 * coordinates in the domain of `outer`. Batches are paired patch by patch; a batch of one is paired with all.
 */
export function compose(outer: Patches, inner: Patches, options: ComposeOptions = {}): Patches {
  checkPatches('outer', outer);
  checkSimplices('compose', 'outer', outer);
  checkInner('compose', 'inner', inner, outer);
  return composeChecked('compose', outer, inner, pairedCount({ outer, inner }), options);
}

/**
 * The patches f(inners[0](u), .., inners[m - 1](u)), where f is the blossom of `outer` and m its degree. The inner
 * patches share a dimension, and their degrees add up to the result's.
 */
export function composeBlossom(outer: Patches, inners: readonly Patches[]): Patches {
  checkPatches('outer', outer);
  checkSimplices('composeBlossom', 'outer', outer);
  if (outer.degree === 0) throw invalidArgument('outer.degree', 'at least 1, so that the blossom has an argument', 0);
  if (!Array.isArray(inners) || inners.length !== outer.degree) {
    throw invalidArgument(
      'inners',
      `an array of ${outer.degree} Patches, one for each argument of the blossom`,
      inners,
    );
  }
  const named: Record<string, Patches> = { outer };
  for (const [i, inner] of inners.entries()) {
    checkInner('composeBlossom', `inners[${i}]`, inner, outer);
    if (inner.dimension !== inners[0].dimension) {
      throw invalidArgument(`inners[${i}].dimension`, `${inners[0].dimension}, as inners[0] has`, inner.dimension);
    }
    named[`inners[${i}]`] = inner;
  }
  const count = pairedCount(named);
  const { dimension } = inners[0];
  const degrees = inners.map((inner) => inner.degree);
  const degree = degrees.reduce((sum, term) => sum + term);
  checkResultDegree('composeBlossom', dimension, degree, `degrees ${degrees.join(' + ')}`);
  const polynomials = inners.map(weighted);
  const composed = projectively(outer, inners, (lifted) => {
    const composer = blossomComposer(lifted, dimension, degrees);
    return fillPatches({ dimension, degree, components: lifted.components }, count, (pair, result) => {
      const points = polynomials.map((inner) => pairedCoefficients(inner, pair));
      composer(pairedCoefficients(lifted, pair), points, result);
    });
  });
  return checkResult('composeBlossom', composed);
}

/**
 * The blossom of each patch at `degree` barycentric points: [patch][component]. That of a rational patch is the
 * numerator's divided by the denominator's.
 */
export function blossom(patches: Patches, points: ArrayLike<number>): Float64Array {
  checkPatches('patches', patches);
  checkSimplices('blossom', 'patches', patches);
  const { dimension, degree, count } = patches;
  const given = countPoints('points', points, dimension);
  if (given !== degree) throw invalidArgument('points', `${degree} points, as many as the degree`, given);
  const coordinates = new Float64Array(points);
  const values = projectively(patches, [], (lifted) => {
    const partial = new BlossomLevels(lifted);
    return fillPatches({ ...lifted, degree: 0 }, count, (patch, result) => {
      partial.levels[0].set(pairedCoefficients(lifted, patch));
      for (let depth = 0; depth < degree; depth++) partial.step(depth, coordinates, depth);
      result.set(partial.levels[degree]);
    });
  });
  return checkNoOverflow('blossom', values.coefficients);
}
