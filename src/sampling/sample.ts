import { engineOf } from '../evaluator/engine.js';
import { Lifetime } from '../evaluator/lifetime.js';
import type { Evaluator } from '../evaluator/types.js';
import { recordPass } from '../gpu/kernel.js';
import { checkOptions } from '../base/checks.js';
import type { Patches } from '../math/patches.js';
import { createCheckpoint } from '../base/progress.js';
import { byName } from '../model/fields.js';
import { copyModel, toModel, type Model } from '../model/model.js';
import { joinChunks } from './chunks.js';
import { CpuSampler } from './cpu-sampler.js';
import { GpuSampler, type Batch } from './gpu-sampler.js';
import { checkRange, checkSampleOptions, setUp } from './setup.js';
import { streamChunks } from './stream.js';
import type { SampleChunk, SampleOptions, SamplingJob } from './types.js';

/**
 * Points on or in a model, a chunk at a time. Each chunk is the caller's to keep; leaving the loop frees the job. The
 * model's arrays must not change until then.
 */
export async function* sample(
  evaluator: Evaluator,
  model: Model | Patches,
  options: SampleOptions,
): AsyncGenerator<SampleChunk, void, void> {
  const engine = engineOf(evaluator);
  const range = checkSampleOptions(options);
  const setup = await setUp(engine, toModel(model), options);
  if (range.count === 0) return options.onProgress?.(1);
  const onGpu = engine.backend === 'gpu' ? await GpuSampler.create(await engine.gpu(), setup) : undefined;
  try {
    yield* streamChunks(
      onGpu ?? new CpuSampler(engine.cpu.runner, setup),
      setup,
      range,
      createCheckpoint(options, engine.checkAlive),
    );
  } finally {
    onGpu?.resources.destroy();
  }
}

/** The points of `sample`, left in buffers on the GPU for drawing. */
export async function prepareSampling(
  evaluator: Evaluator,
  model: Model | Patches,
  options: SampleOptions,
): Promise<SamplingJob> {
  const engine = engineOf(evaluator);
  let range = checkSampleOptions(options);
  const setup = await setUp(engine, engine.backend === 'gpu' ? toModel(model) : copyModel(toModel(model)), options);
  const onGpu = engine.backend === 'gpu' ? await GpuSampler.create(await engine.gpu(), setup, true) : undefined;
  const sampler = onGpu ?? new CpuSampler(engine.cpu.runner, setup);
  let batch: Batch | undefined;
  try {
    batch = await onGpu?.context.guard(() => onGpu.createBatch(onGpu.resources, range.count));
  } catch (error) {
    onGpu?.resources.destroy();
    throw error;
  }
  batch?.select(range);
  options.onProgress?.(1);
  const lifetime = new Lifetime(engine);
  return {
    origin: [...setup.origin],
    get buffers() {
      const { positions, normals, sites, values } = lifetime.onGpu('buffers', batch);
      return { positions, ...(normals && { normals }), sites, fields: byName(setup.fields, values) };
    },
    update(next) {
      lifetime.check();
      checkOptions('range', next, ['seed', 'start']);
      range = checkRange({ count: range.count, seed: next.seed ?? range.seed, start: next.start ?? range.start });
      batch?.select(range);
    },
    encode(encoder) {
      const { dispatches } = lifetime.onGpu('encode', batch);
      onGpu?.context.check();
      recordPass(encoder, 'sample', dispatches);
    },
    read: () =>
      lifetime.run(() =>
        joinChunks(setup, range, streamChunks(sampler, setup, range, createCheckpoint({}, lifetime.check))),
      ),
    destroy() {
      lifetime.end();
      onGpu?.resources.destroy();
    },
  };
}
