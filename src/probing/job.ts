import { checkOptions } from '../base/checks.js';
import { checkRunOptions, createCheckpoint, RUN_OPTIONS, type RunOptions } from '../base/progress.js';
import type { Engine } from '../evaluator/engine.js';
import { Lifetime } from '../evaluator/lifetime.js';
import { recordPass } from '../gpu/kernel.js';
import type { Resources } from '../gpu/resources.js';
import { byName } from '../model/fields.js';
import { toModel } from '../model/model.js';
import { toResult } from './answers.js';
import { answerOnCpu } from './cpu/answer.js';
import { answerOnGpu } from './gpu/answer.js';
import { GpuSearcher, type Batch } from './gpu/searcher.js';
import type { Queries } from './queries.js';
import { sameFieldsOf, type Setup } from './setup.js';
import type { HitsJob, ProbeJob } from './types.js';

/** The prepared form of any query. The setup's plan decides whether its answers are `Probed` or `Hits`. */
export async function createJob<Input>(
  engine: Engine,
  setup: Setup,
  first: Queries,
  check: (input: Input) => Queries,
  options: RunOptions,
): Promise<HitsJob<Input> & Omit<ProbeJob, 'update'>> {
  const { plan } = setup;
  const searcher = engine.backend === 'gpu' ? await GpuSearcher.create(await engine.gpu(), setup) : undefined;
  const answer = searcher ? answerOnGpu(searcher, setup) : answerOnCpu(engine.cpu.runner, setup);
  const lifetime = new Lifetime(engine);
  let queries = first;
  let resident: { resources: Resources; batch: Batch } | undefined;

  /** Made at the first use, since `read` streams any number of queries through smaller buffers. */
  const residentBatch = (member: string): Batch => {
    const ready = lifetime.onGpu(member, searcher);
    ready.context.check();
    if (resident) return resident.batch;
    const resources = ready.context.createResources();
    try {
      resident = { resources, batch: ready.createBatch(resources, queries.count) };
    } finally {
      if (!resident) resources.destroy();
    }
    resident.batch.load(queries, 0, queries.count);
    return resident.batch;
  };
  return {
    origin: plan.origin,
    get buffers() {
      const { sites, places, values, gradients } = residentBatch('buffers');
      const [distances, positions, normals] = places;
      return {
        sites,
        ...(places.length > 0 && { distances, positions, normals }),
        fields: byName(setup.fields, values),
        ...(setup.withGradients && { gradients: byName(setup.fields, gradients) }),
      } as HitsJob<Input>['buffers'];
    },
    update(next) {
      lifetime.check();
      queries = check(next);
      if (!resident || queries.count <= resident.batch.capacity) return resident?.batch.load(queries, 0, queries.count);
      resident.resources.destroy();
      resident = undefined;
    },
    updateFields(model) {
      lifetime.check();
      const fields = sameFieldsOf(toModel(model), setup);
      searcher?.updateFields(fields);
      setup.fields = fields;
    },
    encode(encoder) {
      const { waves, fields } = residentBatch('encode');
      const searches = waves.flatMap(({ start, search, publish }) => [start, ...search, publish]);
      recordPass(encoder, plan.kind, [...searches, ...fields]);
    },
    read: (given = {}) =>
      lifetime.run(async () => {
        checkOptions('options', given, RUN_OPTIONS);
        const run = { ...options, ...given };
        checkRunOptions(run);
        const answers = await answer(queries, createCheckpoint(run, lifetime.check));
        run.onProgress?.(1);
        return toResult(setup, answers) as Awaited<ReturnType<HitsJob<Input>['read']>>;
      }),
    destroy() {
      lifetime.end();
      resident?.resources.destroy();
      searcher?.resources.destroy();
    },
  };
}
