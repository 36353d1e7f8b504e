import { describe, expect, test } from 'vitest';
import { coefficientsIn, createEvaluator, createPatches, domainPoints, restrict } from 'bernstein-gpu';
import { bothBackends, epsilonOf } from '../support/evaluators.js';
import { expectClose, exponentLists, valueByDefinition } from '../support/oracle.js';
import { randomPatches, randomPoints, seededRandom } from '../support/random.js';
import { sphere, triples } from '../support/shapes.js';
import { eachPoint, quarterCircle, simplex } from '../math/algebra/support.js';

const { cpu, gpu, each } = await bothBackends();
const STABLE = ['vs', 'de-casteljau', 'horner'];

function byDefinition(patches, points, patchIds?) {
  const list = eachPoint(points, patches.dimension);
  if (patchIds) return list.flatMap((point, i) => valueByDefinition(patches, patchIds[i], point));
  return Array.from({ length: patches.count }, (_, patch) =>
    list.flatMap((point) => valueByDefinition(patches, patch, point)),
  ).flat();
}

/** A partial derivative of a polynomial in Taylor form, term by term. */
function partialOfMonomials({ dimension, degree, coefficients }, point, orders) {
  return exponentLists(dimension + 1, degree).reduce((sum, index, rank) => {
    const term = orders.reduce((product, order, axis) => {
      for (let i = 0; i < order; i++) product *= index[axis + 1] - i;
      return product && product * point[axis + 1] ** (index[axis + 1] - order);
    }, coefficients[rank]);
    return sum + term;
  }, 0);
}

describe.each(each)('on the %s', (_, evaluator) => {
  const epsilon = epsilonOf(evaluator);

  test.each([
    [1, 0, 1],
    [1, 5, 2],
    [1, 64, 3],
    [2, 1, 4],
    [2, 4, 5],
    [2, 32, 1],
    [3, 3, 6],
    [3, 20, 1],
  ])('dimension %i, degree %i, %i components keep the promised bound', async (dimension, degree, components) => {
    const random = seededRandom(degree);
    const patches = randomPatches(random, { dimension, degree, components, count: 2 });
    const points = [
      ...domainPoints(dimension, 2),
      ...domainPoints(dimension, 0),
      ...randomPoints(random, dimension, 4),
    ];
    const expected = byDefinition(patches, points);
    for (const algorithm of STABLE) {
      const result = await evaluator.evaluate(patches, { points }, { algorithm });
      expect(result.algorithm).toBe(algorithm);
      expectClose(result.values, expected, (4 * degree + 4) * epsilon);
    }
  });

  test.each([...STABLE, 'taylor'])('large jobs by %s: a grid, a list, and one patch a point', async (algorithm) => {
    const random = seededRandom(5);
    const patches = randomPatches(random, { dimension: 2, degree: 3, count: 45, rational: algorithm === 'vs' });
    const points = randomPoints(random, 2, 201);
    const tolerance = (algorithm === 'taylor' ? 200 : 32) * epsilon;
    expectClose(
      (await evaluator.evaluate(patches, { grid: 19 }, { algorithm })).values,
      byDefinition(patches, domainPoints(2, 19)),
      tolerance,
    );
    expectClose(
      (await evaluator.evaluate(patches, { points }, { algorithm })).values,
      byDefinition(patches, points),
      tolerance,
    );
    const many = randomPoints(random, 2, 5001);
    const patchIds = Array.from({ length: 5001 }, () => Math.floor(45 * random()));
    expectClose(
      (await evaluator.evaluate(patches, { points: many, patchIds }, { algorithm })).values,
      byDefinition(patches, many, patchIds),
      tolerance,
    );
  });

  test.each([
    [1, 4, 8],
    [2, 4, 2],
    [3, 3, 2],
  ])('derivatives in dimension %i are those of the monomials', async (dimension, degree, derivatives) => {
    const random = seededRandom(dimension);
    const taylor = randomPatches(random, { dimension, degree, components: 1 });
    const patches = createPatches({ ...taylor, form: 'taylor' });
    const points = randomPoints(random, dimension, 5);
    for (const algorithm of [...STABLE, 'taylor', ...(dimension === 1 ? ['zhang'] : [])]) {
      const result = await evaluator.evaluate(patches, { points }, { algorithm, derivatives });
      expect(result.derivatives).toHaveLength(derivatives);
      result.derivatives.forEach((partials, i) => {
        const expected = eachPoint(points, dimension).flatMap((point) =>
          exponentLists(dimension, i + 1).map((orders) => partialOfMonomials(taylor, point, orders)),
        );
        expectClose(partials, expected, 2000 * epsilon);
      });
    }
  });

  test.each([...STABLE, 'taylor', 'zhang'])(
    '1 / (1 + t) on an interval has its derivatives above the degree by %s',
    async (algorithm) => {
      const patches = createPatches({
        dimension: 1,
        degree: 1,
        components: 1,
        coefficients: [1, 0.5],
        weights: [1, 2],
      });
      const { values, derivatives } = await evaluator.evaluate(
        patches,
        { parameters: [4] },
        { algorithm, derivatives: 4, interval: [3, 5] },
      );
      // With t = (u - 3) / 2 this is 2 / (u - 1).
      expectClose(
        [values[0], ...derivatives.map(([x]) => x)],
        [2 / 3, -2 / 9, 4 / 27, -12 / 81, 48 / 243],
        16 * epsilon,
      );
    },
  );

  test('a rational circle and sphere are round to the last digits, with tangents along them', async () => {
    for (const shape of [quarterCircle(), sphere()]) {
      const { components, dimension } = shape;
      const { values, derivatives } = await evaluator.evaluate(shape, { grid: 9 }, { derivatives: 1 });
      eachPoint(values, components - 1).forEach((point, item) => {
        expect(Math.abs(Math.hypot(...point) - 1)).toBeLessThan(6 * epsilon);
        expect(
          Math.abs(point.reduce((sum, x, c) => sum + x * derivatives[0][item * dimension * components + c], 0)),
        ).toBeLessThan(40 * epsilon);
      });
    }
  });

  test('directional derivatives are those of the curve along the direction', async () => {
    const patches = randomPatches(seededRandom(2), { dimension: 3, degree: 4 });
    const [from, to] = [
      [0.25, 0.25, 0.125, 0.375],
      [0.5, 0, 0.375, 0.125],
    ];
    const along = await cpu.evaluate(restrict(patches, [...from, ...to]), { points: [1, 0] }, { derivatives: 2 });
    const { directional } = await evaluator.evaluate(
      patches,
      { points: from },
      { derivatives: 2, direction: to.map((u, v) => u - from[v]) },
    );
    directional.forEach((found, r) => expectClose(found, along.derivatives[r], 200 * epsilon));
  });

  test('Cartesian gradients of a linear field are its slopes, in a volume and along a surface', async () => {
    const geometry = simplex([1, 0, 0], [3, 1, 0], [1, 2, 1], [0, 1, 4]);
    const field = createPatches({
      ...geometry,
      components: 1,
      coefficients: triples(geometry.coefficients).map(([x, y, z]) => 2 * x - y + 3 * z),
    });
    expectClose(
      (await evaluator.evaluate(field, { grid: 1 }, { geometry })).gradients,
      Array(4).fill([2, -1, 3]).flat(),
      64 * epsilon,
    );
    const slope = simplex([0, 0, 0], [1, 0, 1], [0, 1, 0]);
    const height = createPatches({ ...slope, components: 1, coefficients: [0, 1, 0] });
    expectClose(
      (await evaluator.evaluate(height, { points: [1, 0, 0] }, { geometry: slope })).gradients,
      [0.5, 0, 0.5],
      8 * epsilon,
    );
  });

  test('MBB coefficients go in and come out', async () => {
    const patches = createPatches({
      dimension: 2,
      degree: 2,
      components: 1,
      coefficients: [1, 2, 3, 4, 5, 6],
      form: 'mbb',
    });
    expect([...coefficientsIn(patches, 'mbb')]).toEqual([1, 2, 3, 4, 5, 6]);
    expectClose(
      (await evaluator.evaluate(patches, { points: [0.5, 0.25, 0.25] })).values,
      [0.25 + 5 / 8 + 15 / 16],
      12 * epsilon,
    );
  });

  test('empty input gives empty output, and `out` is filled and returned', async () => {
    const patches = simplex([0], [8]);
    expect((await evaluator.evaluate(patches, { points: [] }, { derivatives: 1 })).derivatives[0]).toHaveLength(0);
    expect(
      (await evaluator.evaluate(createPatches({ ...patches, coefficients: [] }), { grid: 3 })).values,
    ).toHaveLength(0);
    const out = new (evaluator === gpu ? Float32Array : Float64Array)(5).fill(7);
    const { values } = await evaluator.evaluate(patches, { grid: 2 }, { out: out.subarray(1, 4) });
    expect(values.buffer).toBe(out.buffer);
    expect([...out]).toEqual([7, 0, 4, 8, 7]);
  });
});

test.each([
  [4, 5],
  [6, 4],
  [8, 10],
])('the CPU evaluates dimension %i at degree %i', async (dimension, degree) => {
  const random = seededRandom(dimension);
  const patches = randomPatches(random, { dimension, degree, components: 1 });
  const points = randomPoints(random, dimension, 2);
  const expected = byDefinition(patches, points);
  for (const algorithm of STABLE)
    expectClose((await cpu.evaluate(patches, { points }, { algorithm })).values, expected, (4 * degree + 4) * 2 ** -52);
});

test('every tuning, and looped code, gives the same values and gradients', async () => {
  const patches = randomPatches(seededRandom(8), { dimension: 3, degree: 3, components: 2, count: 60 });
  const expected = await cpu.evaluate(patches, { grid: 8 }, { derivatives: 1 });
  for (const tuning of [
    { unrollLimit: 0 },
    { pointsPerThread: 1, workgroupSize: 128 },
    { pointsPerThread: 2, patchesPerThread: 1, workgroupSize: 7 },
  ]) {
    const tuned = await createEvaluator({ device: gpu.device, tuning });
    const { values, derivatives } = await tuned.evaluate(patches, { grid: 8 }, { derivatives: 1 });
    tuned.destroy();
    expectClose(values, expected.values, 16 * 2 ** -23);
    expectClose(derivatives[0], expected.derivatives[0], 96 * 2 ** -23);
  }
});

test('the defaults are VS on the GPU, and the CPU where the adapter is software', async () => {
  expect((await gpu.evaluate(simplex([0], [1]), { grid: 1 })).algorithm).toBe('vs');
  const automatic = await createEvaluator();
  expect(automatic.backend).toBe(gpu.adapter.software ? 'cpu' : 'gpu');
  automatic.destroy();
});
