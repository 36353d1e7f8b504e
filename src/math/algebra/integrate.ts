import { allocate } from '../../base/memory.js';
import { checkGeometry, checkPatches, type Patches } from '../patches.js';
import { shapeOf } from '../shapes/shape.js';
import { integrateAdaptively } from './adaptive-quadrature.js';
import { Density } from './density.js';
import { LatticeValues } from './lattice.js';
import { DENSITY_NOISE } from './patch-measures.js';
import type { QuadratureRule } from './quadrature.js';
import { checkNoOverflow } from './results.js';

/** The error of taking a cell of this unevenness as straight is of the same order. */
const STRAIGHT = 1e-10;

/**
 * The integral of each patch, [patch][component]: over the reference cell in u1..uk, whose measure is 1 / k! for a
 * simplex, or with `geometry` over the true length, area or volume of that shape. Polynomials over flat shapes are
 * exact; the rest is adaptive quadrature.
 */
export function integrate(patches: Patches, geometry?: Patches): Float64Array {
  checkPatches('patches', patches);
  const { components, count, coefficients, weights } = patches;
  if (geometry !== undefined) checkGeometry(geometry, patches, 3);
  const integrals = allocate('the integrals', Float64Array, count * components);
  if (geometry && shapeOf(geometry).degrees.includes(0)) return integrals;
  const shape = shapeOf(patches);
  const { size, volume } = shape;
  const density = geometry && new Density(geometry);
  const onLattice = new LatticeValues(shape);
  // One component in homogeneous form, in lanes 0 and 3.
  const net = new Float64Array(4 * size);

  const sumOver = (rule: QuadratureRule): number => {
    const values = onLattice.at(rule, net);
    const densities = density?.at(rule);
    let total = 0;
    for (let point = 0; point < rule.weights.length; point++) {
      const share = rule.weights[point] * Math.abs(densities ? densities[point] : 1);
      total += (share * values[4 * point]) / values[4 * point + 3];
    }
    return total;
  };

  for (let patch = 0; patch < count; patch++) {
    density?.load(patch);
    const isExact = !weights && (density?.unevenness ?? 0) <= STRAIGHT;
    for (let c = 0; c < components; c++) {
      let [mean, largest] = [0, 0];
      for (let i = 0; i < size; i++) {
        const value = coefficients[(patch * size + i) * components + c];
        net[4 * i + 3] = weights ? weights[patch * size + i] : 1;
        net[4 * i] = value * net[4 * i + 3];
        mean += value / size;
        largest = Math.max(largest, Math.abs(value));
      }
      integrals[patch * components + c] = isExact
        ? mean * (density?.typical ?? 1) * volume
        : integrateAdaptively(shape, sumOver, DENSITY_NOISE * largest * (density?.scale ?? 1));
    }
  }
  return checkNoOverflow('integrate', integrals);
}
