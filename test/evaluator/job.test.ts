import { describe, expect, test } from 'vitest';
import { coefficientsIn, createPatches } from 'bernstein-gpu';
import { runAndRead, uploadFloats, watchBuffers } from '../support/buffers.js';
import { bothBackends, epsilonOf } from '../support/evaluators.js';
import { expectClose, expectRefusal } from '../support/oracle.js';
import { randomPatches, seededRandom } from '../support/random.js';

const { cpu, gpu, each } = await bothBackends();
const random = seededRandom(3);
const shape = { dimension: 2, degree: 4, count: 7 };

describe.each(each)('a job on the %s', (_, evaluator) => {
  test('follows updates, keeps its own copy, and ends at destroy', async () => {
    const [first, second] = [randomPatches(random, shape), randomPatches(random, shape)];
    const expected = [await cpu.evaluate(first, { grid: 5 }), await cpu.evaluate(second, { grid: 5 })];
    const job = await evaluator.prepare(first, { grid: 5 });
    first.coefficients.fill(0);
    expectClose((await job.read()).values, expected[0].values, 20 * epsilonOf(evaluator));
    job.update(second);
    await expectRefusal(
      () => job.update(randomPatches(random, { ...shape, count: 6 })),
      'invalid-argument',
      /count: expected 7/,
    );
    expectClose((await job.read()).values, expected[1].values, 20 * epsilonOf(evaluator));
    job.destroy();
    job.destroy();
    await expectRefusal(() => job.read(), 'destroyed', /job/);
  });

  test('may be empty', async () => {
    const job = await evaluator.prepare(randomPatches(random, shape), { points: [] });
    expect((await job.read()).values).toHaveLength(0);
  });
});

test('on the CPU there is nothing to encode', async () => {
  const job = await cpu.prepare(randomPatches(random, shape), { grid: 1 });
  await expectRefusal(() => job.buffers, 'unsupported', /needs the GPU/);
});

test("encode fills the job's buffers from the caller's encoder, and makes no new ones", async () => {
  const patches = randomPatches(random, shape);
  const expected = await cpu.evaluate(patches, { grid: 6 }, { derivatives: 1 });
  const job = await gpu.prepare(patches, { grid: 6 }, { derivatives: 1 });
  expect(job.buffers.values.usage).toBe(0x80 | 0x20 | 0x4);
  expect(
    new Float32Array(await runAndRead(gpu.device, { encode() {} }, job.buffers.values)).every((x) => x === 0),
  ).toBe(true);
  expectClose(new Float32Array(await runAndRead(gpu.device, job, job.buffers.values)), expected.values, 3e-6);
  expectClose(
    new Float32Array(await runAndRead(gpu.device, job, job.buffers.derivatives[0])),
    expected.derivatives[0],
    3e-5,
  );
  const watch = watchBuffers(gpu.device);
  job.update(patches);
  job.encode(gpu.device.createCommandEncoder());
  watch.stop();
  expect(watch.made).toBe(0);
});

test.each([
  ['vs', false, 3],
  ['vs', true, 3],
  ['taylor', false, 5],
  ['de-casteljau', true, 4],
])(
  'coefficients in a GPUBuffer are converted on the GPU for %s (rational: %s)',
  async (algorithm, rational, components) => {
    const first = randomPatches(random, { ...shape, rational, components });
    const second = createPatches({ ...first, coefficients: first.coefficients.map(() => 1e20 * (random() - 0.5)) });
    const expected = await cpu.evaluate(second, { grid: 5 }, { derivatives: 1 });
    const job = await gpu.prepare(first, { grid: 5 }, { algorithm, derivatives: 1 });
    const buffer = uploadFloats(gpu.device, first.coefficients);
    job.update(buffer);
    gpu.device.queue.writeBuffer(buffer, 0, new Float32Array(second.coefficients));
    const { values, derivatives } = await job.read();
    expectClose(values, expected.values, 1e15);
    expectClose(derivatives[0], expected.derivatives[0], 1e16);
    await expectRefusal(() => job.update(uploadFloats(gpu.device, [1])), 'invalid-argument', /a buffer of at least/);
  },
);

test('MBB coefficients in a GPUBuffer are taken as they are', async () => {
  const [first, second] = [randomPatches(random, shape), randomPatches(random, shape)];
  const job = await gpu.prepare(first, { grid: 5 }, { derivatives: 1 });
  job.update(uploadFloats(gpu.device, coefficientsIn(second, 'mbb')), { form: 'mbb' });
  expectClose(
    (await job.read()).derivatives[0],
    (await cpu.evaluate(second, { grid: 5 }, { derivatives: 1 })).derivatives[0],
    3e-5,
  );
});
