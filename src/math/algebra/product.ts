import { invalidArgument } from '../../base/errors.js';
import { fromHomogeneous, toHomogeneous } from '../homogeneous.js';
import { multinomials } from '../multi-index.js';
import { checkPatches, type Patches } from '../patches.js';
import { fillPatches, pairedCoefficients, pairedCount } from './batches.js';
import { checkResult, checkResultDegree } from './results.js';
import { sumRanks } from './sum-ranks.js';

/** Each of `pairs` names the components of a and of b whose product is one component of the result. */
function multiplyPolynomials(a: Patches, b: Patches, count: number, pairs: readonly (readonly number[])[]): Patches {
  const { dimension } = a;
  const degree = a.degree + b.degree;
  const [left, right, total] = [a.degree, b.degree, degree].map((each) => multinomials(dimension, each));
  const ranks = sumRanks(dimension, a.degree, b.degree);
  return fillPatches({ dimension, degree, components: pairs.length }, count, (patch, result) => {
    const [x, y] = [pairedCoefficients(a, patch), pairedCoefficients(b, patch)];
    for (let i = 0; i < left.length; i++) {
      for (let j = 0; j < right.length; j++) {
        const rank = ranks[i * right.length + j];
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
  if (a.components !== b.components && a.components !== 1 && b.components !== 1) {
    throw invalidArgument('b.components', `1, or ${a.components} as a has`, b.components);
  }
  checkResultDegree('multiply', a.dimension, a.degree + b.degree, `degrees ${a.degree} + ${b.degree}`);
  const count = pairedCount({ a, b });
  const pairs = Array.from({ length: Math.max(a.components, b.components) }, (_, c) => [
    c % a.components,
    c % b.components,
  ]);
  if (!a.weights && !b.weights) return checkResult('multiply', multiplyPolynomials(a, b, count, pairs));
  pairs.push([a.components, b.components]);
  return checkResult(
    'multiply',
    fromHomogeneous(multiplyPolynomials(toHomogeneous(a), toHomogeneous(b), count, pairs)),
  );
}
