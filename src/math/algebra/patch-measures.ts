import type { Patches } from '../patches.js';
import { integrateAdaptively } from './adaptive-quadrature.js';
import { Density } from './density.js';
import { quadratureRule, type QuadratureRule } from './quadrature.js';

/** The rounding error of a density, relative to its scale. */
export const DENSITY_NOISE = 2 ** -48;

/** The basis at a larger exact rule for tetrahedra would take too much memory. */
const MAX_EXACT_ORDER = 15;

/** The length, area or volume of each patch. They have at most 3 components and dimensions; nothing is checked. */
export function patchMeasures(patches: Patches): Float64Array {
  const { dimension, degree, count, weights } = patches;
  const measures = new Float64Array(count);
  if (degree === 0) return measures;
  const density = new Density(patches);
  let folded = false;
  const sum = (rule: QuadratureRule): number => {
    const densities = density.at(rule);
    let signed = 0;
    let total = 0;
    for (let point = 0; point < rule.weights.length; point++) {
      signed += rule.weights[point] * densities[point];
      total += rule.weights[point] * Math.abs(densities[point]);
    }
    folded = Math.abs(signed) !== total;
    return total;
  };
  // Unless it folds over, a polynomial tetrahedron has a polynomial density, of degree 3 (degree - 1).
  const exactOrder = Math.ceil((3 * degree - 2) / 2);
  const exactRule = dimension === 3 && !weights && exactOrder <= MAX_EXACT_ORDER && quadratureRule(3, exactOrder);
  const [simplexMeasure] = quadratureRule(dimension, 1).weights;
  const measureLoaded = (): number => {
    if (density.constant !== undefined) return density.constant * simplexMeasure;
    if (exactRule) {
      const volume = sum(exactRule);
      if (!folded) return volume;
    }
    return integrateAdaptively(dimension, sum, DENSITY_NOISE * density.scale);
  };
  for (let patch = 0; patch < count; patch++) {
    density.load(patch);
    measures[patch] = measureLoaded();
  }
  return measures;
}
