import { mapScattered, type ScatteredPatches } from '../../math/algebra/affine-map.js';
import { allocate } from '../../math/memory.js';
import { wrapPatches, type Patches } from '../../math/patches.js';
import type { Basis } from './basis.js';
import type { CellSet } from './cell-table.js';
import type { Field } from './fields.js';

/** Cells are converted a few at a time, so that only the result takes much memory. */
const NUMBERS_AT_A_TIME = 1 << 12;

/** Finds each slot of each cell in the field's values. `space` has room for the answer. */
function locate(
  field: Field,
  { order }: Basis,
  set: CellSet,
  cells: Uint32Array,
  space: Uint32Array,
): ScatteredPatches {
  const { values, components } = field;
  const entries = field.entriesOf?.(set);
  let at = 0;
  for (let i = 0; i < cells.length; i++) {
    const first = field.startOf(set, cells[i]);
    for (let slot = 0; slot < order.length; slot++) {
      const position = first + order[slot];
      space[at++] = (entries ? entries[position] : position) * components;
    }
  }
  return { values, starts: space.subarray(0, at), components };
}

/** Fills `target` with [cell][slot][component]. */
function gather({ values, starts, components }: ScatteredPatches, target: Float64Array): Float64Array {
  let at = 0;
  for (let i = 0; i < starts.length; i++) {
    for (let c = 0; c < components; c++) target[at++] = values[starts[i] + c];
  }
  return target.subarray(0, at);
}

/** A field on some cells of a set (at least one), on all of which it has this basis. */
export function toPatches(field: Field, basis: Basis, set: CellSet, cells: Uint32Array, weights?: Field): Patches {
  const { components } = field;
  const slots = basis.order.length;
  const step = Math.min(cells.length, Math.ceil(NUMBERS_AT_A_TIME / (slots * components)));
  const startSpace = new Uint32Array(step * slots);
  const valueSpace = allocate('a cell', Float64Array, step * slots * components);
  const weightSpace = new Float64Array(weights ? step * slots : 0);
  const find = (source: Field, some: Uint32Array): ScatteredPatches => locate(source, basis, set, some, startSpace);
  const convert = (some: Uint32Array): Patches =>
    basis.convert(
      gather(find(field, some), valueSpace),
      components,
      weights && gather(find(weights, some), weightSpace),
    );

  const oneCell = convert(cells.subarray(0, 1));
  const size = oneCell.coefficients.length / components;
  const allValues = allocate('the coefficients', Float64Array, cells.length * size * components);
  const allWeights = weights && allocate('the weights', Float64Array, cells.length * size);
  const map = basis.map?.();
  for (let first = 0; first < cells.length; first += step) {
    const some = cells.subarray(first, first + step);
    const rest = allValues.subarray(first * size * components);
    // After an overflow, `convert` meets it again and reports it.
    if (map && mapScattered(map, find(field, some), rest)) continue;
    const part = convert(some);
    rest.set(part.coefficients);
    if (part.weights) allWeights?.set(part.weights, first * size);
  }
  return wrapPatches(oneCell, allValues, allWeights);
}
