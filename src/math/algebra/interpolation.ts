import { checkFinite, checkInteger, checkOptions, countItems } from '../../base/checks.js';
import { checkDegree, MAX_DIMENSION } from '../limits.js';
import { coefficientCount } from '../multi-index.js';
import { checkPatches, wrapPatches, type Patches } from '../patches.js';
import { applyAffineMap, mapControlNet, type AffineMap } from './affine-map.js';
import { collocationMap, interpolationMap } from './lagrange-maps.js';
import { checkNoOverflow, checkResult } from './results.js';

export interface InterpolationInput {
  dimension: number;
  degree: number;
  components: number;
  /** [patch][point][component], at the points of `domainPoints(dimension, degree)`. */
  values: ArrayLike<number>;
}

/** Below these degrees one pass is accurate; above them the matrix's condition nears 1 / eps and a second diverges. */
const REFINED_DEGREES = { least: 6, most: 32 };

/** What the coefficients miss the values by. Differences keep it accurate far from the origin. */
function residuals(patches: Patches, values: Float64Array): Float64Array {
  const { dimension, degree, components, coefficients } = patches;
  const { outputs, rowStarts, columns, factors } = collocationMap(dimension, degree);
  return values.map((value, at) => {
    const row = Math.floor(at / components) % outputs;
    let sum = 0;
    for (let entry = rowStarts[row]; entry < rowStarts[row + 1]; entry++) {
      sum += factors[entry] * (coefficients[at + (columns[entry] - row) * components] - coefficients[at]);
    }
    return value - coefficients[at] - sum;
  });
}

const isRefined = (degree: number): boolean => degree >= REFINED_DEGREES.least && degree <= REFINED_DEGREES.most;

/** The map from values to coefficients, for the degrees at which `interpolate` applies it just once. */
export function onePassMap(dimension: number, degree: number): AffineMap | undefined {
  return isRefined(degree) ? undefined : interpolationMap(dimension, degree);
}

function solve(dimension: number, degree: number, components: number, values: Float64Array): Patches {
  const map = interpolationMap(dimension, degree);
  const patches = wrapPatches({ dimension, degree, components }, applyAffineMap(map, values, components));
  if (isRefined(degree)) {
    const corrections = applyAffineMap(map, residuals(patches, values), components);
    for (let i = 0; i < corrections.length; i++) if (corrections[i] !== 0) patches.coefficients[i] += corrections[i];
  }
  return patches;
}

/**
 * The patches that take the given values at their domain points. A vertex's coefficient is its value, and the
 * coefficients on an edge or a face depend on the values there alone.
 */
export function interpolate(input: InterpolationInput): Patches {
  checkOptions('interpolate', input, ['dimension', 'degree', 'components', 'values']);
  const dimension = checkInteger('dimension', input.dimension, 1, MAX_DIMENSION);
  const degree = checkDegree('degree', dimension, input.degree);
  const components = checkInteger('components', input.components, 1);
  const size = coefficientCount(dimension, degree);
  countItems('values', input.values, size * components, `a patch has ${size} points of ${components} components`);
  checkFinite('values', input.values);
  const values = input.values instanceof Float64Array ? input.values : new Float64Array(input.values);
  return checkResult('interpolate', solve(dimension, degree, components, values));
}

/** The values at the domain points, [patch][point][component]: the inverse of `interpolate`. */
export function lagrangeValues(patches: Patches): Float64Array {
  checkPatches('patches', patches);
  const map = collocationMap(patches.dimension, patches.degree);
  return checkNoOverflow('lagrangeValues', mapControlNet(map, patches).coefficients);
}

/**
 * The tensor-product Bernstein coefficients of quads from their values at the points (i / p, j / q). Both are
 * [patch][i (q + 1) + j][component]. The caller checks the input.
 */
export function interpolateTensor(
  [p, q]: readonly [number, number],
  components: number,
  values: Float64Array,
): Float64Array {
  const alongV = solve(1, q, components, values).coefficients;
  return solve(1, p, (q + 1) * components, alongV).coefficients;
}
