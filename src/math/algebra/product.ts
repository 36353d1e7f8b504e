import { invalidArgument } from '../../base/errors.js';
import { fromHomogeneous, toHomogeneous } from '../homogeneous.js';
import { checkPatches, checkSameCell, layoutOf, type Patches } from '../patches.js';
import { multinomialsOf, productPlan } from '../shapes/products.js';
import { shapeOf } from '../shapes/shape.js';
import { fillPatches, pairedCoefficients, pairedCount } from './batches.js';
import { checkResult, checkResultDegree } from './results.js';

/** Each of `pairs` names the components of a and of b whose product is one component of the result. */
function multiplyPolynomials(a: Patches, b: Patches, count: number, pairs: readonly (readonly number[])[]): Patches {
  const { shape, offsets, rows, ranks } = productPlan(shapeOf(a), shapeOf(b));
  const [left, right, total] = [shapeOf(a), shapeOf(b), shape].map((each) => multinomialsOf(each));
  return fillPatches(layoutOf(shape, pairs.length), count, (patch, result) => {
    const [x, y] = [pairedCoefficients(a, patch), pairedCoefficients(b, patch)];
    for (let i = 0; i < left.length; i++) {
      for (let j = 0; j < right.length; j++) {
        const rank = offsets[i] + ranks[rows[i] + j];
        const share = (left[i] * right[j]) / total[rank];
        for (let c = 0; c < pairs.length; c++) {
          result[rank * pairs.length + c] +=
            share * x[i * a.components + pairs[c][0]] * y[j * b.components + pairs[c][1]];
        }
      }
    }
  });
}

/**
 * The product, component by component; a scalar multiplies every component of the other. Batches are paired patch by
 * patch, and a batch of one is paired with all.
 */
export function multiply(a: Patches, b: Patches): Patches {
  checkPatches('a', a);
  checkPatches('b', b);
  if (b.dimension !== a.dimension) throw invalidArgument('b.dimension', `${a.dimension}, as a has`, b.dimension);
  checkSameCell('b', b, a);
  if (a.components !== b.components && a.components !== 1 && b.components !== 1) {
    throw invalidArgument('b.components', `1, or ${a.components} as a has`, b.components);
  }
  return multiplyChecked('multiply', a, b);
}

/** `multiply` for checked arguments; `operation` names the caller in errors. */
export function multiplyChecked(operation: string, a: Patches, b: Patches): Patches {
  shapeOf(a).degrees.forEach((degree, f) => {
    const other = shapeOf(b).degrees[f];
    checkResultDegree(operation, a.dimension, degree + other, `degrees ${degree} + ${other}`);
  });
  const count = pairedCount({ a, b });
  const pairs = Array.from({ length: Math.max(a.components, b.components) }, (_, c) => [
    c % a.components,
    c % b.components,
  ]);
  if (!a.weights && !b.weights) return checkResult(operation, multiplyPolynomials(a, b, count, pairs));
  pairs.push([a.components, b.components]);
  return checkResult(operation, fromHomogeneous(multiplyPolynomials(toHomogeneous(a), toHomogeneous(b), count, pairs)));
}
