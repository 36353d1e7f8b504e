import { describe, expect, test } from 'vitest';
import { compose, createPatches, prepareSampling, reduceField, sample } from 'bernstein-gpu';
import { simplex } from '../math/algebra/support.js';
import { runAndRead } from '../support/buffers.js';
import { bothBackends } from '../support/evaluators.js';
import { expectClose, expectRefusal, valueByDefinition } from '../support/oracle.js';
import { findPatch, fixture, modelOf, moved, sphere, SURVEY, temperatureAt, triples } from '../support/shapes.js';
import { chiSquare, positionsOf, TOO_EVEN, TOO_UNEVEN } from './support.js';

const { cpu, gpu, each } = await bothBackends();
const ball = await fixture('ball.msh');

const turn = (x, y) => Math.atan2(y, x) / (2 * Math.PI) + 0.5;
const inTriangle = ([x, y]) => [(x + y) ** 2, y / (x + y)];
const flat = simplex([0, 0], [1, 0], [0, 1]);
const crowded = [1, 0, 0, 0.97, 0.03, 0, 0.97, 0, 0.03, 0, 1, 0, 0, 0.9, 0.1, 0, 0, 1];
const uneven = compose(flat, createPatches({ dimension: 2, degree: 2, components: 3, coefficients: crowded }));

const CASES = [
  ['a flat triangle under a very uneven parametrisation', uneven, inTriangle],
  ['a flat triangle with weights from 1 to 300', createPatches({ ...flat, weights: [1, 20, 300] }), inTriangle],
  ['a sphere', sphere(), ([x, y, z]) => [(z + 1) / 2, turn(x, y)]],
  [
    'a ball',
    ball,
    ([x, y, z]) =>
      Math.hypot(x, y, z) < 0.99 && [(Math.hypot(x, y, z) / 0.99) ** 3, (z / Math.hypot(x, y, z) + 1) / 2, turn(x, y)],
  ],
  [
    'a line that speeds up',
    createPatches({ dimension: 1, degree: 3, components: 2, coefficients: [0, 0, 0, 0, 0, 0, 1, 0] }),
    ([x]) => [x],
  ],
];

describe.each(each)('on the %s', (_, evaluator) => {
  test.each(CASES)('points are uniform on %s', async (_, model, toCube) => {
    const found = chiSquare(await positionsOf(evaluator, model, { count: 100_000, seed: 1 }), toCube);
    expect(found).toBeGreaterThan(TOO_EVEN);
    expect(found).toBeLessThan(TOO_UNEVEN);
  });

  test('parametric points follow the parameters, and low-discrepancy ones are more even than chance', async () => {
    expect(
      chiSquare(await positionsOf(evaluator, uneven, { count: 20_000, distribution: 'parametric' }), inTriangle),
    ).toBeGreaterThan(5000);
    for (const [, model, toCube] of [CASES[0], CASES[2]]) {
      expect(
        chiSquare(await positionsOf(evaluator, model, { count: 100_000, sequence: 'low-discrepancy' }), toCube),
      ).toBeLessThan(TOO_EVEN);
    }
  });

  test.each(['random', 'low-discrepancy'])(
    'pieces of a %s stream equal the whole, bit for bit, past 2^32',
    async (sequence) => {
      const range = (start, count, seed = 2 ** 40) => positionsOf(evaluator, uneven, { start, count, seed, sequence });
      const start = 2 ** 32 - 100;
      const whole = await range(start, 160_000);
      expectClose([await range(start, 101), await range(start + 101, 159_899)].flat(), whole, 0);
      expect(await range(0, 10)).not.toEqual(whole.slice(300, 330));
      expect(await range(start, 10, 0)).not.toEqual(whole.slice(0, 30));
    },
  );

  test("the skin of a far-off ball has outward normals, fields and each point's place", async () => {
    const { value: chunk } = await sample(evaluator, moved(ball, SURVEY), {
      count: 200,
      dimension: 2,
      locations: true,
    }).next();
    expect(chunk.origin).toEqual(SURVEY);
    expectClose(chunk.normals, chunk.positions, 0.05);
    triples(chunk.positions).forEach((position, i) => {
      const { block, patch } = findPatch(ball, chunk.patchIds[i]);
      expect(chunk.cellIds[i]).toBe(block.cellIds[patch]);
      expectClose(valueByDefinition(block.geometry, patch, chunk.points.subarray(4 * i)), position, 2e-6);
      expectClose([chunk.fields.temperature[i]], [temperatureAt(position)], 3e-5);
    });
  });

  test('a stream waits for its reader, reports progress, and can be cancelled', async () => {
    const controller = new AbortController();
    const fractions = [];
    const stream = sample(evaluator, flat, {
      count: 1e12,
      signal: controller.signal,
      onProgress: (fraction) => fractions.push(fraction),
    });
    const [first, second] = [(await stream.next()).value, (await stream.next()).value];
    expect(second.start).toBe(first.positions.length / 3);
    expect(fractions).toEqual([second.start / 1e12, (2 * second.start) / 1e12]);
    controller.abort();
    await expectRefusal(() => stream.next(), 'aborted', /cancelled/);
  });

  test('reductions are those of the points, and near the true values', async () => {
    const summary = await reduceField(evaluator, ball, { field: 'temperature', count: 30_001, seed: 4 });
    const temperatures = triples(await positionsOf(evaluator, ball, { count: 30_001, seed: 4 })).map(temperatureAt);
    expectClose(
      [...summary.min, ...summary.max, ...summary.mean],
      [Math.min(...temperatures), Math.max(...temperatures), temperatures.reduce((a, b) => a + b) / 30_001],
      2e-5,
    );
    expectClose(summary.integral, [(80 * Math.PI) / 3], 0.3);
    const vector = await reduceField(evaluator, modelOf({ geometry: sphere(), fields: { x: sphere() } }), {
      field: 'x',
      count: 3e5,
      sequence: 'low-discrepancy',
    });
    expectClose(
      [...vector.min, ...vector.max, ...vector.mean, vector.measure],
      [-1, -1, -1, 1, 1, 1, 0, 0, 0, 4 * Math.PI],
      2e-3,
    );
  });

  test('a prepared job has the points of the stream', async () => {
    const job = await prepareSampling(evaluator, ball, { count: 100, seed: 1 });
    job.update({ start: 50 });
    const expected = await positionsOf(evaluator, ball, { count: 100, seed: 1, start: 50 });
    expectClose((await job.read()).positions, expected, 0);
    if (evaluator === gpu)
      expectClose(new Float32Array(await runAndRead(gpu.device, job, job.buffers.positions)), expected, 0);
    job.destroy();
  });

  test('nothing to sample is an error, and no points is none', async () => {
    expect(await positionsOf(evaluator, modelOf(), { count: 0 })).toEqual([]);
    await expectRefusal(
      () => positionsOf(evaluator, simplex([0, 0], [1, 1], [2, 2]), { count: 1 }),
      'degenerate-geometry',
      /no area/,
    );
    await expectRefusal(
      () => positionsOf(evaluator, flat, { count: 1, dimension: 3 }),
      'invalid-argument',
      /dimension 3/,
    );
    await expectRefusal(() => positionsOf(evaluator, flat, { count: 1.5 }), 'invalid-argument', /count/);
    await expectRefusal(
      () => positionsOf(evaluator, flat, { count: 2, start: 2 ** 53 - 1 }),
      'limit-exceeded',
      /start \+ count/,
    );
  });
});

test('a density too spiky to follow is refused, not sampled unevenly', () =>
  expectRefusal(
    () => positionsOf(cpu, createPatches({ ...flat, weights: [1, 1, 1e9] }), { count: 1 }),
    'limit-exceeded',
    /too uneven/,
  ));

test.each(['random', 'low-discrepancy'])(
  'both back ends draw the same %s points, but for rounding',
  async (sequence) => {
    const options = { count: 300, seed: 2 ** 33 + 5, start: 2 ** 45, sequence };
    expectClose(await positionsOf(gpu, sphere(), options), await positionsOf(cpu, sphere(), options), 2e-6);
  },
);

test('a seed keeps the points that it has always had', async () => {
  const options = { count: 2, seed: 7, start: 1000 };
  expectClose(
    await positionsOf(cpu, ball, options),
    [-0.538767, -0.54401, 0.114304, -0.935905, -0.205449, -0.09018],
    1e-6,
  );
  expectClose(
    await positionsOf(cpu, ball, { ...options, dimension: 2 }),
    [-0.635483, -0.295968, -0.713049, -0.319602, 0.656962, -0.683288],
    1e-6,
  );
});
