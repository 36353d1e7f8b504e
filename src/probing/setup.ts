import { invalidArgument } from '../base/errors.js';
import { checkSameShape, copyPatches } from '../math/patches.js';
import { chooseFields, type FieldParts } from '../model/fields.js';
import type { Model } from '../model/model.js';
import { allCellIds, highestDimension } from '../model/topology/blocks.js';
import type { Plan } from './plan.js';

/** A plan, and what comes with each answer. */
export interface Setup {
  plan: Plan;
  /** Replaced as a whole, by fields of the same shapes. */
  fields: FieldParts[];
  withGradients: boolean;
  cellIds: Uint32Array | Float64Array;
  /** The number of coordinates of a point in a patch. */
  stride: number;
}

export function setUp(model: Model, plan: Plan, names: readonly string[] | undefined, withGradients = false): Setup {
  const fields = chooseFields(model, plan.reach, names);
  return { plan, fields, withGradients, cellIds: allCellIds(model), stride: (highestDimension(model) || 3) + 1 };
}

/** Copies of the same fields in another model of the same mesh. */
export function sameFieldsOf(model: Model, { plan, fields }: Setup): FieldParts[] {
  const names = fields.map(({ name }) => name);
  const layoutOf = ({ parts }: FieldParts): string =>
    parts.flatMap(({ first, end, patches }) => (patches ? `${first} to ${end - 1}` : [])).join(', ');
  return chooseFields(model, plan.reach, names).map((field, i) => {
    const name = `field ${JSON.stringify(field.name)}`;
    const before = fields[i];
    if (layoutOf(field) !== layoutOf(before) || field.parts.length !== before.parts.length) {
      throw invalidArgument(name, `patches ${layoutOf(before)}, as before`, layoutOf(field));
    }
    const parts = field.parts.map((part, j) => {
      const earlier = before.parts[j].patches;
      if (earlier) checkSameShape(name, part.patches, earlier);
      return { ...part, patches: part.patches && copyPatches(part.patches) };
    });
    return { ...field, parts };
  });
}
