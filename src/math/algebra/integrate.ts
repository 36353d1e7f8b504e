import { allocate } from '../../base/memory.js';
import { coefficientCount } from '../multi-index.js';
import { checkGeometry, checkPatches, type Patches } from '../patches.js';
import { createBasisLookup, integrateAdaptively } from './adaptive-quadrature.js';
import { Density } from './density.js';
import { DENSITY_NOISE } from './patch-measures.js';
import { quadratureRule, type QuadratureRule } from './quadrature.js';
import { checkNoOverflow } from './results.js';

/**
 * The integral of each patch, [patch][component]: over the unit simplex in u1..uk, whose measure is 1 / k!, or with
 * `geometry` over the true length, area or volume of that shape. Polynomials over flat shapes are exact; the rest is
 * adaptive quadrature.
 */
export function integrate(patches: Patches, geometry?: Patches): Float64Array {
  checkPatches('patches', patches);
  const { dimension, degree, components, count, coefficients, weights } = patches;
  if (geometry !== undefined) checkGeometry(geometry, patches, 3);
  const integrals = allocate('the integrals', Float64Array, count * components);
  if (geometry?.degree === 0) return integrals;
  const size = coefficientCount(dimension, degree);
  const density = geometry && new Density(geometry);
  const basisOf = createBasisLookup(dimension, degree);
  const [simplexMeasure] = quadratureRule(dimension, 1).weights;

  const sumOver = (rule: QuadratureRule, first: number, c: number): number => {
    const basis = basisOf(rule);
    const densities = density?.at(rule);
    let total = 0;
    for (let point = 0; point < rule.weights.length; point++) {
      let [value, weight] = [0, 0];
      for (let i = 0; i < size; i++) {
        const share = basis[point * size + i] * (weights ? weights[first + i] : 1);
        value += share * coefficients[(first + i) * components + c];
        weight += share;
      }
      total += (rule.weights[point] * Math.abs(densities ? densities[point] : 1) * value) / weight;
    }
    return total;
  };

  for (let patch = 0; patch < count; patch++) {
    density?.load(patch);
    const constant = density ? density.constant : 1;
    for (let c = 0; c < components; c++) {
      let [mean, largest] = [0, 0];
      for (let i = patch * size; i < (patch + 1) * size; i++) {
        mean += coefficients[i * components + c] / size;
        largest = Math.max(largest, Math.abs(coefficients[i * components + c]));
      }
      integrals[patch * components + c] =
        constant !== undefined && !weights
          ? mean * constant * simplexMeasure
          : integrateAdaptively(
              dimension,
              (rule) => sumOver(rule, patch * size, c),
              DENSITY_NOISE * largest * (density?.scale ?? 1),
            );
    }
  }
  return checkNoOverflow('integrate', integrals);
}
