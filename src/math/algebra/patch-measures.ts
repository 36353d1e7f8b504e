import type { Patches } from '../patches.js';
import { shapeOf, type Shape } from '../shapes/shape.js';
import { integrateAdaptively } from './adaptive-quadrature.js';
import { Density } from './density.js';
import { quadratureRule, type QuadratureRule } from './quadrature.js';

/** The rounding error of a density, relative to its scale. */
export const DENSITY_NOISE = 2 ** -48;

/** The error of taking a cell of this unevenness as straight is about its square. */
const STRAIGHT = 1e-7;

/** The basis at a larger exact rule for tetrahedra would take too much memory. */
const MAX_EXACT_ORDER = 15;

/** Unless it folds over, a polynomial solid has a polynomial density. */
function exactRuleFor(shape: Shape): QuadratureRule | undefined {
  const orders = shape.factors.map(({ dimension, degree }) => Math.ceil((3 * degree - dimension + 1) / 2));
  const fits = shape.factors.every(({ dimension }, f) => dimension < 3 || orders[f] <= MAX_EXACT_ORDER);
  return shape.dimension === 3 && fits ? quadratureRule(shape, orders) : undefined;
}

/** The length, area or volume of each patch. They have at most 3 components and dimensions; nothing is checked. */
export function patchMeasures(patches: Patches): Float64Array {
  const { count, weights } = patches;
  const shape = shapeOf(patches);
  const measures = new Float64Array(count);
  if (shape.degrees.includes(0)) return measures;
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
  const exactRule = weights ? undefined : exactRuleFor(shape);
  const { volume } = shape;
  const measureLoaded = (): number => {
    if (density.unevenness <= STRAIGHT) return density.typical * volume;
    if (exactRule) {
      const exact = sum(exactRule);
      if (!folded) return exact;
    }
    return integrateAdaptively(shape, sum, DENSITY_NOISE * density.scale);
  };
  for (let patch = 0; patch < count; patch++) {
    density.load(patch);
    measures[patch] = measureLoaded();
  }
  return measures;
}
