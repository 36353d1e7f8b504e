import { allocate } from '../../base/memory.js';
import { checkNoOverflow } from '../../math/algebra/results.js';
import { layoutOf, wrapPatches, type Patches } from '../../math/patches.js';
import type { Basis } from './basis.js';
import type { CellSet } from './cell-table.js';
import type { Field } from './fields.js';

/** Cells are converted a few at a time, so that only the result takes much memory. */
const NUMBERS_AT_A_TIME = 1 << 15;

/** Some cells of a set, on all of which a field has one basis. */
export interface Selection {
  readonly set: CellSet;
  readonly cells: Uint32Array;
  readonly basis: Basis;
}

/** Hears how many more numbers are done. */
export type Advance = (numbers: number) => Promise<void> | undefined;

/** Fills the start of `target` with [cell][slot][component], and returns that part. */
function gather(field: Field, { set, cells, basis: { order } }: Selection, target: Float64Array): Float64Array {
  const { values, components } = field;
  const entries = field.entriesOf?.(set);
  let at = 0;
  for (let i = 0; i < cells.length; i++) {
    const first = field.startOf(set, cells[i]);
    for (let slot = 0; slot < order.length; slot++) {
      const start = (entries ? entries[first + order[slot]] : first + order[slot]) * components;
      let c = 0;
      // Three at a time take half as long.
      for (; c + 3 <= components; c += 3, at += 3) {
        target[at] = values[start + c];
        target[at + 1] = values[start + c + 1];
        target[at + 2] = values[start + c + 2];
      }
      for (; c < components; c++) target[at++] = values[start + c];
    }
  }
  return target.subarray(0, at);
}

/** A field's patches. Only a basis without `convert` takes weights. */
export async function toPatches(
  field: Field,
  selection: Selection,
  weights: Field | undefined,
  advance: Advance,
): Promise<Patches> {
  const { components, name } = field;
  const { cells, basis } = selection;
  const { shape, order, convert } = basis;
  const stride = shape.size * components;
  const step = Math.min(cells.length, Math.ceil(NUMBERS_AT_A_TIME / stride));
  const slots = allocate('a cell', Float64Array, step * order.length * components);
  const coefficients = allocate('the coefficients', Float64Array, cells.length * stride);
  const ownWeights = weights && allocate('the weights', Float64Array, cells.length * shape.size);
  for (let first = 0; first < cells.length; first += step) {
    const some = { ...selection, cells: cells.subarray(first, first + step) };
    const target = coefficients.subarray(first * stride, (first + step) * stride);
    const values = gather(field, some, convert ? slots : target);
    const converted = convert ? checkNoOverflow(name, convert(values, components, target)) : target;
    if (converted !== target) target.set(converted);
    if (weights && ownWeights) gather(weights, some, ownWeights.subarray(first * shape.size));
    await advance(some.cells.length * stride);
  }
  return wrapPatches(layoutOf(shape, components), coefficients, ownWeights);
}
