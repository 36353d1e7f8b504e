import { ResidentEvaluation } from '../gpu/evaluation/resident.js';
import { isGpuBuffer } from '../gpu/resources.js';
import { checkChoice, checkOptions } from '../base/checks.js';
import { checkBarycentric } from '../math/barycentric.js';
import { BernsteinError } from '../base/errors.js';
import { checkSameShape, copyPatches } from '../math/patches.js';
import { checkRunOptions, createCheckpoint, RUN_OPTIONS, throwIfAborted } from '../base/progress.js';
import { itemCountOf } from '../math/request.js';
import type { Call } from './arguments.js';
import type { Engine } from './engine.js';
import { compileCall, complete, evaluate } from './evaluate.js';
import { Lifetime } from './lifetime.js';
import { allocateOutputs, cannotOverflow, checkRange, checkResultsFinite } from './outputs.js';
import type { EvaluationJob } from './types.js';

const SOURCE_FORMS = ['bernstein', 'mbb'] as const;

/** A job outlives the call that made it, so it keeps its own copy of the input. */
function withCopies({ request, options, arithmetic }: Call): Call {
  const { patches, points, patchIds } = request;
  const { geometry, direction } = options;
  return {
    request: { ...request, patches: copyPatches(patches), points: points.slice(), patchIds: patchIds?.slice() },
    options: { ...options, geometry: geometry && copyPatches(geometry), direction: direction && Array.from(direction) },
    arithmetic,
  };
}

export async function prepare(engine: Engine, given: Call): Promise<EvaluationJob> {
  let call = withCopies(given);
  checkRange(call);
  let resident: ResidentEvaluation | undefined;
  if (engine.backend === 'cpu' || itemCountOf(call.request) === 0) {
    checkBarycentric('points', call.request.points, call.request.plan.dimension);
  }
  if (engine.backend === 'gpu') {
    const context = await engine.gpu();
    const compiled = await compileCall(engine, context, call);
    throwIfAborted(call.options.signal);
    resident = await ResidentEvaluation.create(context, compiled, call.request);
  }
  const lifetime = new Lifetime(engine);
  let following = false;
  return {
    get buffers() {
      const [values, ...derivatives] = lifetime.onGpu('buffers', resident).results;
      return { values, derivatives };
    },
    update(source, options = {}) {
      lifetime.check();
      checkOptions('options', options, ['form']);
      const forms = isGpuBuffer(source) && !call.request.patches.weights ? SOURCE_FORMS : SOURCE_FORMS.slice(0, 1);
      const form = checkChoice('form', options.form ?? 'bernstein', forms);
      if (isGpuBuffer(source)) {
        if (call.options.errorBounds) {
          throw new BernsteinError('unsupported', 'update: error bounds need the coefficients on the host');
        }
        lifetime.onGpu('update from a GPUBuffer', resident).follow(source, form);
      } else {
        checkSameShape('update', source, call.request.patches);
        const next = { ...call, request: { ...call.request, patches: copyPatches(source) } };
        checkRange(next);
        resident?.update(next.request.patches);
        call = next;
      }
      following = isGpuBuffer(source);
    },
    encode: (encoder) => lifetime.onGpu('encode', resident).encode(encoder),
    read: (options = {}) =>
      lifetime.run(async () => {
        checkOptions('options', options, RUN_OPTIONS);
        const run = { ...call, options: { ...call.options, ...options } };
        checkRunOptions(run.options);
        if (!resident) return evaluate(engine, run);
        const unknown = following;
        const outputs = allocateOutputs(run);
        await resident.read(outputs, createCheckpoint(run.options, lifetime.check));
        if (unknown || !cannotOverflow(run, resident.reach)) checkResultsFinite(run, outputs);
        return complete(engine, run, outputs);
      }),
    destroy() {
      lifetime.end();
      resident?.destroy();
    },
  };
}
