import { multiply } from '../../math/algebra/product.js';
import { raiseTo } from '../../math/algebra/raise-degree.js';
import { slicePatches, wrapPatches, type Patches } from '../../math/patches.js';
import { shapeOf, type Shape } from '../../math/shapes/shape.js';

const NUMBERS_AT_A_TIME = 1 << 16;

const sameWeights = (a: Patches, b: Patches): boolean =>
  shapeOf(a) === shapeOf(b) && a.weights?.every((weight, i) => weight === b.weights?.[i]) === true;

/** The constant 1, with the weights of rational patches. */
function unity(patches: Patches): Patches {
  const ones = new Float64Array(patches.count * shapeOf(patches).size).fill(1);
  return wrapPatches({ ...patches, components: 1 }, ones, patches.weights);
}

function holdingAll(shapes: readonly Shape[]): Shape {
  const degrees = shapes[0].degrees.map((_, f) => Math.max(1, ...shapes.map((shape) => shape.degrees[f])));
  const shape = shapes[0].withDegrees(degrees);
  // VTK takes any wedge of 21 points for its quadratic one with bubbles.
  return shape.product === 'prism' && shape.size === 21 ? shape.withDegrees([degrees[0], degrees[1] + 1]) : shape;
}

/**
 * VTK gives a cell one degree and one set of weights, for its shape and all its fields. This yields the same functions
 * in that form, a run of cells at a time.
 */
export function* onCommonBasis(parts: readonly Patches[]): Generator<Patches[]> {
  const denominators = parts.filter(
    (part, i) => part.weights && parts.findIndex((other) => sameWeights(other, part)) === i,
  );
  const factors = parts.map((part) => denominators.filter((other) => !sameWeights(other, part)));
  const [{ count }] = parts;
  const numbers = parts.reduce((sum, { coefficients }) => sum + coefficients.length, 0);
  const step = Math.ceil((NUMBERS_AT_A_TIME * count) / numbers);
  for (let first = 0; first < count; first += step) {
    const run = (patches: Patches): Patches => slicePatches(patches, first, Math.min(first + step, count));
    const extended = parts.map((part, i) =>
      factors[i].reduce((product, other) => multiply(product, unity(run(other))), run(part)),
    );
    const shape = holdingAll(extended.map(shapeOf));
    yield extended.map((part) => raiseTo(part, shape));
  }
}
