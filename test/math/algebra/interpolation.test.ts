import { bernsteinBasis, createPatches, domainPoints, face, interpolate, lagrangeValues } from 'bernstein-gpu';
import { describe, expect, test } from 'vitest';
import { expectClose, expectRefusal, valueByDefinition } from '../../support/oracle.js';
import { randomPatches, randomPoints, seededRandom } from '../../support/random.js';
import { eachPoint } from './support.js';

const sampled = (dimension, degree, f) => eachPoint(domainPoints(dimension, degree), dimension).flatMap(f);

describe('the basis', () => {
  test('has known values', () => {
    expect([...domainPoints(2, 1)]).toEqual([1, 0, 0, 0, 1, 0, 0, 0, 1]);
    expect([...bernsteinBasis(2, 2, [0.5, 0.25, 0.25])]).toEqual([0.25, 0.25, 0.25, 0.0625, 0.125, 0.0625]);
    expect([...bernsteinBasis(3, 0, [1, 0, 0, 0])]).toEqual([1]);
    expect(bernsteinBasis(1, 3, []).length).toBe(0);
  });

  test('refuses points that are not barycentric', async () => {
    await expectRefusal(() => bernsteinBasis(2, 2, [0.5, 0.5]), 'invalid-argument', /points.*multiple of 3/);
    await expectRefusal(() => bernsteinBasis(1, 2, [0.5, 0.7]), 'invalid-argument', /sum is 1/);
  });
});

describe('interpolation', () => {
  test.each([
    [1, 0, 0],
    [1, 10, 1e-12],
    [2, 3, 1e-14],
    [2, 10, 1e-11],
    [3, 10, 1e-11],
    [5, 4, 1e-13],
  ])('inverts lagrangeValues in dimension %i at degree %i', (dimension, degree, tolerance) => {
    const patches = randomPatches(seededRandom(degree), { dimension, degree, count: 2 });
    const values = [0, 1].flatMap((patch) => sampled(dimension, degree, (u) => valueByDefinition(patches, patch, u)));
    expectClose(lagrangeValues(patches), values, 1e-14);
    expectClose(
      interpolate({ dimension, degree, components: 3, values }).coefficients,
      patches.coefficients,
      tolerance,
    );
  });

  test.each([
    [1, 24],
    [2, 20],
    [3, 14],
  ])('meets smooth data to the last digits in dimension %i at degree %i', (dimension, degree) => {
    const f = (u) => [Math.sin(u[0] - u[1]) + u[dimension] ** 2];
    const values = sampled(dimension, degree, f);
    const patches = interpolate({ dimension, degree, components: 1, values });
    expectClose(lagrangeValues(patches), values, 1e-14);
    for (const u of eachPoint(randomPoints(seededRandom(1), dimension, 5), dimension)) {
      expectClose(valueByDefinition(patches, 0, u), f(u), 1e-10);
    }
  });

  test.each([3, 8])('keeps faces apart and vertices exact at degree %i', (degree) => {
    const data = randomPatches(seededRandom(2), { dimension: 3, degree });
    const through = ({ dimension, coefficients }) =>
      interpolate({ dimension, degree, components: 3, values: coefficients });
    const whole = through(data);
    expect(face(whole, [0, 2, 3])).toEqual(through(face(data, [0, 2, 3])));
    expect(face(whole, [1, 3])).toEqual(through(face(data, [1, 3])));
    expect(whole.coefficients.slice(-3)).toEqual(data.coefficients.slice(-3));
  });

  test('loses no digits at survey coordinates', () => {
    const near = sampled(2, 10, (u) => [Math.round(Math.sin(u[1] + 2 * u[2]) * 2 ** 20) / 2 ** 20]);
    const [here, far] = [0, 5e6].map((offset) => {
      const values = near.map((value) => value + offset);
      return interpolate({ dimension: 2, degree: 10, components: 1, values }).coefficients.map((b) => b - offset);
    });
    expectClose(far, here, 2 ** -30);
  });

  test('gives the true values of rational patches', () => {
    const patches = randomPatches(seededRandom(3), { dimension: 2, degree: 4, rational: true });
    const expected = sampled(2, 4, (u) => valueByDefinition(patches, 0, u));
    expectClose(lagrangeValues(patches), expected, 1e-14);
  });

  test('takes no patches, and refuses bad input', async () => {
    const shape = { dimension: 2, degree: 1, components: 1 };
    expect(interpolate({ ...shape, values: [] })).toEqual(createPatches({ ...shape, coefficients: [] }));
    await expectRefusal(() => interpolate({ ...shape, values: [1, 2] }), 'invalid-argument', /values.*multiple of 3/);
    await expectRefusal(() => interpolate({ ...shape, values: [1, NaN, 2] }), 'invalid-argument', 'values[1]');
    const huge = { dimension: 8, degree: 10, components: 1, values: [] };
    await expectRefusal(() => interpolate(huge), 'limit-exceeded', /degree 10 in dimension 8/);
  });
});
