import { compileEvaluation, type Compiled } from '../gpu/evaluation/pipeline.js';
import { checkExtendedPrecision } from '../gpu/evaluation/self-test.js';
import { streamEvaluation } from '../gpu/evaluation/stream.js';
import type { GpuContext } from '../gpu/context.js';
import { alongDirection, cartesianGradients } from '../math/change-of-variables.js';
import { checkBarycentric } from '../math/barycentric.js';
import { createCheckpoint, type Checkpoint } from '../base/progress.js';
import { itemCountOf, type FloatArray } from '../math/request.js';
import { planOf } from '../math/schemes/table.js';
import type { Call } from './arguments.js';
import type { Engine } from './engine.js';
import { errorBoundsOf } from './error-bounds.js';
import { allocateOutputs, cannotOverflow, checkRange, checkResultsFinite } from './outputs.js';
import type { Evaluation } from './types.js';

export async function compileCall(
  engine: Engine,
  context: GpuContext,
  { request, arithmetic }: Call,
): Promise<Compiled> {
  if (arithmetic === 'extended') await checkExtendedPrecision(context, engine.tuning);
  return compileEvaluation(context, request, arithmetic === 'extended', engine.tuning);
}

/** Fills `outputs` on the evaluator's back end, and returns the points' reach. */
export async function evaluateInto(
  engine: Engine,
  call: Call,
  outputs: FloatArray[],
  checkpoint: Checkpoint,
): Promise<number> {
  const { request } = call;
  if (itemCountOf(request) === 0) {
    checkBarycentric('points', request.points, request.plan.dimension);
    return 1;
  }
  if (call.arithmetic === 'double') return engine.cpu.evaluate(request, outputs as Float64Array[], checkpoint);
  const context = await engine.gpu();
  return streamEvaluation(context, await compileCall(engine, context, call), request, outputs, checkpoint);
}

/** The results by order, all finite. */
async function compute(engine: Engine, call: Call, checkpoint: Checkpoint): Promise<FloatArray[]> {
  checkRange(call);
  const outputs = allocateOutputs(call);
  const reach = await evaluateInto(engine, call, outputs, checkpoint);
  if (!cannotOverflow(call, reach)) checkResultsFinite(call, outputs);
  return outputs;
}

/** Adds to the results what the options ask for on top of them, and reports the end of the call. */
export async function complete(
  engine: Engine,
  call: Call,
  [values, ...derivatives]: FloatArray[],
): Promise<Evaluation> {
  const { request, options } = call;
  const { direction, geometry } = options;
  const { dimension, components } = request.patches;
  const quietly = createCheckpoint({ signal: options.signal }, engine.checkAlive);
  const result: Evaluation = { values, derivatives, algorithm: request.plan.algorithm };
  if (direction)
    result.directional = derivatives.map((partials, r) => alongDirection(partials, r + 1, direction, components));
  if (geometry) {
    const shape = { ...request, patches: geometry, plan: planOf(request.plan.algorithm, geometry, 1) };
    const [, tangents] = await compute(engine, { ...call, request: shape, options: {} }, quietly);
    result.gradients = cartesianGradients(derivatives[0], tangents, {
      dimension,
      components,
      axes: geometry.components,
    });
  }
  if (options.errorBounds) result.errorBounds = await errorBoundsOf(engine.cpu, call, values, quietly);
  engine.checkAlive();
  options.onProgress?.(1);
  return result;
}

export async function evaluate(engine: Engine, call: Call): Promise<Evaluation> {
  return complete(engine, call, await compute(engine, call, createCheckpoint(call.options, engine.checkAlive)));
}
