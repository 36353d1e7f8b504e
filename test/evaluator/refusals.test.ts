import { describe, expect, test } from 'vitest';
import { createEvaluator, createPatches, domainPoints } from 'bernstein-gpu';
import { simplex } from '../math/algebra/support.js';
import { bothBackends } from '../support/evaluators.js';
import { expectRefusal } from '../support/oracle.js';
import { randomPatches, seededRandom } from '../support/random.js';

const { cpu, gpu, each } = await bothBackends();
const triangle = simplex([0], [1], [2]);
const curve = simplex([0], [1]);
const shaped = (dimension, degree) => randomPatches(seededRandom(1), { dimension, degree, components: 1 });

describe.each(each)('on the %s', (_, evaluator) => {
  test.each([
    [{ points: [1, 0] }, {}, /points: expected a length that is a multiple of 3/],
    [{ points: [1, 0, 0, NaN, 0, 1] }, {}, /points\[3\]: expected a finite number, got NaN/],
    [{ points: Float32Array.of(1, Infinity, 0) }, {}, /points\[1\]: expected a finite number/],
    [{ points: [1, 0, '0'] }, {}, /points\[2\]/],
    [{ points: [3, 4, 5] }, {}, /point 0: expected barycentric coordinates whose sum is 1, got 12/],
    [{ points: [1, 0, 0], patchIds: [1] }, {}, /patchIds\[0\]: expected the number of one of the 1 patches/],
    [{ points: [1, 0, 0], patchIds: [] }, {}, /patchIds: expected 1 numbers/],
    [{ grid: 0 }, {}, /grid: expected an integer of at least 1/],
    [{ grid: 2, points: [1, 0, 0] }, {}, /second argument/],
    [[1, 0, 0], {}, /second argument/],
    [{ parameters: [0] }, {}, /parameters: expected a length that is a multiple of 2/],
    [{ grid: 1 }, { algorithm: 'fast' }, /algorithm: expected one of/],
    [{ grid: 1 }, { derivative: 1 }, /got "derivative"/],
    [{ grid: 1 }, { out: new Int32Array(3) }, /out: expected a Float/],
    [{ grid: 1 }, { direction: [1, 0, 0] }, /sum is 0/],
    [{ grid: 1 }, { geometry: curve }, /geometry.dimension/],
  ])('%j with %j is refused', async (points, options, message) => {
    await expectRefusal(() => evaluator.evaluate(triangle, points, options), 'invalid-argument', message);
    await expectRefusal(() => evaluator.prepare(triangle, points, options), 'invalid-argument', message);
  });

  test.each([NaN, Infinity, 0.5])('%d is found at the end of a long list', async (bad) => {
    const points = domainPoints(2, 301);
    points[points.length - 2] = bad;
    await expectRefusal(
      () => evaluator.evaluate(triangle, { points }),
      'invalid-argument',
      /points\[137257\]|point 45752/,
    );
  });

  test('patches that were spoilt after they were made are refused', async () => {
    const spoilt = simplex([0], [1]);
    spoilt.coefficients[1] = NaN;
    await expectRefusal(() => evaluator.evaluate(spoilt, { grid: 1 }), 'invalid-argument', /coefficients\[1\]/);
  });

  test('results that are not finite are refused', async () => {
    const rational = createPatches({ ...curve, weights: [1, 2] });
    await expectRefusal(
      () => evaluator.evaluate(rational, { points: [1, 0, 2, -1] }),
      'out-of-range',
      /point 1 of patch 0.*denominator is zero/,
    );
    await expectRefusal(
      () => evaluator.evaluate(shaped(1, 60), { points: [1e9, 1 - 1e9] }),
      'out-of-range',
      /overflow/,
    );
    await expectRefusal(
      () => evaluator.evaluate(triangle, { grid: 1 }, { geometry: simplex([0, 0], [1, 1], [2, 2]) }),
      'degenerate-geometry',
      /flat/,
    );
  });

  test('a result that cannot be held is refused with its size', async () => {
    await expectRefusal(() => evaluator.evaluate(shaped(3, 1), { grid: 1e5 }), 'out-of-memory', /would need .* TB/);
  });
});

test('numbers beyond f32 are refused on the GPU alone', async () => {
  for (const [size, word] of [
    [1e39, /overflows f32/],
    [1e-40, /underflows f32/],
  ]) {
    await expectRefusal(() => gpu.evaluate(simplex([0], [size]), { grid: 1 }), 'out-of-range', word);
    expect((await cpu.evaluate(simplex([0], [size]), { grid: 1 })).values[1]).toBe(size);
  }
});

test('each limit holds just inside, and is refused just outside', async () => {
  for (const [dimension, degree] of [
    [1, 64],
    [2, 32],
    [3, 20],
  ]) {
    expect(shaped(dimension, degree).count).toBe(1);
    await expectRefusal(() => shaped(dimension, degree + 1), 'limit-exceeded', `at most ${degree}`);
  }
  expect((await cpu.evaluate(shaped(8, 1), { grid: 1 })).values).toHaveLength(9);
  await expectRefusal(() => shaped(9, 1), 'limit-exceeded', /at most 8/);
  await expectRefusal(
    () => gpu.evaluate(shaped(4, 1), { grid: 1 }),
    'limit-exceeded',
    /on the GPU: expected at most 3/,
  );
  for (const [patches, most] of [
    [curve, 8],
    [triangle, 2],
  ]) {
    expect((await gpu.evaluate(patches, { grid: 1 }, { derivatives: most })).derivatives).toHaveLength(most);
    await expectRefusal(
      () => gpu.evaluate(patches, { grid: 1 }, { derivatives: most + 1 }),
      'limit-exceeded',
      `at most ${most}`,
    );
    expect((await cpu.evaluate(patches, { grid: 1 }, { derivatives: 30 })).derivatives).toHaveLength(30);
  }
  expect((await cpu.evaluate(shaped(3, 2), { grid: 1 }, { derivatives: 21 })).derivatives).toHaveLength(21);
  await expectRefusal(
    () => cpu.evaluate(shaped(3, 2), { grid: 1 }, { derivatives: 22 }),
    'limit-exceeded',
    /at most 2048/,
  );
  await expectRefusal(() => cpu.evaluate(triangle, { grid: 1 }, { algorithm: 'zhang' }), 'unsupported', /for curves/);
});

test.each([
  [{ backend: 'webgl' }, /backend: expected one of/],
  [{ device: {} }, /device: expected a GPUDevice/],
  [{ threads: 0 }, /threads/],
  [{ tuning: { workgroup: 1 } }, /tuning: expected keys among/],
])('createEvaluator refuses %j', (options, message) =>
  expectRefusal(() => createEvaluator(options), 'invalid-argument', message),
);
