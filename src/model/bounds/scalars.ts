import { Branching, widen, type Interval } from '../../math/algebra/branching.js';
import type { Patches } from '../../math/patches.js';
import { addProducts, multinomialsOf, productPlan } from '../../math/shapes/products.js';
import { shapeOf } from '../../math/shapes/shape.js';

/** One number at each point of a batch of patches, as branch and bound needs it. */
export interface Scalar {
  readonly count: number;
  /** Writes bounds that cost next to nothing, and widens `seen` by the values at the corners. */
  survey(patch: number, bounds: Interval, seen: Interval): void;
  /** Starts a search of one patch, in a form of the scalar that keeps more digits or is a polynomial. */
  start(patch: number): Search;
}

export interface Search {
  branching: Branching;
  /** The scalar for a value of that form, moved by `side` (-1, 0 or 1) times the rounding error. It never falls. */
  valueOf(x: number, side: number): number;
}

/** Of the largest coefficient: what a product and many halvings may lose. */
const ROUNDING = 2 ** -46;

export function componentOf(patches: Patches, c: number): Scalar {
  const { count, components, coefficients, weights } = patches;
  const shape = shapeOf(patches);
  const { size, cornerRanks } = shape;
  const branching = new Branching(shape, weights !== undefined);
  const numerator = new Float64Array(size);
  const at = (patch: number, i: number): number => coefficients[(patch * size + i) * components + c];
  return {
    count,
    survey(patch, bounds, seen) {
      for (let i = 0; i < size; i++) widen(bounds, at(patch, i), at(patch, i));
      for (const rank of cornerRanks) widen(seen, at(patch, rank), at(patch, rank));
    },
    start(patch) {
      const own = weights?.subarray(patch * size, (patch + 1) * size);
      const base = at(patch, 0);
      let spread = 0;
      // In eighths, no difference overflows.
      for (let i = 0; i < size; i++) {
        const rise = at(patch, i) / 8 - base / 8;
        spread = Math.max(spread, Math.abs(rise));
        numerator[i] = own ? rise * own[i] : rise;
      }
      branching.start(numerator, own);
      const error = ROUNDING * spread + 2 ** -55 * Math.abs(base);
      return { branching, valueOf: (x, side) => 8 * (base / 8 + (x + side * error)) };
    },
  };
}

/** The Euclidean length of the components, by way of its square. */
export function lengthOf(patches: Patches): Scalar {
  const { count, components, coefficients } = patches;
  const shape = shapeOf(patches);
  const { size, cornerRanks } = shape;
  const [mean, lengths] = [new Float64Array(components), new Float64Array(size)];
  let start: Scalar['start'] | undefined;
  return {
    count,
    survey(patch, bounds, seen) {
      const first = patch * size * components;
      const scale = scaleOf(patches, patch);
      mean.fill(0);
      for (let i = 0, at = first; i < size; i++) {
        let square = 0;
        for (let c = 0; c < components; c++, at++) {
          square += (coefficients[at] / scale) ** 2;
          mean[c] += coefficients[at] / scale;
        }
        lengths[i] = scale * Math.sqrt(square);
      }
      // No vector is shorter than its part along the mean.
      const unit = 1 / (Math.hypot(...mean) || 1);
      for (let i = 0, at = first; i < size; i++) {
        let along = 0;
        for (let c = 0; c < components; c++) along += coefficients[at++] * (mean[c] * unit);
        widen(bounds, along < lengths[i] * (1 - 2 ** -50) ? Math.max(0, along) : lengths[i], lengths[i]);
      }
      bounds.low = Math.max(bounds.low, scale * distanceOfBox(patches, patch, scale));
      for (const rank of cornerRanks) widen(seen, lengths[rank], lengths[rank]);
    },
    start: (patch) => (start ??= squaresOf(patches))(patch),
  };
}

/** From zero to the box of a patch's coefficients, divided by `scale`. */
function distanceOfBox({ coefficients, components, count }: Patches, patch: number, scale: number): number {
  const stride = coefficients.length / count;
  let square = 0;
  for (let c = 0; c < components; c++) {
    let low = Infinity;
    let high = -Infinity;
    for (let at = patch * stride + c; at < (patch + 1) * stride; at += components) {
      low = Math.min(low, coefficients[at]);
      high = Math.max(high, coefficients[at]);
    }
    square += (Math.max(0, low, -high) / scale) ** 2;
  }
  return Math.sqrt(square);
}

/** A power of two near a patch's largest number, so that squares neither overflow nor vanish. */
function scaleOf({ coefficients, count }: Patches, patch: number): number {
  const stride = coefficients.length / count;
  let largest = 0;
  for (let i = patch * stride; i < (patch + 1) * stride; i++) largest = Math.max(largest, Math.abs(coefficients[i]));
  return 2 ** Math.floor(Math.log2(largest || 1));
}

function squaresOf(patches: Patches): Scalar['start'] {
  const { components, coefficients, weights } = patches;
  const shape = shapeOf(patches);
  const plan = productPlan(shape, shape);
  const [factors, divisors] = [multinomialsOf(shape), multinomialsOf(plan.shape)];
  const branching = new Branching(plan.shape, weights !== undefined);
  const terms = Array.from({ length: components }, () => new Float64Array(shape.size));
  const weight = factors.slice();
  const numerator = new Float64Array(plan.shape.size);
  const denominator = weights && new Float64Array(plan.shape.size);
  return (patch) => {
    const [first, scale] = [patch * shape.size, scaleOf(patches, patch)];
    for (let i = 0; i < weight.length; i++) {
      if (weights) weight[i] = (factors[i] * weights[first + i]) / weights[first];
      for (let c = 0; c < components; c++)
        terms[c][i] = weight[i] * (coefficients[(first + i) * components + c] / scale);
    }
    addProducts(plan, terms, terms, numerator.fill(0));
    if (denominator) addProducts(plan, [weight], [weight], denominator.fill(0));
    for (let i = 0; i < divisors.length; i++) {
      numerator[i] /= divisors[i];
      if (denominator) denominator[i] /= divisors[i];
    }
    branching.start(numerator, denominator);
    return { branching, valueOf: (x, side) => scale * Math.sqrt(Math.max(0, x + side * ROUNDING)) };
  };
}
