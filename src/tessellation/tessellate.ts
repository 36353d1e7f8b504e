import { checkChoice, checkInteger, checkOptions } from '../base/checks.js';
import { checkRunOptions, createCheckpoint, RUN_OPTIONS } from '../base/progress.js';
import { engineOf, type Engine } from '../evaluator/engine.js';
import type { Evaluator } from '../evaluator/types.js';
import type { Patches } from '../math/patches.js';
import { toModel, type Model } from '../model/model.js';
import { ORIENTATIONS } from '../model/topology/orientation.js';
import { assemble, checkMeshFits } from './assemble.js';
import { REFINEMENT_KEYS, toCriterion } from './criterion.js';
import { checkBudget, planRates } from './rates.js';
import { Subject } from './subject.js';
import { findTopology } from './topology.js';
import type { TessellateOptions, Tessellation } from './types.js';

export const TESSELLATE_OPTIONS = [
  ...REFINEMENT_KEYS,
  ...RUN_OPTIONS,
  'fields',
  'maxTriangles',
  'orientation',
  'normalField',
];

export function toSubject(model: Model, options: TessellateOptions): Subject {
  const orientation = checkChoice('orientation', options.orientation ?? 'file', ORIENTATIONS);
  return new Subject(model, findTopology(model, orientation), options);
}

export async function tessellateSubject(
  engine: Engine,
  subject: Subject,
  options: TessellateOptions,
): Promise<Tessellation> {
  const { topology } = subject;
  const criterion = subject.lessRounding(toCriterion(options, topology.origin));
  const budget =
    options.maxTriangles === undefined
      ? undefined
      : checkBudget(checkInteger('maxTriangles', options.maxTriangles, 0), topology);
  const plan = planRates(topology, subject.needsFor(criterion), criterion, budget);
  checkMeshFits(subject, plan);
  subject.checkAboveRounding(options.tolerance);
  const mesh = await assemble(engine, subject, plan, createCheckpoint(options, engine.checkAlive));
  options.onProgress?.(1);
  return mesh;
}

/** A watertight triangle mesh of a model's surfaces and of the outside of its volumes, with its curves as polylines. */
export async function tessellate(
  evaluator: Evaluator,
  model: Model | Patches,
  options: TessellateOptions,
): Promise<Tessellation> {
  const engine = engineOf(evaluator);
  checkOptions('options', options, TESSELLATE_OPTIONS);
  checkRunOptions(options);
  return tessellateSubject(engine, toSubject(toModel(model), options), options);
}
