import { engineOf } from '../evaluator/engine.js';
import { Lifetime } from '../evaluator/lifetime.js';
import type { Evaluator } from '../evaluator/types.js';
import { recordPass } from '../gpu/kernel.js';
import type { Resources } from '../gpu/resources.js';
import { checkOptions } from '../base/checks.js';
import type { Patches } from '../math/patches.js';
import { checkRunOptions, createCheckpoint, RUN_OPTIONS } from '../base/progress.js';
import { byName } from '../model/fields.js';
import type { Model } from '../model/model.js';
import { answerOnCpu, answerOnGpu } from './answer.js';
import { GpuProber, type Batch } from './gpu-prober.js';
import { checkQueries, setUp } from './setup.js';
import type { Probed, ProbeJob, ProbeOptions } from './types.js';

/** Builds the hierarchy once, for many probes of one model. */
export async function prepareProbe(
  evaluator: Evaluator,
  model: Model | Patches,
  xyz: ArrayLike<number> = [],
  options: ProbeOptions = {},
): Promise<ProbeJob> {
  const engine = engineOf(evaluator);
  let queries = checkQueries(xyz);
  const setup = setUp(model, options);
  const prober = engine.backend === 'gpu' ? await GpuProber.create(await engine.gpu(), setup) : undefined;
  const answer = prober ? answerOnGpu(prober, setup) : answerOnCpu(engine.cpu.runner, setup);
  const lifetime = new Lifetime(engine);
  let resident: { resources: Resources; batch: Batch } | undefined;

  /** Made at the first use, since `read` streams any number of points through smaller buffers. */
  const residentBatch = (member: string): Batch => {
    const ready = lifetime.onGpu(member, prober);
    ready.context.check();
    if (resident) return resident.batch;
    const resources = ready.context.createResources();
    try {
      resident = { resources, batch: ready.createBatch(resources, queries.length / 3) };
    } finally {
      if (!resident) resources.destroy();
    }
    resident.batch.load(queries);
    return resident.batch;
  };
  return {
    get buffers() {
      const { sites, values, gradients } = residentBatch('buffers');
      return {
        sites,
        fields: byName(setup.fields, values),
        ...(setup.withGradients && { gradients: byName(setup.fields, gradients) }),
      };
    },
    update(next) {
      lifetime.check();
      queries = checkQueries(next);
      if (!resident || queries.length <= 3 * resident.batch.capacity) return resident?.batch.load(queries);
      resident.resources.destroy();
      resident = undefined;
    },
    encode: (encoder) => recordPass(encoder, 'probe', residentBatch('encode').dispatches),
    read: (given = {}) =>
      lifetime.run(async () => {
        checkOptions('options', given, RUN_OPTIONS);
        const run = { ...options, ...given };
        checkRunOptions(run);
        const probed = await answer(queries, createCheckpoint(run, lifetime.check));
        run.onProgress?.(1);
        return probed;
      }),
    destroy() {
      lifetime.end();
      resident?.resources.destroy();
      prober?.resources.destroy();
    },
  };
}

/** The cell, the barycentric coordinates and the fields at physical points, in tetrahedra or in triangles of one plane. */
export async function probe(
  evaluator: Evaluator,
  model: Model | Patches,
  xyz: ArrayLike<number>,
  options: ProbeOptions = {},
): Promise<Probed> {
  const job = await prepareProbe(evaluator, model, xyz ?? null, options);
  return job.read().finally(job.destroy);
}
