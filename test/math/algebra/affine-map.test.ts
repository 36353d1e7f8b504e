import { expect, test } from 'vitest';
import { applyAffineMap, createAffineMap } from '../../../src/math/algebra/affine-map.js';

// prettier-ignore
const widening = createAffineMap(2, [[[0, 1]], [[0, 0.75], [1, 0.25]], [[0, -0.5], [1, 1.5]], [[1, 1]]]);

test.each([1, 3, 17])('many patches of %i components are mapped exactly, to the last one', (components) => {
  const count = 10_001;
  const values = new Float64Array(2 * count * components).map((_, i) => i * i);
  const wrong = applyAffineMap(widening, values, components).filter((value, at) => {
    const [patch, row] = [Math.floor(at / (4 * components)), Math.floor(at / components) % 4];
    const [a, b] = [0, 1].map((input) => values[(2 * patch + input) * components + (at % components)]);
    return value !== a + [0, 0.25, 1.5, 1][row] * (b - a);
  });
  expect(wrong).toHaveLength(0);
});
