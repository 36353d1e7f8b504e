import { largestSize } from '../base/checks.js';
import { BernsteinError, invalidArgument } from '../base/errors.js';
import { checkFieldsFitF32, checkFitsF32, LEAST_F32 } from '../gpu/range.js';
import { chooseFields, type FieldParts } from '../model/fields.js';
import type { Model } from '../model/model.js';
import { highestDimension } from '../model/topology/blocks.js';
import type { Criterion } from './criterion.js';
import { findFieldNeeds, toFieldBounds } from './field-bounds.js';
import { findNeeds } from './needs.js';
import { surveyCells, type Survey } from './survey.js';
import type { Topology } from './topology.js';
import type { TessellateOptions } from './types.js';

/** The share of the largest coefficient by which evaluating in f32 may move a value. */
const ROUNDING = 2 ** -21;

/** A model, made ready to be cut at any rates. */
export class Subject {
  readonly fields: FieldParts[];
  readonly normalField?: FieldParts;
  /** The barycentric coordinates of each vertex: one more than the model's highest dimension. */
  readonly stride: number;
  /** What rounding to f32 may move a vertex by. */
  private readonly rounding: number;
  private survey?: Survey;
  private floors?: { key: string; needs: Float64Array };

  constructor(
    readonly model: Model,
    readonly topology: Topology,
    { fields, normalField }: Pick<TessellateOptions, 'fields' | 'normalField'>,
  ) {
    const lists = topology.batches.map(({ cells }) => cells);
    this.fields = chooseFields(model, lists, fields);
    [this.normalField] = normalField === undefined ? [] : chooseFields(model, lists, [normalField], 'normalField');
    if (this.normalField && this.normalField.components !== 3)
      throw invalidArgument(
        'normalField',
        `3 components in ${JSON.stringify(normalField)}`,
        this.normalField.components,
      );
    const sizes = topology.batches.map(({ shapes }) => largestSize(shapes.coefficients));
    checkFitsF32('the control points', sizes, LEAST_F32, '');
    checkFieldsFitF32(this.evaluated);
    this.stride = highestDimension(model) + 1;
    this.rounding = ROUNDING * largestSize(sizes);
  }

  /** `fields`, and then the normals' field if it is none of them. */
  get evaluated(): FieldParts[] {
    const { fields, normalField } = this;
    return normalField && fields.every(({ name }) => name !== normalField.name) ? [...fields, normalField] : fields;
  }

  /** A fixed tolerance leaves room for rounding. */
  lessRounding(criterion: Criterion): Criterion {
    const { level, tolerance, maxLevel } = criterion;
    if (level > 0 || maxLevel < Infinity) return criterion;
    return { ...criterion, tolerance: Math.max(tolerance / 2, tolerance - this.rounding) };
  }

  checkAboveRounding(tolerance: number | undefined): void {
    if (tolerance === undefined || tolerance >= 2 * this.rounding) return;
    throw new BernsteinError(
      'out-of-range',
      `tolerance: f32 positions on this model can keep ${(2 * this.rounding).toPrecision(2)}, got ${tolerance}`,
    );
  }

  /** What the fields need of each cell. The last answer is kept, as a frame loop asks again and again. */
  floorsFor({ fieldTolerance }: Criterion): Float64Array | undefined {
    if (!fieldTolerance) return undefined;
    const key = JSON.stringify(fieldTolerance);
    if (this.floors?.key !== key) {
      const bounds = toFieldBounds(this.model, this.topology, fieldTolerance, ROUNDING);
      this.floors = { key, needs: findFieldNeeds(this.topology, bounds) };
    }
    return this.floors.needs;
  }

  needsFor(criterion: Criterion): Float64Array {
    const survey = (): Survey => (this.survey ??= surveyCells(this.topology));
    return findNeeds(this.topology, survey, criterion, this.floorsFor(criterion));
  }
}
