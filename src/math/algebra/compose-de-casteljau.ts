import { allocate } from '../../base/memory.js';
import { coefficientCount, multinomials } from '../multi-index.js';
import type { PatchLayout } from '../patches.js';
import type { Composer, Domain } from './composer.js';
import { sumRanks } from './sum-ranks.js';

/** One de Casteljau step whose argument is a polynomial. Levels are [entry][MBB coefficient][component]. */
interface Step {
  children: Uint32Array;
  products: Uint32Array;
  /** The argument's multinomials. */
  factors: Float64Array;
  /** The numbers in an entry before and after the step. */
  before: number;
  after: number;
}

function takeStep(step: Step, outer: PatchLayout, argument: Float64Array, from: Float64Array, to: Float64Array): void {
  const { children, products, factors, before, after } = step;
  const { components } = outer;
  const corners = outer.dimension + 1;
  to.fill(0, 0, (children.length / corners) * after);
  for (let first = 0, target = 0; first < children.length; first += corners, target += after) {
    for (let term = 0, pair = 0; term < before; term += components) {
      for (let point = 0; point < factors.length; point++) {
        const at = target + products[pair++] * components;
        for (let c = 0; c < components; c++) {
          let sum = 0;
          for (let v = 0; v < corners; v++) {
            sum += argument[point * corners + v] * from[children[first + v] * before + term + c];
          }
          to[at + c] += factors[point] * sum;
        }
      }
    }
  }
}

/**
 * De Casteljau's algorithm with a polynomial of its own for each argument of the blossom, in `dimension` variables and
 * of the given degrees. It lists no tuples, and is as stable as the shared-prefix algorithm.
 */
export function blossomComposer(
  outer: PatchLayout,
  dimension: number,
  degrees: readonly number[],
): (outer: Float64Array, inners: readonly Float64Array[], result: Float64Array) => void {
  const { components } = outer;
  let reached = 0;
  const steps = degrees.map((degree, depth): Step => ({
    children: sumRanks(outer.dimension, outer.degree - depth - 1, 1),
    products: sumRanks(dimension, reached, degree),
    factors: multinomials(dimension, degree),
    before: coefficientCount(dimension, reached) * components,
    after: coefficientCount(dimension, (reached += degree)) * components,
  }));
  const room = Math.max(0, ...steps.map(({ children, after }) => (children.length / (outer.dimension + 1)) * after));
  const levels = [0, 1].map(() => allocate('a de Casteljau level', Float64Array, room));
  const totals = multinomials(dimension, reached);
  return (coefficients, inners, result) => {
    let level = coefficients;
    for (let depth = 0; depth < steps.length; depth++) {
      takeStep(steps[depth], outer, inners[depth], level, levels[depth % 2]);
      level = levels[depth % 2];
    }
    for (let rank = 0, at = 0; rank < totals.length; rank++) {
      for (let c = 0; c < components; c++, at++) result[at] = level[at] / totals[rank];
    }
  };
}

export function deCasteljauComposer(outer: PatchLayout, inner: Domain): Composer {
  const compose = blossomComposer(outer, inner.dimension, new Array<number>(outer.degree).fill(inner.degree));
  const inners = new Array<Float64Array>(outer.degree);
  return (coefficients, points, result) => compose(coefficients, inners.fill(points), result);
}

/** The number of linear combinations that one pair takes. */
export function deCasteljauCost(outer: Domain, inner: Domain): number {
  let terms = 0;
  for (let depth = 0; depth < outer.degree; depth++) {
    const entries = coefficientCount(outer.dimension, outer.degree - depth - 1);
    terms += entries * coefficientCount(inner.dimension, depth * inner.degree);
  }
  return terms * coefficientCount(inner.dimension, inner.degree);
}
