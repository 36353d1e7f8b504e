import {
  compose,
  createPatches,
  domainPoints,
  face,
  interpolate,
  measure,
  raiseDegree,
  subdivide,
} from 'bernstein-gpu';
import { expect, test } from 'vitest';
import { closedLineRule, quadratureRule } from '../../src/math/algebra/quadrature.js';
import { toModel } from '../../src/model/model.js';
import { eachPoint, identity, quarterCircle, simplex, sphereOctant } from '../math/algebra/support.js';
import { expectClose, expectRefusal } from '../support/oracle.js';
import { seededRandom } from '../support/random.js';
import { basisAt } from '../../src/math/shapes/basis.js';
import { shapeOf } from '../../src/math/shapes/shape.js';

const tetrahedron = simplex([0, 0, 0], [2, 0, 0], [0, 3, 0], [0, 0, 4]);

function mapped(dimension, degree, f) {
  const values = eachPoint(domainPoints(dimension, degree), dimension).flatMap((u) => f(...u.slice(1)));
  return interpolate({ dimension, degree, components: 3, values });
}

test.each([
  [1, 1, 1],
  [1, 20, 1],
  [2, 7, 2],
  [3, 4, 6],
  [4, 3, 24],
])('the rule of dimension %i and order %i is exact', (dimension, order, factorial) => {
  for (const { lists, weights } of [
    quadratureRule(shapeOf({ dimension, degree: 1 }), order),
    ...(dimension > 1 ? [] : [closedLineRule(order)]),
  ]) {
    const basis = basisAt(shapeOf({ dimension, degree: 2 * order - 1 }), lists[0]);
    const size = basis.length / weights.length;
    const integrals = Array.from({ length: size }, (_, i) =>
      weights.reduce((sum, w, p) => sum + w * basis[p * size + i], 0),
    );
    expectClose(integrals, new Array(size).fill(1 / size / factorial), 1e-15);
  }
});

test('adds up straight cells by dimension, whichever their orientation', () => {
  const parts = [
    tetrahedron,
    face(raiseDegree(tetrahedron, 3), [1, 0, 2, 3]),
    face(tetrahedron, [0, 1, 2]),
    face(tetrahedron, [2, 3]),
  ];
  const blocks = parts.flatMap((part) => toModel(part).blocks);
  expectClose(Object.values(measure({ blocks, warnings: [] })), [5, 3, 8], 1e-14);
});

test('measures rational circles and spheres, also far from the origin', () => {
  expectClose([measure(quarterCircle()).length, measure(sphereOctant()).area], [Math.PI / 2, Math.PI / 2], 1e-12);
  const octant = sphereOctant();
  const far = createPatches({ ...octant, coefficients: octant.coefficients.map((x, i) => x + [6e5, 5e6, 100][i % 3]) });
  expectClose([measure(far).area, measure(subdivide(octant, 6)).area], [Math.PI / 2, Math.PI / 2], 1e-9);
});

test('measures curved polynomial cells', () => {
  expect(measure(mapped(1, 2, (t) => [t, t * t, 0])).length).toBeCloseTo(Math.sqrt(5) / 2 + Math.asinh(2) / 4, 12);
  const cylinderArea = Math.sqrt(5) / 2 + Math.asinh(2) / 4 - (5 ** 1.5 - 1) / 12;
  expect(measure(mapped(2, 2, (x, y) => [x, y, x * x])).area).toBeCloseTo(cylinderArea, 12);
  expect(measure(mapped(3, 3, (x, y, z) => [x + x ** 3, y + x * x, z])).volume).toBeCloseTo(1 / 6 + 1 / 20, 14);
});

test.each([1, 2, 3])('does not depend on a rational parametrisation in dimension %i', (dimension) => {
  const cell = face(tetrahedron, [0, 1, 2, 3].slice(0, dimension + 1));
  const weights = [1, 1e4, 3, 0.5].slice(0, dimension + 1).map((weight) => weight ** (1 / dimension ** 2));
  const warped = compose(raiseDegree(cell, 2), createPatches({ ...identity(dimension), weights }));
  expectClose(Object.values(measure(warped)), Object.values(measure(cell)), 1e-9);
});

test('follows curves that turn back, and cells that fold', () => {
  const random = seededRandom(1);
  for (const turn of [0.001, ...Array.from({ length: 50 }, random)]) {
    const { length } = measure(mapped(1, 2, (t) => [(t - turn) ** 2, 0, 0]));
    expectClose([length], [turn ** 2 + (1 - turn) ** 2], 1e-9);
  }
  // The integral of |2x - 0.6| (1 - x).
  expect(measure(mapped(2, 2, (x, y) => [(x - 0.3) ** 2, y, 0])).area).toBeCloseTo(0.081 + 0.343 / 3, 5);
});

test('gives zero for empty and collapsed input, and refuses what is no geometry', async () => {
  const zero = { length: 0, area: 0, volume: 0 };
  expect(measure({ blocks: [], warnings: [] })).toEqual(zero);
  expect(measure(mapped(2, 0, () => [1, 2, 3]))).toEqual(zero);
  expect(measure(mapped(3, 2, () => [1, 2, 3]))).toEqual(zero);
  expect(measure(mapped(2, 3, (x, y) => [1, 2, 3].map((k) => k * (x + y * y)))).area).toBeLessThan(1e-13);
  await expectRefusal(() => measure(identity(3)), 'invalid-argument', /components/);
});
