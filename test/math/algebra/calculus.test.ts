import { expect, test } from 'vitest';
import {
  boundingBoxes,
  createPatches,
  fromMonomials,
  integrate,
  multiply,
  toBarycentric,
  toCartesian,
  toMonomials,
  trianglesToTensor,
} from 'bernstein-gpu';
import { expectClose, expectRefusal, valueByDefinition } from '../../support/oracle.js';
import { randomPatches, randomPoints, seededRandom } from '../../support/random.js';
import { expectFunction, quarterCircle, simplex, sphereOctant, tensorValue } from './support.js';

const random = seededRandom(11);
const TRIANGLE = [
  [1, 2],
  [4, 1],
  [2, 5],
];

test.each([
  [false, 3],
  [true, 1],
])('a product has the product of the values (rational: %s)', (rational, components) => {
  const a = randomPatches(random, { dimension: 2, degree: 3, count: 2 });
  const b = randomPatches(random, { dimension: 2, degree: 2, components, rational });
  const product = (point) =>
    valueByDefinition(a, 1, point).map((x, c) => x * valueByDefinition(b, 0, point)[c % components]);
  expectFunction(multiply(a, b), 1, product, 1e-14);
});

test('integrals match closed forms', () => {
  const u1u2 = createPatches({ dimension: 2, degree: 2, components: 1, coefficients: [0, 0, 0, 0, 1, 0], form: 'mbb' });
  expectClose(integrate(u1u2), [1 / 24], 1e-16);
  expectClose(integrate(u1u2, simplex(...TRIANGLE)), [10 / 24], 1e-15);
  expectClose(
    integrate(createPatches({ dimension: 1, degree: 1, components: 1, coefficients: [1, 0.5], weights: [1, 2] })),
    [Math.LN2],
    1e-13,
  );
  expectClose(integrate(quarterCircle(), quarterCircle()), [1, 1], 1e-12);
  const halves = integrate(sphereOctant(), sphereOctant());
  expectClose(
    [0, 1, 2].map((c) => halves[c] + halves[3 + c]),
    Array(3).fill(Math.PI / 4),
    1e-10,
  );
});

test('boxes are those of the control points', () => {
  const { min, max } = boundingBoxes(
    createPatches({ dimension: 1, degree: 2, components: 2, coefficients: [0, 1, 5, -2, 1, 0, 3, 3, 4, 4, 2, 9] }),
  );
  expect([[...min], [...max]]).toEqual([
    [0, -2, 2, 3],
    [5, 1, 4, 9],
  ]);
});

test('barycentric and Cartesian coordinates convert both ways, far out and in a larger space', () => {
  expectClose(toBarycentric(TRIANGLE, [4, 1, 2.25, 2.25]), [0, 1, 0, 0.45, 0.35, 0.2], 1e-15);
  const far = [
    [0, 0, 0],
    [2, 0, 1],
    [0, 3, 0],
    [1, 1, 4],
  ].map((vertex) => vertex.map((x) => x + 5e6));
  const points = randomPoints(random, 3, 10);
  expectClose(toBarycentric(far, toCartesian(far, points)), points, 1e-9);
  expectClose(
    toBarycentric(
      [
        [0, 0, 0],
        [2, 0, 0],
        [0, 4, 0],
      ],
      [1, 1, 7],
    ),
    [0.25, 0.5, 0.25],
    1e-16,
  );
});

test('Cartesian monomials convert both ways', () => {
  const coefficients = [1, -2, 3, 0.5, 4, -1];
  const patches = fromMonomials(TRIANGLE, { degree: 2, components: 1, coefficients });
  const polynomial = ([x, y]) => [1 - 2 * x + 3 * y + 0.5 * x * x + 4 * x * y - y * y];
  expectFunction(patches, 0, (point) => polynomial(toCartesian(TRIANGLE, point)), 1e-13);
  expectClose(toMonomials(TRIANGLE, patches), coefficients, 1e-13);
});

test.each([false, true])('a triangle is a collapsed tensor patch (rational: %s)', (rational) => {
  const patches = randomPatches(random, { dimension: 2, degree: 4, count: 2, rational });
  const [u, v] = [0.7, 0.2];
  expectClose(
    tensorValue(trianglesToTensor(patches), 1, u, v),
    valueByDefinition(patches, 1, [1 - u, u * (1 - v), u * v]),
    1e-14,
  );
});

test('a flat simplex, mismatched shapes and a product past the limit are refused', async () => {
  const flat = [
    [0, 0],
    [0.1, 0.3],
    [0.3, 0.9],
  ];
  await expectRefusal(() => toBarycentric(flat, [0, 0]), 'degenerate-geometry', /flat/);
  await expectRefusal(
    () => fromMonomials(flat, { degree: 0, components: 1, coefficients: [1] }),
    'degenerate-geometry',
    /flat/,
  );
  await expectRefusal(() => multiply(quarterCircle(), sphereOctant()), 'invalid-argument', /b.dimension/);
  const high = randomPatches(random, { dimension: 2, degree: 17 });
  await expectRefusal(() => multiply(high, high), 'limit-exceeded', /at most 32/);
});
