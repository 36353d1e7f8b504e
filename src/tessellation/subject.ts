import { checkFieldsFitF32, checkResultsFitF32 } from '../gpu/range.js';
import { largestSize } from '../base/checks.js';
import { BernsteinError } from '../base/errors.js';
import { highestDimension } from '../model/cells.js';
import { chooseFields, type FieldParts } from '../model/fields.js';
import type { Model } from '../model/model.js';
import type { Criterion } from './criterion.js';
import { surveyCells, type Survey } from './survey.js';
import type { Topology } from './topology.js';

/** A model, made ready to be cut at any rates. */
export interface Subject {
  topology: Topology;
  survey: Survey;
  fields: FieldParts[];
  /** The barycentric coordinates of each vertex: one more than the model's highest dimension. */
  stride: number;
}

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
