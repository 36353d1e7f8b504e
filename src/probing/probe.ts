import { checkFlag, checkOptions, checkPositive } from '../base/checks.js';
import { checkRunOptions, RUN_OPTIONS } from '../base/progress.js';
import { engineOf } from '../evaluator/engine.js';
import type { Evaluator } from '../evaluator/types.js';
import type { Patches } from '../math/patches.js';
import { copyModel, toModel, type Model } from '../model/model.js';
import { createJob } from './job.js';
import { planProbe } from './plan.js';
import { checkPoints } from './queries.js';
import { setUp } from './setup.js';
import type { Probed, ProbeJob, ProbeOptions } from './types.js';

/** `keeps` tells whether the job outlives the call, and so needs a model of its own. */
async function createProbe(
  evaluator: Evaluator,
  input: Model | Patches,
  xyz: ArrayLike<number>,
  options: ProbeOptions,
  keeps: boolean,
): Promise<ProbeJob> {
  const engine = engineOf(evaluator);
  const queries = checkPoints(xyz);
  checkOptions('options', options, ['fields', 'gradients', 'tolerance', ...RUN_OPTIONS]);
  checkRunOptions(options);
  const { tolerance = 0, gradients = false } = options;
  if (tolerance !== 0) checkPositive('tolerance', tolerance);
  checkFlag('gradients', gradients);
  const model = keeps && engine.backend === 'cpu' ? copyModel(toModel(input)) : toModel(input);
  const setup = setUp(model, planProbe(model, tolerance), options.fields, gradients);
  return createJob(engine, setup, queries, checkPoints, options);
}

/** Builds the hierarchy once, for many probes of one model. */
export function prepareProbe(
  evaluator: Evaluator,
  model: Model | Patches,
  xyz: ArrayLike<number> = [],
  options: ProbeOptions = {},
): Promise<ProbeJob> {
  return createProbe(evaluator, model, xyz, options, true);
}

/** The cell, the place in it and the fields at physical points: in solids, on surfaces and on curves. */
export async function probe(
  evaluator: Evaluator,
  model: Model | Patches,
  xyz: ArrayLike<number>,
  options: ProbeOptions = {},
): Promise<Probed> {
  const job = await createProbe(evaluator, model, xyz, options, false);
  return job.read().finally(job.destroy);
}
