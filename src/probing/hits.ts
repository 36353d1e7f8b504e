import { checkFlag, checkOptions } from '../base/checks.js';
import { invalidArgument } from '../base/errors.js';
import { checkRunOptions, RUN_OPTIONS } from '../base/progress.js';
import { engineOf } from '../evaluator/engine.js';
import type { Evaluator } from '../evaluator/types.js';
import { copyPatches, type Patches } from '../math/patches.js';
import { toModel, type Model } from '../model/model.js';
import { createJob } from './job.js';
import { planOutside } from './plan.js';
import { checkPoints, checkRays, type Queries } from './queries.js';
import { setUp } from './setup.js';
import type { ClosestPointsOptions, Hits, HitsJob, HitsOptions, Rays } from './types.js';

async function prepare<Input>(
  kind: 'closestPoints' | 'castRays',
  evaluator: Evaluator,
  given: Model | Patches,
  input: Input,
  check: (input: Input) => Queries,
  options: ClosestPointsOptions,
): Promise<HitsJob<Input>> {
  const engine = engineOf(evaluator);
  const queries = check(input);
  const own = kind === 'closestPoints' ? ['signed'] : [];
  checkOptions('options', options, ['fields', 'maxDistance', ...own, ...RUN_OPTIONS]);
  checkRunOptions(options);
  const { maxDistance = Infinity, signed = false } = options;
  if (typeof maxDistance !== 'number' || !(maxDistance >= 0)) {
    throw invalidArgument('maxDistance', 'a number of at least 0', maxDistance);
  }
  const model = toModel(given);
  const setup = setUp(model, planOutside(model, kind, maxDistance, checkFlag('signed', signed)), options.fields);
  for (const part of engine.backend === 'cpu' ? setup.fields.flatMap(({ parts }) => parts) : []) {
    part.patches &&= copyPatches(part.patches);
  }
  return createJob(engine, setup, queries, check, options);
}

/** Builds the hierarchy once, for the closest points of many sets of points. */
export function prepareClosestPoints(
  evaluator: Evaluator,
  model: Model | Patches,
  xyz: ArrayLike<number> = [],
  options: ClosestPointsOptions = {},
): Promise<HitsJob<ArrayLike<number>>> {
  return prepare('closestPoints', evaluator, model, xyz, checkPoints, options);
}

/** For each point, the nearest one on the model's surfaces, its curves and the outside of its solids. */
export async function closestPoints(
  evaluator: Evaluator,
  model: Model | Patches,
  xyz: ArrayLike<number>,
  options: ClosestPointsOptions = {},
): Promise<Hits> {
  const job = await prepare('closestPoints', evaluator, model, xyz, checkPoints, options);
  return job.read().finally(job.destroy);
}

/** Builds the hierarchy once, for many sets of rays. */
export function prepareRays(
  evaluator: Evaluator,
  model: Model | Patches,
  rays: Rays = { origins: [], directions: [] },
  options: HitsOptions = {},
): Promise<HitsJob<Rays>> {
  return prepare('castRays', evaluator, model, rays, checkRays, options);
}

/** For each ray, its first hit on the model's surfaces and the outside of its solids, from either side. */
export async function castRays(
  evaluator: Evaluator,
  model: Model | Patches,
  rays: Rays,
  options: HitsOptions = {},
): Promise<Hits> {
  const job = await prepare('castRays', evaluator, model, rays, checkRays, options);
  return job.read().finally(job.destroy);
}
