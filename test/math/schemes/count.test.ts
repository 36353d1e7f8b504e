import { expect, test } from 'vitest';
import { countOperations } from 'bernstein-gpu';

const DEGREES = [2, 3, 4, 5, 6, 7, 8, 9];
const row = (algorithm, more = {}) =>
  DEGREES.map((degree) => countOperations({ algorithm, dimension: 2, degree, ...more }));

/** The published counts take d multiplications for r^d; squaring takes these. */
const saved = DEGREES.map((degree, i) => degree - 1 - [1, 2, 2, 3, 3, 4, 3, 4][i]);

test('the schemes perform the published numbers of operations on a triangle, less what squaring saves', () => {
  expect(row('de-casteljau')).toEqual([12, 30, 60, 105, 168, 252, 360, 495]);
  expect(row('taylor')).toEqual([5, 9, 14, 20, 27, 35, 44, 54]);
  expect(row('vs').map((count, i) => count + saved[i])).toEqual([9, 14, 20, 27, 35, 44, 54, 65]);
  expect(row('vsc').map((count, i) => count + saved[i])).toEqual([12, 21, 32, 45, 60, 77, 96, 117]);
});

test('VS on a tetrahedron, and with the gradient, is within its published count', () => {
  expect(row('vs', { dimension: 3 }).map((count, i) => count + saved[i])).toEqual(
    DEGREES.map((d) => (d ** 3 + 6 * d * d + 17 * d) / 6 + 3),
  );
  row('vs', { derivatives: 1 }).forEach((count, i) =>
    expect(count).toBeLessThanOrEqual((3 * DEGREES[i] ** 2 + 11 * DEGREES[i] + 4) / 2),
  );
});
