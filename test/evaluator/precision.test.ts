import { describe, expect, test } from 'vitest';
import { createPatches, domainPoints } from 'bernstein-gpu';
import { eachPoint } from '../math/algebra/support.js';
import { bothBackends, epsilonOf } from '../support/evaluators.js';
import { exactError } from '../support/exact.js';
import { exponentLists } from '../support/oracle.js';
import { randomPatches, randomPoints, seededRandom } from '../support/random.js';
import { lattice, randomParameters } from './oracle.js';

const { cpu, gpu, each } = await bothBackends();

const errorsOf = (patches, points, values) =>
  eachPoint(points, patches.dimension).map((point, i) => exactError(patches, point, values[i]));

/** (u0 + .. - uk)^degree, which has a root of that multiplicity at uk = 1/2. */
function illConditioned(dimension: number, degree: number) {
  const coefficients = exponentLists(dimension + 1, degree).map((index) => (-1) ** index[dimension] / 3);
  return createPatches({ dimension, degree, components: 1, coefficients });
}

test('the exact oracle sees an error of one unit in the last place', () => {
  const line = { dimension: 1, degree: 1, coefficients: [0, 2] };
  expect(exactError(line, [0.5, 0.5], 1)).toBe(0);
  expect(exactError(line, [0.5, 0.5], 1 + 2 ** -52)).toBe(2 ** -52);
  expect(exactError({ ...line, weights: [1, 3] }, [0.5, 0.5], 1)).toBe(0.5);
});

test.each([
  [1, 10],
  [2, 3],
  [2, 10],
  [3, 10],
])('extended precision in dimension %i at degree %i is within 1e-12', async (dimension, degree) => {
  const random = seededRandom(degree);
  const patches = randomPatches(random, { dimension, degree, components: 1 });
  const points = [...domainPoints(dimension, 1), ...randomPoints(random, dimension, 12)];
  for (const algorithm of ['vs', 'de-casteljau']) {
    const { values } = await gpu.evaluate(patches, { points }, { algorithm, precision: 'extended' });
    expect(values).toBeInstanceOf(Float64Array);
    expect(Math.max(...errorsOf(patches, points, values))).toBeLessThan(1e-12);
  }
});

test('extended precision keeps numbers beside a power of two, of either sign and of any size, with derivatives', async () => {
  const numbers = [1 - 2 ** -40, 1 + 2 ** -40, -(2 - 2 ** -35), 0, 1e-100 / 3, 1e38 / 3];
  const patches = createPatches({
    dimension: 1,
    degree: 1,
    components: 3,
    coefficients: [...numbers.slice(0, 3), 0, 0, 0, ...numbers.slice(3), 0, 0, 0],
  });
  const { values, derivatives } = await gpu.evaluate(
    patches,
    { points: [1, 0] },
    { precision: 'extended', derivatives: 1 },
  );
  numbers.forEach((x, i) => {
    expect(Math.abs(values[i] - x)).toBeLessThanOrEqual(Math.abs(x) * 2 ** -46);
    expect(Math.abs(derivatives[0][i] + x)).toBeLessThanOrEqual(Math.abs(x) * 2 ** -46);
  });
});

describe.each([
  ['cpu', cpu, 'single'],
  ['gpu', gpu, 'single'],
  ['gpu', gpu, 'extended'],
])('error bounds on the %s (%#)', (_, evaluator, precision) => {
  const epsilon = precision === 'extended' ? 2 ** -44 : epsilonOf(evaluator);
  const random = seededRandom(4);
  const cases = {
    'a random triangle': randomPatches(random, { dimension: 2, degree: 7, components: 1 }),
    'a rational tetrahedron': randomPatches(random, { dimension: 3, degree: 3, components: 1, rational: true }),
    'a curve with a multiple root': illConditioned(1, 20),
    'a triangle with a multiple root': illConditioned(2, 7),
  };
  test.each(Object.entries(cases))('are never exceeded on %s', async (_, patches) => {
    const { dimension, degree } = patches;
    const padded = (first, last) => [first, ...Array(dimension - 1).fill(0), last];
    const special = [
      padded(0.5, 0.5),
      padded(0.5 + 2 ** -12, 0.5 - 2 ** -12),
      padded(1 - 2 ** -40, 2 ** -40),
      padded(1.0625, -0.0625),
    ];
    const points = [...randomPoints(random, dimension, 20), ...special.flat()];
    for (const algorithm of ['vs', 'de-casteljau', 'horner', 'taylor', ...(dimension === 1 ? ['zhang'] : [])]) {
      const { values, errorBounds } = await evaluator.evaluate(
        patches,
        { points },
        { algorithm, precision, errorBounds: true },
      );
      errorsOf(patches, points, values).forEach((error, i) =>
        expect(error, `${algorithm}, point ${i}`).toBeLessThanOrEqual(errorBounds[i]),
      );
      if (!/taylor|zhang/.test(algorithm))
        expect(Math.max(...errorBounds.subarray(0, 20))).toBeLessThan(2.5 * (6 * degree + 8) * epsilon);
    }
  });

  test.each([
    { shape: 'quad', degrees: [16, 5] },
    { shape: 'prism', degrees: [3, 2], rational: true },
    { shape: 'hex', degrees: [2, 3, 1] },
    { dimension: 3, degree: 13 },
  ])('are never exceeded on %j, at points and on a grid', async (tag) => {
    const patches = randomPatches(random, { ...tag, components: 1 });
    const special = [1 - 2 ** -40, 1 / 3, -0.0625].map((u) => [u, 2 ** -41, u].slice(0, patches.dimension));
    const list = [...randomParameters(random, patches, 6), ...special];
    for (const algorithm of ['vs', 'de-casteljau', 'rows']) {
      const own = algorithm === 'rows' ? lattice(patches, 3) : list;
      const points = own.flatMap((point) => [point.reduce((rest, u) => rest - u, 1), ...point]);
      const where = algorithm === 'rows' ? { grid: 3 } : { points };
      const exact = algorithm === 'rows' && !tag.shape ? domainPoints(patches.dimension, 3) : points;
      const { values, errorBounds } = await evaluator.evaluate(patches, where, {
        algorithm,
        precision,
        errorBounds: true,
      });
      const errors = errorsOf(patches, exact, values);
      errors.forEach((error, i) => expect(error, `${algorithm}, point ${i}`).toBeLessThanOrEqual(errorBounds[i]));
      expect(Math.max(...errors.slice(0, 6))).toBeLessThan(16 * epsilon);
      expect(Math.max(...errorBounds.subarray(0, 6))).toBeLessThan(400 * epsilon);
    }
  });
});

describe.each(each)('scaling on the %s', (backend, evaluator) => {
  test.each([
    [1, 64],
    [2, 32],
    [3, 20],
  ])('extreme coefficients survive dimension %i at degree %i', async (dimension, degree) => {
    const sizes = backend === 'gpu' ? [3e38, 1e-36] : [1.7e308, 1e-305];
    const count = domainPoints(dimension, degree).length / (dimension + 1);
    const patches = createPatches({ dimension, degree, components: 2, coefficients: Array(count).fill(sizes).flat() });
    for (const algorithm of ['vs', 'horner']) {
      const { values } = await evaluator.evaluate(patches, { grid: 4 }, { algorithm });
      values.forEach((value, i) =>
        expect(Math.abs(value / sizes[i % 2] - 1)).toBeLessThan((4 * degree + 4) * epsilonOf(evaluator)),
      );
    }
  });
});
