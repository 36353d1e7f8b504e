import { mapScattered, withInputsAt } from '../../math/algebra/affine-map.js';
import { allocate } from '../../base/memory.js';
import { wrapPatches, type Patches } from '../../math/patches.js';
import { SHAPES, type Basis } from './basis.js';
import type { CellSet } from './cell-table.js';
import { isRun } from './columns.js';
import type { Field } from './fields.js';

/** Cells are converted a few at a time, so that only the result takes much memory. */
const NUMBERS_AT_A_TIME = 1 << 12;

/** The field's entry for [cell][node]. `cells` rise. The result may share the set's list of nodes. */
function entriesOn(field: Field, { nodeCount }: Basis, set: CellSet, cells: Uint32Array): Uint32Array {
  const listed = field.entriesOf?.(set);
  if (listed && isRun(cells))
    return listed.subarray(field.startOf(set, cells[0])).subarray(0, cells.length * nodeCount);
  const entries = allocate('the mesh', Uint32Array, cells.length * nodeCount);
  for (let i = 0, at = 0; i < cells.length; i++) {
    const first = field.startOf(set, cells[i]);
    for (let position = first; position < first + nodeCount; position++) {
      entries[at++] = listed ? listed[position] : position;
    }
  }
  return entries;
}

/** Fills `target` with [cell][slot][component]. */
function gather(field: Field, basis: Basis, set: CellSet, cells: Uint32Array, target: Float64Array): Float64Array {
  const { values, components } = field;
  const { order, nodeCount } = basis;
  const entries = entriesOn(field, basis, set, cells);
  let at = 0;
  for (let first = 0; first < entries.length; first += nodeCount) {
    for (let slot = 0; slot < order.length; slot++) {
      const start = entries[first + order[slot]] * components;
      for (let c = 0; c < components; c++) target[at++] = values[start + c];
    }
  }
  return target.subarray(0, at);
}

/** Converts all the cells in one go, if the basis is a plain map. After an overflow it gives up, and `convert` reports it. */
function mapAll(field: Field, basis: Basis, set: CellSet, cells: Uint32Array): Patches | undefined {
  const direct = basis.direct?.();
  if (!direct) return undefined;
  const { degree, map } = direct;
  const { values, components } = field;
  const patches = { values, components, entries: entriesOn(field, basis, set, cells) };
  const result = allocate('the coefficients', Float64Array, cells.length * map.outputs * components);
  if (!mapScattered(withInputsAt(map, basis.order, basis.nodeCount), patches, result)) return undefined;
  return wrapPatches({ dimension: SHAPES[basis.shape].dimension, degree, components }, result);
}

/** A field on some cells of a set (at least one, rising), on all of which it has this basis. */
export function toPatches(field: Field, basis: Basis, set: CellSet, cells: Uint32Array, weights?: Field): Patches {
  const mapped = mapAll(field, basis, set, cells);
  if (mapped) return mapped;
  const { components } = field;
  const slots = basis.order.length;
  const step = Math.min(cells.length, Math.ceil(NUMBERS_AT_A_TIME / (slots * components)));
  const valueSpace = allocate('a cell', Float64Array, step * slots * components);
  const weightSpace = new Float64Array(weights ? step * slots : 0);
  const convert = (some: Uint32Array): Patches =>
    basis.convert(
      gather(field, basis, set, some, valueSpace),
      components,
      weights && gather(weights, basis, set, some, weightSpace),
    );

  const oneCell = convert(cells.subarray(0, 1));
  const size = oneCell.coefficients.length / components;
  const allValues = allocate('the coefficients', Float64Array, cells.length * size * components);
  const allWeights = weights && allocate('the weights', Float64Array, cells.length * size);
  for (let first = 0; first < cells.length; first += step) {
    const part = convert(cells.subarray(first, first + step));
    allValues.set(part.coefficients, first * size * components);
    if (part.weights) allWeights?.set(part.weights, first * size);
  }
  return wrapPatches(oneCell, allValues, allWeights);
}
