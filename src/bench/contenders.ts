import type { Algorithm, EvaluateOptions, Evaluator } from 'bernstein-gpu';
import { loopedDeCasteljau } from './cpu-yardstick.js';
import { createYardstick } from './gpu-yardsticks.js';
import { timeInTurn, type Timing } from './timing.js';
import { checkValues, type Workload } from './workload.js';

/** One way to do a workload, ready to be timed. */
export interface Contender {
  /** Does the work `repeats` times. */
  run(): Promise<unknown> | unknown;
  repeats?: number;
  /** Returns the largest error of the last run, and throws on a wrong result. */
  check(): Promise<number> | number;
  destroy?(): void;
}

export interface Measurement {
  /** Seconds for the workload. */
  seconds: Timing;
  /** Millions of points a second, at the median. */
  rate: number;
  error: number;
}

/** Long enough that waiting for the device is a small part of it. */
const LEAST_SUBMISSION_SECONDS = 0.05;
const MOST_REPEATS = 256;

/** Times recorded work alone: it is repeated within one submission, and nothing is uploaded or read back. */
export async function repeatedOnDevice(
  device: GPUDevice,
  encode: (encoder: GPUCommandEncoder) => void,
): Promise<Pick<Contender, 'run' | 'repeats'>> {
  let repeats = 1;
  const run = async (): Promise<number> => {
    const start = performance.now();
    const encoder = device.createCommandEncoder();
    for (let i = 0; i < repeats; i++) encode(encoder);
    device.queue.submit([encoder.finish()]);
    await device.queue.onSubmittedWorkDone();
    return (performance.now() - start) / 1000;
  };
  await run();
  while (repeats < MOST_REPEATS && (await run()) < LEAST_SUBMISSION_SECONDS) repeats *= 2;
  return { run, repeats };
}

export async function kernel(
  gpu: Evaluator,
  workload: Workload,
  options: EvaluateOptions & { algorithm: Algorithm },
): Promise<Contender> {
  const job = await gpu.prepare(workload.patches, workload.where, options);
  return {
    ...(await repeatedOnDevice(gpu.device as GPUDevice, job.encode)),
    check: async () => checkValues(options.algorithm, workload, (await job.read()).values),
    destroy: job.destroy,
  };
}

export async function yardstick(gpu: Evaluator, workload: Workload, name: 'storeOnly' | 'looped'): Promise<Contender> {
  const device = gpu.device as GPUDevice;
  const { encode, read, destroy } = await createYardstick(device, name, workload);
  const check = async (): Promise<number> => {
    const values = await read();
    if (name === 'looped') return checkValues('looped de Casteljau', workload, values);
    if (values.every((value, i) => i % 3 === 0 || value === i % 3)) return 0;
    throw new Error('the store-only kernel left a gap');
  };
  return { ...(await repeatedOnDevice(device, encode)), check, destroy };
}

/** A whole `evaluate` call into a reused array: checks, conversion, upload, kernel and readback. */
export function endToEnd(evaluator: Evaluator, workload: Workload, options: EvaluateOptions): Contender {
  const out = new (evaluator.backend === 'gpu' ? Float32Array : Float64Array)(3 * workload.items);
  return {
    run: () => evaluator.evaluate(workload.patches, workload.where, { ...options, out }),
    check: () => checkValues(options.algorithm ?? 'the default', workload, out),
  };
}

export function cpuYardstick(workload: Workload): Contender {
  const values = new Float64Array(3 * workload.items);
  return {
    run: () => loopedDeCasteljau(workload, values),
    check: () => checkValues('looped de Casteljau', workload, values),
  };
}

/** Makes the contenders, times them in turn, checks their results outside the timer, and frees them. */
export async function compete(
  workload: Workload,
  makers: readonly (() => Contender | Promise<Contender>)[],
  rounds: number,
): Promise<Measurement[]> {
  const contenders: Contender[] = [];
  try {
    for (const make of makers) contenders.push(await make());
    const timings = await timeInTurn(
      contenders.map(({ run }) => run),
      rounds,
    );
    const measurements: Measurement[] = [];
    for (const [i, { check, repeats = 1 }] of contenders.entries()) {
      const { median, min, max } = timings[i];
      const seconds = { median: median / repeats, min: min / repeats, max: max / repeats };
      measurements.push({ seconds, rate: workload.items / seconds.median / 1e6, error: await check() });
    }
    return measurements;
  } finally {
    for (const contender of contenders) contender.destroy?.();
  }
}
