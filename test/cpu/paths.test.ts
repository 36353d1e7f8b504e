import { createHook } from 'node:async_hooks';
import { afterEach, expect, test, vi } from 'vitest';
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
    const [dimension, pointCount] = [1 + pick(4), [1, 3, 1023, 1025][pick(4)]];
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
      patches: randomPatches(seededRandom(1), { dimension: 1, degree: 0, components: 1 }),
      points: new Float64Array(2 * count),
      outputs: [new Float64Array(count)],
    });
  run(100);
  expect(runner.workspace).toBeUndefined();
  run(5000);
  expect(runner.workspace).toBeDefined();
});

test('workers take part of a large job, give the same bits, report a bad point, and end at destroy', async () => {
  const workers = [];
  const hook = createHook({
    init: (_, type, __, resource) => void (type === 'WORKER' && workers.push(resource)),
  }).enable();
  const [one, two] = await Promise.all([1, 2].map((threads) => createEvaluator({ backend: 'cpu', threads })));
  const random = seededRandom(7);
  const patches = randomPatches(random, { dimension: 2, degree: 9, count: 5 });
  await two.evaluate(patches, { grid: 40 });
  expect(workers).toHaveLength(0);

  const replies = [];
  process.once('worker', (worker) => worker.on('message', (reply) => replies.push(reply ?? worker)));
  const points = randomPoints(random, 2, 400_000);
  const patchIds = Uint32Array.from({ length: 400_000 }, () => 5 * random());
  await two.evaluate(patches, { points });
  await vi.waitFor(() => expect(replies).not.toHaveLength(0), 30_000);
  for (const where of [{ points }, { points, patchIds }, { grid: 900 }]) {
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

afterEach(() => void vi.unstubAllGlobals());

test.each(['cannot start', 'never greets', 'falls silent'])(
  'where a worker %s, the calling thread does the work',
  async (fault) => {
    let [tasks, ended] = [0, 0];
    vi.stubGlobal(
      'Worker',
      class {
        constructor() {
          if (fault === 'cannot start') throw new Error('forbidden');
          if (fault === 'falls silent') setTimeout(() => this.onmessage({ data: null }));
        }
        postMessage = () => tasks++;
        terminate = () => ended++;
      },
    );
    const evaluator = await createEvaluator({ backend: 'cpu', threads: 2 });
    const patches = randomPatches(seededRandom(1), { dimension: 2, degree: 9 });
    patches.coefficients.fill(1);
    do
      expectClose(
        (await evaluator.evaluate(patches, { grid: 1000 }, { algorithm: 'horner' })).values,
        new Float64Array(3 * 501501).fill(1),
        1e-14,
      );
    while (fault === 'falls silent' && tasks === 0);
    expect(ended).toBe(fault === 'falls silent' ? 1 : 0);
    evaluator.destroy();
    await expectRefusal(() => evaluator.evaluate(patches, { grid: 1 }), 'destroyed', /evaluator/);
  },
);
