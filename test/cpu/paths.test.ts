import { createHook } from 'node:async_hooks';
import { expect, test } from 'vitest';
import { createEvaluator } from 'bernstein-gpu';
import { Runner } from '../../src/cpu/runner.js';
import { expectClose, expectRefusal } from '../support/oracle.js';
import { randomPatches, randomPoints, seededRandom } from '../support/random.js';

test('WebAssembly and plain JavaScript give the same bits', async () => {
  const [fast, plain] = await Promise.all(
    [true, false].map((webAssembly) => createEvaluator({ backend: 'cpu', tuning: { webAssembly } })),
  );
  const random = seededRandom(6);
  const pick = (count) => Math.floor(random() * count);
  for (let trial = 0; trial < 40; trial++) {
    const [dimension, pointCount] = [1 + pick(4), [1, 3, 511, 1025][pick(4)]];
    const count = Math.ceil(4200 / pointCount);
    const patches = randomPatches(random, {
      dimension,
      degree: pick(4),
      components: 1 + pick(6),
      count,
      rational: trial % 3 === 0,
    });
    const patchIds = trial % 4 === 0 ? Array.from({ length: 4201 }, () => pick(count)) : undefined;
    const where = { points: randomPoints(random, dimension, patchIds?.length ?? pointCount), patchIds };
    const options = { algorithm: ['vs', 'de-casteljau', 'horner', 'taylor'][pick(4)], derivatives: pick(3) };
    const [a, b] = [await fast.evaluate(patches, where, options), await plain.evaluate(patches, where, options)];
    [a.values, ...a.derivatives].forEach((array, order) => expectClose(array, [b.values, ...b.derivatives][order], 0));
  }
});

test('WebAssembly starts for a large slice, and not for a small one', () => {
  const packing = {
    plan: { algorithm: 'horner', dimension: 1, degree: 0, order: 0 },
    components: 1,
    rational: false,
    width: 1,
    lanes: 1,
    groups: 1,
    rows: 2,
  };
  const runner = new Runner();
  const run = (count) =>
    runner.run(packing, {
      table: Float64Array.of(1, 1),
      points: new Float64Array(2 * count),
      outputs: [new Float64Array(count)],
    });
  run(100);
  expect(runner.workspace).toBeUndefined();
  run(5000);
  expect(runner.workspace).toBeDefined();
});

test('workers take part of a large job, give the same bits, report a bad point, and end at destroy', async () => {
  // Workers load the built package.
  const built = await import('../../dist/index.js');
  const workers = [];
  const hook = createHook({
    init: (_, type, __, resource) => void (type === 'WORKER' && workers.push(resource)),
  }).enable();
  const [one, two] = await Promise.all([1, 2].map((threads) => built.createEvaluator({ backend: 'cpu', threads })));
  const random = seededRandom(7);
  const patches = randomPatches(random, { dimension: 2, degree: 9, count: 5 });
  await two.evaluate(patches, { grid: 40 });
  expect(workers).toHaveLength(0);

  const replies = [];
  process.once(
    'worker',
    (worker) => replies.push(worker) && worker.on('message', (reply) => reply && replies.push(reply)),
  );
  const points = randomPoints(random, 2, 400_000);
  const patchIds = Uint32Array.from({ length: 400_000 }, () => 5 * random());
  for (const where of [{ points }, { points, patchIds }, { points }]) {
    expectClose((await two.evaluate(patches, where)).values, (await one.evaluate(patches, where)).values, 0);
  }
  hook.disable();
  expect(workers).toHaveLength(1);
  expect(replies.length).toBeGreaterThan(1);
  points[4] = NaN;
  await expect(two.evaluate(patches, { points })).rejects.toThrow('points[4]');
  const ended = new Promise((resolve) => replies[0].once('exit', resolve));
  two.destroy();
  await ended;
});

test('where no worker can start, the calling thread does the work', async () => {
  // Node cannot load the worker from the TypeScript source.
  const evaluator = await createEvaluator({ backend: 'cpu', threads: 2 });
  const patches = randomPatches(seededRandom(1), { dimension: 2, degree: 9 });
  patches.coefficients.fill(1);
  expectClose((await evaluator.evaluate(patches, { grid: 1000 })).values, new Float64Array(3 * 501501).fill(1), 1e-14);
  evaluator.destroy();
  await expectRefusal(() => evaluator.evaluate(patches, { grid: 1 }), 'destroyed', /evaluator/);
});
