import shader from '../../shaders/sampling/reduce.wgsl';
import { engineOf, type Engine } from '../evaluator/engine.js';
import type { Evaluator } from '../evaluator/types.js';
import type { GpuContext } from '../gpu/context.js';
import { Dispatch, recordPass } from '../gpu/kernel.js';
import { Readback } from '../gpu/readback.js';
import { packStruct } from '../gpu/shader.js';
import { Usage } from '../gpu/usage.js';
import { patchMeasures } from '../math/algebra/patch-measures.js';
import { checkInteger, checkOptions } from '../base/checks.js';
import { invalidArgument } from '../base/errors.js';
import type { Patches } from '../math/patches.js';
import { checkRunOptions, createCheckpoint, type Checkpoint } from '../base/progress.js';
import { toModel, type Model } from '../model/model.js';
import { splitRange } from './chunks.js';
import { CpuSampler } from './cpu-sampler.js';
import { sumOf } from './envelope.js';
import { GpuSampler } from './gpu-sampler.js';
import { checkRange, SAMPLING_KEYS, setUp, type Range, type Setup } from './setup.js';
import { streamChunks } from './stream.js';
import type { FieldSummary, ReduceOptions } from './types.js';

/** Takes in `count` values of a component, by their least, their most and their mean. */
type Tally = (component: number, least: number, most: number, mean: number, count: number) => void;

/** The values that one thread sums up in f32; the host adds the threads' sums in f64. */
const VALUES_A_THREAD = 128;

async function reduceOnGpu(
  context: GpuContext,
  setup: Setup,
  range: Range,
  tally: Tally,
  checkpoint: Checkpoint,
): Promise<void> {
  const kernel = await context.kernel(shader);
  const sampler = await GpuSampler.create(context, setup);
  const { resources } = sampler;
  try {
    const [{ components }] = setup.fields;
    const size = Math.min(sampler.mostPoints, range.count);
    const rows = Math.ceil(size / VALUES_A_THREAD);
    const threads = rows * components;
    const { batch, partials, dispatches } = await context.guard(() => {
      const batch = sampler.createBatch(resources, size);
      const partials = resources.storage('the sums', 16 * threads, Usage.COPY_SRC);
      const reduction = resources.upload(
        'the sums',
        packStruct(shader.structs.Reduction, { threads, components }),
        Usage.UNIFORM,
      );
      const buffers = { reduction, partials, siteCount: batch.siteCount, values: batch.values[0] };
      return { batch, partials, dispatches: [...batch.dispatches, new Dispatch(kernel, buffers, threads)] };
    });
    const readback = new Readback(context, resources);
    let previous = async (): Promise<void> => {};
    for (const part of splitRange(range, size)) {
      const sums = new Float32Array(4 * components * Math.min(rows, part.count));
      const { done } = await readback.submit((encoder) => {
        batch.select(part);
        recordPass(encoder, 'reduce', dispatches);
        return [{ source: partials, target: sums }];
      });
      await previous();
      previous = async () => {
        await done;
        for (let thread = 0; 4 * thread < sums.length; thread++) {
          const [least, most, first, rest] = sums.subarray(4 * thread);
          tally(
            thread % components,
            least,
            most,
            first + rest,
            Math.ceil((part.count - Math.floor(thread / components)) / rows),
          );
        }
        await checkpoint((part.start + part.count - range.start) / range.count);
      };
    }
    await previous();
  } finally {
    resources.destroy();
  }
}

async function reduceOnCpu(
  engine: Engine,
  setup: Setup,
  range: Range,
  tally: Tally,
  checkpoint: Checkpoint,
): Promise<void> {
  const [{ name, components }] = setup.fields;
  for await (const { fields } of streamChunks(new CpuSampler(engine.cpu.runner, setup), setup, range, checkpoint)) {
    fields[name].forEach((value, i) => tally(i % components, value, value, value, 1));
  }
}

/** The least, most, mean and integral of a field, from uniform points that are never read back. */
export async function reduceField(
  evaluator: Evaluator,
  model: Model | Patches,
  options: ReduceOptions,
): Promise<FieldSummary> {
  const engine = engineOf(evaluator);
  checkOptions('options', options, [...SAMPLING_KEYS, 'field']);
  checkRunOptions(options);
  const range = checkRange({ ...options, count: checkInteger('count', options.count, 1) });
  const setup = await setUp(engine, toModel(model), { ...options, fields: [options.field], normals: false });
  const [{ name, components, parts }] = setup.fields;
  if (parts.some(({ patches }) => !patches)) throw invalidArgument('field', 'one that every sampled cell has', name);
  const [min, max, mean] = [Infinity, -Infinity, 0].map((start) => new Array<number>(components).fill(start));
  const tally: Tally = (c, least, most, own, count) => {
    min[c] = Math.min(min[c], least);
    max[c] = Math.max(max[c], most);
    mean[c] += (own * count) / range.count;
  };
  const checkpoint = createCheckpoint(options, engine.checkAlive);
  if (engine.backend === 'gpu') await reduceOnGpu(await engine.gpu(), setup, range, tally, checkpoint);
  else await reduceOnCpu(engine, setup, range, tally, checkpoint);
  const measure = setup.targets.reduce((sum, { shapes }) => sum + sumOf(patchMeasures(shapes)), 0);
  return { min, max, mean, integral: mean.map((value) => value * measure), measure };
}
