import { allocate } from '../../math/memory.js';
import { wrapPatches, type Patches } from '../../math/patches.js';
import type { Basis } from './basis.js';
import type { CellSet } from './cell-table.js';
import type { Field } from './fields.js';

/** Cells are converted a few at a time, so that only the result takes much memory. */
const NUMBERS_AT_A_TIME = 1 << 13;

/** Fills `target` with [cell][slot][component]. */
function gather(field: Field, { order }: Basis, set: CellSet, cells: Uint32Array, target: Float64Array): Float64Array {
  const { values, components } = field;
  let at = 0;
  for (let i = 0; i < cells.length; i++) {
    for (let slot = 0; slot < order.length; slot++) {
      const first = field.entryAt(set, cells[i], order[slot]) * components;
      for (let c = 0; c < components; c++) target[at++] = values[first + c];
    }
  }
  return target.subarray(0, at);
}

/** A field on some cells of a set (at least one), on all of which it has this basis. */
export function toPatches(field: Field, basis: Basis, set: CellSet, cells: Uint32Array, weights?: Field): Patches {
  const { components } = field;
  const slots = basis.order.length;
  const step = Math.min(cells.length, Math.ceil(NUMBERS_AT_A_TIME / (slots * components)));
  const valueSpace = allocate('a cell', Float64Array, step * slots * components);
  const weightSpace = new Float64Array(weights ? step * slots : 0);
  const convert = (first: number, count: number): Patches => {
    const some = cells.subarray(first, first + count);
    const values = gather(field, basis, set, some, valueSpace);
    return basis.convert(values, components, weights && gather(weights, basis, set, some, weightSpace));
  };
  const oneCell = convert(0, 1);
  const size = oneCell.coefficients.length / components;
  const allValues = allocate('the coefficients', Float64Array, cells.length * size * components);
  const allWeights = weights && allocate('the weights', Float64Array, cells.length * size);
  for (let first = 0; first < cells.length; first += step) {
    const part = convert(first, step);
    allValues.set(part.coefficients, first * size * components);
    if (part.weights) allWeights?.set(part.weights, first * size);
  }
  return wrapPatches(oneCell, allValues, allWeights);
}
