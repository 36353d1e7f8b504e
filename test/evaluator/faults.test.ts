import { execFileSync } from 'node:child_process';
import { describe, expect, test } from 'vitest';
import {
  createEvaluator,
  prepareProbe,
  prepareSampling,
  prepareTessellation,
  probe,
  sample,
  tessellate,
} from 'bernstein-gpu';
import { GpuContext } from '../../src/gpu/context.js';
import { simplex } from '../math/algebra/support.js';
import { watchBuffers } from '../support/buffers.js';
import { bothBackends } from '../support/evaluators.js';
import { expectClose, expectRefusal } from '../support/oracle.js';
import { randomPatches, randomPoints, seededRandom } from '../support/random.js';
import { fixture } from '../support/shapes.js';

const { cpu, gpu, each } = await bothBackends();
const line = simplex([0], [2]);
const heavy = randomPatches(seededRandom(1), { dimension: 2, degree: 9, count: 4000 });
const ball = await fixture('ball.msh');

describe.each(each)('on the %s', (backend, evaluator) => {
  test('concurrent calls do not mix, and change no input', async () => {
    const random = seededRandom(2);
    const calls = Array.from({ length: 8 }, (_, i) => [
      randomPatches(random, { dimension: 2, degree: 2 + (i % 2), count: 3 }),
      { points: randomPoints(random, 2, 40000) },
    ]);
    const before = structuredClone(calls);
    const together = await Promise.all(calls.map((call) => evaluator.evaluate(...call)));
    for (const [i, [patches, where]] of calls.entries()) {
      expectClose(together[i].values, (await evaluator.evaluate(patches, where)).values, 0);
      expectClose(where.points, before[i][1].points, 0);
      expectClose(patches.coefficients, before[i][0].coefficients, 0);
    }
  });

  test('a long job reports progress, and can be cancelled between its parts', async () => {
    const controller = new AbortController();
    const fractions = [];
    const onProgress = (fraction) => fractions.push(fraction) && fraction > 0 && controller.abort();
    await expectRefusal(
      () => evaluator.evaluate(heavy, { grid: 44 }, { signal: controller.signal, onProgress }),
      'aborted',
      /cancelled/,
    );
    expect(Math.max(...fractions)).toBeLessThan(0.5);
    await evaluator.evaluate(line, { grid: 2 }, { onProgress });
    expect(fractions.at(-1)).toBe(1);
  });

  test('destroy rejects pending and later calls', async () => {
    const own = await createEvaluator({ backend });
    const job = await own.prepare(line, { grid: 1 });
    await expectRefusal(
      () => own.evaluate(heavy, { grid: 44 }, { onProgress: (fraction) => fraction > 0 && own.destroy() }),
      'destroyed',
      /evaluator/,
    );
    for (const use of [
      () => own.evaluate(line, { grid: 1 }),
      () => job.read(),
      () => tessellate(own, ball, { level: 1 }),
    ]) {
      await expectRefusal(use, 'destroyed', /evaluator/);
    }
  });
});

test('a lost device rejects what is pending; an owner gets a new one, and a borrower does not', async () => {
  const owner = await createEvaluator({ backend: 'gpu' });
  const { device } = owner;
  const borrower = await createEvaluator({ device });
  const job = await owner.prepare(line, { grid: 2 });
  await expectRefusal(
    () => owner.evaluate(heavy, { grid: 44 }, { onProgress: (fraction) => fraction > 0 && device.destroy() }),
    'device-lost',
    /lost/,
  );
  await expectRefusal(() => job.read(), 'device-lost', /lost/);
  await expectRefusal(() => borrower.evaluate(line, { grid: 2 }), 'device-lost', /lost/);
  expect([...(await owner.evaluate(line, { grid: 2 })).values]).toEqual([0, 1, 2]);
  expect(owner.device).not.toBe(device);
  owner.destroy();
});

test('a validation error rejects, and the evaluator goes on', async () => {
  const job = await gpu.prepare(line, { grid: 2 });
  job.buffers.values.destroy();
  await expectRefusal(() => job.read(), 'gpu-error', /destroyed/);
  expect([...(await gpu.evaluate(line, { grid: 2 })).values]).toEqual([0, 1, 2]);
});

test('a device that runs out of memory rejects', async () => {
  const { device } = gpu;
  // Within the limits, and larger than any memory.
  const size = [
    device.limits.maxTextureDimension2D,
    device.limits.maxTextureDimension2D,
    device.limits.maxTextureArrayLayers,
  ];
  const allocate = () => device.createTexture({ size, format: 'rgba32float', usage: 0x4 });
  await expectRefusal(() => new GpuContext(device).guard(allocate), 'out-of-memory', /out of memory/);
});

test('no buffer is left after 1,000 rounds, nor after any job, and a borrowed device lives on', async () => {
  const watch = watchBuffers(gpu.device);
  for (let round = 0; round < 1000; round++) {
    const own = await createEvaluator({ device: gpu.device });
    await (round % 2 ? own.evaluate(line, { grid: 2 }) : (await own.prepare(line, { grid: 2 })).read());
    own.destroy();
  }
  await probe(gpu, ball, [0, 0, 0]);
  for await (const chunk of sample(gpu, ball, { count: 1e7 })) if (chunk.start === 0) break;
  for (const job of [
    await prepareTessellation(gpu, ball, { level: 2, maxTriangles: 1000 }),
    await prepareSampling(gpu, ball, { count: 9 }),
    await prepareProbe(gpu, ball, [0, 0, 0]),
  ]) {
    job.encode(gpu.device.createCommandEncoder());
    await job.read();
    job.destroy();
  }
  watch.stop();
  expect(watch.made).toBeGreaterThan(4000);
  expect(watch.live.size).toBe(0);
  expectClose((await gpu.evaluate(line, { grid: 2 })).values, (await cpu.evaluate(line, { grid: 2 })).values, 0);
});

test.each(['destroy', 'forget'])(
  'Node exits by itself when evaluators that had a device and workers are left to %s',
  (end) => {
    const script = `
    import { createEvaluator, createPatches } from './dist/index.js';
    const patches = createPatches({ dimension: 2, degree: 9, components: 3, coefficients: new Float64Array(165).fill(2) });
    for (const [backend, grid] of [['gpu', 4], ['cpu', 1500], ['gpu', 4]]) {
      const evaluator = await createEvaluator({ backend, threads: 2 });
      console.log((await evaluator.evaluate(patches, { grid })).values.at(-1));
      if (${end === 'destroy'}) evaluator.destroy();
    }`;
    const output = execFileSync(process.execPath, ['--input-type=module', '-e', script], {
      encoding: 'utf8',
      timeout: 60_000,
    });
    expect(output).toBe('2\n2\n2\n');
  },
);
