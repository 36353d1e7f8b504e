import { largestSize } from '../base/checks.js';
import { invalidArgument } from '../base/errors.js';
import { checkFieldsFitF32, checkFitsF32, LEAST_F32, toleranceTooFine } from '../gpu/range.js';
import { chooseFields, type FieldParts } from '../model/fields.js';
import type { Model } from '../model/model.js';
import { highestDimension } from '../model/topology/blocks.js';
import { toCriterion, type Criterion } from './criterion.js';
import { findFieldNeeds, toFieldBounds, type Bound } from './field-bounds.js';
import { findNeeds } from './needs.js';
import { surveyCells, type Survey } from './survey.js';
import type { Topology } from './topology.js';
import type { Refinement, TessellateOptions } from './types.js';

export type Arithmetic = 'single' | 'double';

/** The share of the largest coefficient by which three numbers in f32 may be off, by how they were computed. */
const ROUNDING = { single: 2 ** -21, double: Math.sqrt(3) * 2 ** -24 };

/** A model, made ready to be cut at any rates. */
export class Subject {
  readonly fields: FieldParts[];
  readonly normalField?: FieldParts;
  /** The barycentric coordinates of each vertex: one more than the model's highest dimension. */
  readonly stride: number;
  /** The largest size of any coordinate. */
  private readonly reach: number;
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
    this.reach = largestSize(sizes);
  }

  /** `fields`, and then the normals' field if it is none of them. */
  get evaluated(): FieldParts[] {
    const { fields, normalField } = this;
    return normalField && fields.every(({ name }) => name !== normalField.name) ? [...fields, normalField] : fields;
  }

  /** What computing a vertex in f32 may move it by, or in f64 what rounding it once may. */
  rounding(arithmetic: Arithmetic): number {
    return this.reach * ROUNDING[arithmetic];
  }

  /** Checks a refinement. A fixed tolerance is made to leave room for rounding. */
  criterionFor(refinement: Refinement, arithmetic: Arithmetic): Criterion {
    const criterion = toCriterion(refinement, this.topology.origin);
    const { tolerance } = refinement;
    if (tolerance === undefined) return criterion;
    return { ...criterion, tolerance: Math.max(tolerance / 2, tolerance - this.rounding(arithmetic)) };
  }

  checkAboveRounding(tolerance: number | undefined, arithmetic: Arithmetic): void {
    const least = 2 * this.rounding(arithmetic);
    if (tolerance === undefined || tolerance >= least) return;
    throw toleranceTooFine(tolerance, least);
  }

  /** The geometry's, and then the fields'. */
  boundsFor({ level, tolerance, fieldTolerance = {} }: Criterion): Bound[] {
    const patches = this.topology.batches.map(({ shapes }) => shapes);
    const fields = toFieldBounds(this.model, this.topology, fieldTolerance, ROUNDING.double);
    return [{ patches, tolerance: level > 0 ? Infinity : tolerance }, ...fields];
  }

  /** What the fields need of each cell. The last answer is kept, as a frame loop asks again and again. */
  floorsFor({ fieldTolerance }: Criterion): Float64Array | undefined {
    if (!fieldTolerance) return undefined;
    const key = JSON.stringify(fieldTolerance);
    if (this.floors?.key !== key) {
      const bounds = toFieldBounds(this.model, this.topology, fieldTolerance, ROUNDING.single);
      this.floors = { key, needs: findFieldNeeds(this.topology, bounds) };
    }
    return this.floors.needs;
  }

  needsFor(criterion: Criterion): Float64Array {
    const survey = (): Survey => (this.survey ??= surveyCells(this.topology));
    return findNeeds(this.topology, survey, criterion, this.floorsFor(criterion));
  }
}
