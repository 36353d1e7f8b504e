import { engineOf, type Engine } from '../evaluator/engine.js';
import type { Evaluator } from '../evaluator/types.js';
import { checkFieldsFitF32, checkResultsFitF32 } from '../gpu/range.js';
import { checkInteger, checkOptions, largestSize } from '../math/checks.js';
import { BernsteinError } from '../math/errors.js';
import type { Patches } from '../math/patches.js';
import { checkRunOptions, createCheckpoint, RUN_OPTIONS, type RunOptions } from '../math/progress.js';
import { highestDimension } from '../model/cells.js';
import { chooseFields } from '../model/fields.js';
import { toModel, type Model } from '../model/model.js';
import { assemble, checkMeshFits, type Subject } from './assemble.js';
import { REFINEMENT_KEYS, toCriterion, type Criterion } from './criterion.js';
import { checkBudget, findNeeds, planRates } from './rates.js';
import { surveyCells } from './survey.js';
import { findTopology, type Topology } from './topology.js';
import type { TessellateOptions, Tessellation } from './types.js';

export const TESSELLATE_OPTIONS = [...REFINEMENT_KEYS, ...RUN_OPTIONS, 'fields', 'maxTriangles'];

/** The survey is left until it is needed: a job on the GPU makes its own. */
export function toSubject(model: Model, topology: Topology, fieldNames?: readonly string[]): Subject {
  const fields = chooseFields(model, topology.cells, fieldNames);
  checkResultsFitF32('the control points', topology.shapes.coefficients);
  checkFieldsFitF32(fields);
  let survey: Subject['survey'] | undefined;
  return {
    topology,
    fields,
    stride: highestDimension(model) + 1,
    get survey() {
      return (survey ??= surveyCells(topology.shapes));
    },
  };
}

/** What rounding to f32 may move a vertex by. */
const roundingOf = ({ topology }: Subject): number => 2 ** -21 * largestSize(topology.shapes.coefficients);

/** A fixed tolerance leaves room for that rounding. */
export function lessRounding(criterion: Criterion, subject: Subject): Criterion {
  const { level, tolerance, maxLevel } = criterion;
  if (level > 0 || maxLevel < Infinity) return criterion;
  return { ...criterion, tolerance: Math.max(tolerance / 2, tolerance - roundingOf(subject)) };
}

export function checkAboveRounding(tolerance: number | undefined, subject: Subject): void {
  const least = tolerance === undefined ? 0 : 2 * roundingOf(subject);
  if (tolerance === undefined || tolerance >= least) return;
  throw new BernsteinError(
    'out-of-range',
    `tolerance: f32 positions on this model can keep ${least.toPrecision(2)}, got ${tolerance}`,
  );
}

export async function tessellateSubject(
  engine: Engine,
  subject: Subject,
  options: TessellateOptions & RunOptions,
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
