import { engineOf, type Engine } from '../evaluator/engine.js';
import type { Evaluator } from '../evaluator/types.js';
import { checkInteger, checkOptions } from '../base/checks.js';
import type { Patches } from '../math/patches.js';
import { checkRunOptions, createCheckpoint, RUN_OPTIONS } from '../base/progress.js';
import { toModel, type Model } from '../model/model.js';
import { assemble, checkMeshFits } from './assemble.js';
import { REFINEMENT_KEYS, toCriterion } from './criterion.js';
import { checkBudget, findNeeds, planRates } from './rates.js';
import { checkAboveRounding, lessRounding, toSubject, type Subject } from './subject.js';
import { findTopology } from './topology.js';
import type { TessellateOptions, Tessellation } from './types.js';

export const TESSELLATE_OPTIONS = [...REFINEMENT_KEYS, ...RUN_OPTIONS, 'fields', 'maxTriangles'];

export async function tessellateSubject(
  engine: Engine,
  subject: Subject,
  options: TessellateOptions,
): Promise<Tessellation> {
  const { topology } = subject;
  const criterion = lessRounding(toCriterion(options, topology.origin), subject);
  const budget =
    options.maxTriangles === undefined
      ? undefined
      : checkBudget(checkInteger('maxTriangles', options.maxTriangles, 0), topology);
  const plan = planRates(topology, findNeeds(topology, subject.survey, criterion), criterion, budget);
  checkMeshFits(subject, plan);
  checkAboveRounding(options.tolerance, subject);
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
  const checked = toModel(model);
  return tessellateSubject(engine, toSubject(checked, findTopology(checked), options.fields), options);
}
