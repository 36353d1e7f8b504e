import { cached } from '../../base/cache.js';
import { checkFinite, checkInteger, checkObject, checkVector, countItems } from '../../base/checks.js';
import { BernsteinError } from '../../base/errors.js';
import type { Term } from '../linear-map.js';
import { binomial, multiIndices, multinomial, type MultiIndex } from '../multi-index.js';
import { checkWeights, type Patches } from '../patches.js';
import { SHAPE_NAMES } from '../shapes/shape.js';
import { createAffineMap, mapToPatches, type AffineMap } from './affine-map.js';
import { checkResult, checkResultDegree } from './results.js';

export interface TensorPatchesInput {
  /** The degrees p along u and q along v. */
  degrees: readonly [number, number];
  components: number;
  /** [patch][i (q + 1) + j][component], with i along u and j along v. Not multiplied by the weights. */
  coefficients: ArrayLike<number>;
  /** [patch][i (q + 1) + j], all positive. */
  weights?: ArrayLike<number>;
}

/**
 * The share of each tensor coefficient in coefficient `index` of one half. With barycentric coordinates (a, b, c),
 * half 0 has u = b + c and v = c, and half 1 has u = b and v = b + c; the rest is the binomial theorem.
 */
function tensorShares(p: number, q: number, half: number, index: MultiIndex): Term[] {
  const [a, b, c] = index;
  const total = multinomial(index);
  return Array.from({ length: (p + 1) * (q + 1) }, (_, column): Term => {
    const i = Math.floor(column / (q + 1));
    const j = column % (q + 1);
    const ways =
      half === 0 ? binomial(i, c - j) * binomial(q - j, a - p + i) : binomial(j, b - i) * binomial(p - i, a - q + j);
    return [column, (binomial(p, i) * binomial(q, j) * ways) / total];
  }).filter(([, share]) => share !== 0);
}

const tensorSplitMap = cached((p: number, q: number): AffineMap => {
  const rows = [0, 1].flatMap((half) => multiIndices(2, p + q).map((index) => tensorShares(p, q, half, index)));
  return createAffineMap((p + 1) * (q + 1), rows);
});

function checkTensorDegrees({ shape, degrees }: Partial<Pick<Patches, 'shape' | 'degrees'>>): [number, number] {
  if (shape && shape !== 'quad' && SHAPE_NAMES.includes(shape)) {
    throw new BernsteinError('unsupported', `tensorToTriangles: expected quads, got the shape '${shape}'`);
  }
  checkVector('degrees', degrees, 2);
  return [checkInteger('degrees[0]', degrees[0], 0), checkInteger('degrees[1]', degrees[1], 0)];
}

/**
 * Each quad as two triangles of degree p + q, exactly. Patch n gives triangle 2n, with the corners
 * (u, v) = (0, 0), (1, 0), (1, 1), and triangle 2n + 1, with (0, 0), (1, 1), (0, 1).
 */
export function tensorToTriangles(input: TensorPatchesInput | Patches): Patches {
  checkObject('tensorToTriangles', input);
  const [p, q] = checkTensorDegrees(input);
  checkResultDegree('tensorToTriangles', 2, p + q, `degrees ${p} + ${q}`);
  const components = checkInteger('components', input.components, 1);
  const size = (p + 1) * (q + 1);
  const item = `a patch has ${size} coefficients of ${components} components`;
  const count = countItems('coefficients', input.coefficients, size * components, item);
  checkFinite('coefficients', input.coefficients);
  if (input.weights !== undefined) checkWeights('weights', input.weights, count * size);
  const coefficients =
    input.coefficients instanceof Float64Array ? input.coefficients : new Float64Array(input.coefficients);
  const net = { components, coefficients, weights: input.weights && new Float64Array(input.weights) };
  return checkResult('tensorToTriangles', mapToPatches(tensorSplitMap(p, q), net, 2, p + q));
}
