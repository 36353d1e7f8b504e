import { checkChoice, checkInteger, checkOptions } from '../base/checks.js';
import { checkRunOptions, createCheckpoint, RUN_OPTIONS } from '../base/progress.js';
import { engineOf, type Engine } from '../evaluator/engine.js';
import type { Evaluator } from '../evaluator/types.js';
import type { Patches } from '../math/patches.js';
import { toModel, type Model } from '../model/model.js';
import { ORIENTATIONS } from '../model/topology/orientation.js';
import { assemble, checkMeshFits, type Size } from './assemble.js';
import { REFINEMENT_KEYS } from './criterion.js';
import { planLean } from './lean/plan.js';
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

/** The share of the time that finding a lean mesh takes. */
const PLANNING_SHARE = 0.7;
/** Of the tolerance: the most to give up so that the vertices can be computed in f32. */
const ROUNDING_SHARE = 1 / 16;

export async function tessellateSubject(
  engine: Engine,
  subject: Subject,
  options: TessellateOptions,
): Promise<Tessellation> {
  const { topology } = subject;
  // The same on both back ends, so that they give one mesh.
  const arithmetic =
    subject.rounding('single') > ROUNDING_SHARE * (options.tolerance ?? Infinity) ? 'double' : 'single';
  const criterion = subject.criterionFor(options, arithmetic);
  const budget =
    options.maxTriangles === undefined
      ? Infinity
      : checkBudget(checkInteger('maxTriangles', options.maxTriangles, 0), topology);
  const checkpoint = createCheckpoint(options, engine.checkAlive);
  const ways = ['level', 'tolerance', 'pixels', 'fieldTolerance'] as const;
  const check = (size: Size): void => {
    checkMeshFits(subject, size, ways.filter((way) => options[way] !== undefined).join(' and '));
    subject.checkAboveRounding(options.tolerance, arithmetic);
  };
  const isLean = options.level === undefined && options.pixels === undefined;
  const start = isLean ? PLANNING_SHARE : 0;
  const lean =
    isLean &&
    (await planLean(topology, subject.boundsFor(criterion), budget, check, (fraction) => checkpoint(start * fraction)));
  const plan = lean || planRates(topology, subject.needsFor(criterion), criterion, budget);
  check(plan);
  const onGpu = engine.backend === 'gpu' && arithmetic === 'single';
  const mesh = await assemble(engine, onGpu, subject, plan, (fraction) => checkpoint(start + (1 - start) * fraction));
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
