import { describe, expect, test } from 'vitest';
import { createEvaluator, createPatches } from 'bernstein-gpu';
import { forEachStretch } from '../../src/math/schemes/lines.js';
import { shapeOf } from '../../src/math/shapes/shape.js';
import { uploadFloats } from '../support/buffers.js';
import { bothBackends, epsilonOf } from '../support/evaluators.js';
import { expectClose, expectRefusal } from '../support/oracle.js';
import { randomPatches, seededRandom } from '../support/random.js';
import { expectedAt, lattice } from './oracle.js';

const { cpu, gpu, each } = await bothBackends();
const algorithm = 'rows';
const all = ({ values, derivatives }) => [values, ...derivatives];
const totalOf = ({ degrees, degree }) => degrees?.reduce((sum, own) => sum + own) ?? degree;

function expectJets(patches, result, expected, epsilon) {
  all(result).forEach((found, order) =>
    expectClose(found, expected(order), (4 * totalOf(patches) + 4) * epsilon * (4 * patches.degree) ** order),
  );
}

test.each([{ dimension: 1 }, { dimension: 2 }, { dimension: 4 }, { shape: 'prism' }, { shape: 'hex' }])(
  'the lines of %j are found from any point on',
  (tag) => {
    const shape = shapeOf({ ...tag, degree: 3, degrees: tag.shape === 'hex' ? [3, 3, 3] : [3, 3] });
    const expected = lattice(shape.tag, 3);
    expected.forEach((_, from) => {
      const found = [];
      forEachStretch(shape, from, expected.length - from, ({ start, segments, first, count }) => {
        for (let j = first; j < first + count; j++) {
          const point = [...start];
          const moved = ((shape.product ? 1 : point.at(-2)) * j) / segments;
          found.push(
            ...point
              .with(-1, moved)
              .with(-2, point.at(-2) - (shape.product ? 0 : moved))
              .slice(1),
          );
        }
      });
      expectClose(found, expected.slice(from).flat(), 1e-15);
    });
  },
);

describe.each(each)('on the %s', (backend, evaluator) => {
  const epsilon = epsilonOf(evaluator);

  test.each([
    [{ dimension: 1, degree: 64, components: 1 }, 7, 1],
    [{ dimension: 1, degree: 3, rational: true }, 1000, 1],
    [{ dimension: 2, degree: 0 }, 2, 1],
    [{ dimension: 2, degree: 4, components: 5 }, 9, 2],
    [{ dimension: 2, degree: 32, components: 2, rational: true }, 3, 1],
    [{ dimension: 3, degree: 3, rational: true }, 5, 1],
    [{ dimension: 3, degree: 20, components: 1 }, 3, 0],
    [{ shape: 'quad', degrees: [3, 2] }, 1, 1],
    [{ shape: 'quad', degrees: [16, 16], components: 1, rational: true }, 3, 1],
    [{ shape: 'prism', degrees: [3, 0] }, 4, 1],
    [{ shape: 'pyramid', degrees: [1, 2, 3], rational: true }, 3, 1],
    [{ shape: 'hex', degrees: [10, 10, 10], components: 1 }, 3, 0],
  ])('%j on a grid of %i keeps the bound of VS, to order %i', async (tag, grid, derivatives) => {
    const patches = randomPatches(seededRandom(grid), { ...tag, count: 2 });
    const result = await evaluator.evaluate(patches, { grid }, { algorithm, derivatives });
    expect(result.algorithm).toBe('rows');
    expectJets(patches, result, (order) => expectedAt(patches, lattice(patches, grid), order), epsilon);
  });

  test('corners are exact, and coefficients at either end of the range survive', async () => {
    const sizes = backend === 'gpu' ? [3e38, 1e-36] : [1.7e308, 1e-305];
    const coefficients = Array(561).fill(sizes).flat();
    const patches = createPatches({ dimension: 2, degree: 32, components: 2, coefficients });
    const { values } = await evaluator.evaluate(patches, { grid: 97 }, { algorithm });
    expectClose(
      Array.from(values, (value, i) => value / sizes[i % 2] - 1),
      new Float64Array(values.length),
      132 * epsilon,
    );
    expect([...values.subarray(-2)]).toEqual([...values.constructor.from(sizes)]);
  });

  test('other points are refused, with the reason', async () => {
    const patches = randomPatches(seededRandom(1), { dimension: 1, degree: 2 });
    for (const where of [{ points: [1, 0] }, { parameters: [0], patchIds: [0] }]) {
      await expectRefusal(
        () => evaluator.prepare(patches, where, { algorithm }),
        'unsupported',
        /needs \{ grid \}.*lines/,
      );
    }
  });

  test('a grid that no memory holds is refused at once, and on no patches it is empty', async () => {
    const patches = randomPatches(seededRandom(1), { dimension: 2, degree: 1 });
    await expectRefusal(() => evaluator.evaluate(patches, { grid: 1e9 }, { algorithm }), 'out-of-memory', /would need/);
    const job = await evaluator.prepare(createPatches({ ...patches, coefficients: [] }), { grid: 1e9 }, { algorithm });
    expect((await job.read().finally(job.destroy)).values).toHaveLength(0);
  });

  test('it serves intervals, Cartesian gradients and updates', async () => {
    const random = seededRandom(2);
    const curve = randomPatches(random, { dimension: 1, degree: 5 });
    const [field, geometry] = [1, 3].map((components) =>
      randomPatches(random, { shape: 'quad', degrees: [1, components], components }),
    );
    for (const [patches, options] of [
      [curve, { interval: [2, 6], derivatives: 4 }],
      [field, { geometry }],
    ]) {
      const expected = await cpu.evaluate(patches, { grid: 6 }, { ...options, algorithm: 'de-casteljau' });
      const job = await evaluator.prepare(randomPatches(random, patches), { grid: 6 }, { ...options, algorithm });
      job.update(backend === 'gpu' ? uploadFloats(gpu.device, patches.coefficients) : patches);
      const found = await job.read();
      job.destroy();
      all(found).forEach((array, order) => expectClose(array, all(expected)[order], 100 * epsilon));
      expectClose(found.gradients ?? [], expected.gradients ?? [], 1000 * epsilon);
    }
  });

  test('a grid larger than one tile is cut within its lines', async () => {
    const patches = randomPatches(seededRandom(3), { dimension: 2, degree: 2, components: 2, count: 2 });
    const fractions = [];
    const onProgress = (fraction) => fractions.push(fraction);
    const { values } = await evaluator.evaluate(patches, { grid: 1501 }, { algorithm, onProgress });
    expect(fractions.length).toBeGreaterThan(4);
    expectClose(values, (await cpu.evaluate(patches, { grid: 1501 }, { algorithm: 'horner' })).values, 12 * epsilon);
  });
});

test("it is the CPU's default for grids, in any dimension", async () => {
  const patches = randomPatches(seededRandom(4), { dimension: 6, degree: 4, components: 1 });
  const result = await cpu.evaluate(patches, { grid: 3 }, { derivatives: 1 });
  expect(result.algorithm).toBe('rows');
  expectJets(patches, result, (order) => expectedAt(patches, lattice(patches, 3), order), 2 ** -52);
  expect((await cpu.evaluate(patches, { parameters: [0, 0, 0, 0, 0, 0] })).algorithm).toBe('horner');
});

test('it gives the same bits in plain JavaScript', async () => {
  const plain = await createEvaluator({ backend: 'cpu', tuning: { webAssembly: false } });
  for (const [tag, grid] of [
    [{ dimension: 2, degree: 5, count: 100 }, 8],
    [{ dimension: 2, degree: 3, components: 7, count: 5 }, 43],
    [{ dimension: 3, degree: 2, components: 4, count: 30, rational: true }, 8],
    [{ shape: 'prism', degrees: [2, 2], components: 2, rational: true }, 30],
  ]) {
    const patches = randomPatches(seededRandom(grid), tag);
    const [a, b] = await Promise.all([cpu, plain].map((own) => own.evaluate(patches, { grid }, { derivatives: 1 })));
    all(a).forEach((array, order) => expectClose(array, all(b)[order], 0));
  }
});

test.each([
  ['rows', { rowPointsPerThread: 1, unrollLimit: 0 }],
  ['rows', { rowPointsPerThread: 4, stageCoefficients: true, stageResults: true }],
  ['rows', { rowPointsPerThread: 32, stageResults: true, workgroupSize: 7 }],
  ['vs', { stageCoefficients: true, stageResults: true, pointsPerThread: 2, workgroupSize: 24 }],
  ['de-casteljau', { stageCoefficients: true, unrollLimit: 0 }],
])('%s with %j gives the same values and gradients', async (algorithm, tuning) => {
  const tuned = await createEvaluator({ device: gpu.device, tuning });
  // Enough patches for a thread to take two, and one left over.
  const count = algorithm === 'vs' ? 331 : 11;
  const patches = randomPatches(seededRandom(5), { dimension: 2, degree: 2, components: 6, count });
  const list = lattice(patches, 13);
  const scattered = { parameters: list.flat(), patchIds: list.map((_, i) => i % count) };
  for (const where of algorithm === 'vs' ? [{ grid: 13 }, scattered] : [{ grid: 13 }]) {
    const expected = await cpu.evaluate(patches, where, { derivatives: 1 });
    const result = await tuned.evaluate(patches, where, { algorithm, derivatives: 1 });
    expectJets(patches, result, (order) => all(expected)[order], 2 ** -23);
  }
  tuned.destroy();
});
