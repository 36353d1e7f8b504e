import { allocate } from '../base/memory.js';

/** A sparse matrix in compressed rows that takes one patch's coefficients to another's. */
export interface LinearMap {
  readonly inputs: number;
  readonly outputs: number;
  /** Row r holds the entries from rowStarts[r] up to rowStarts[r + 1]. */
  readonly rowStarts: Uint32Array;
  readonly columns: Uint32Array;
  readonly factors: Float64Array;
}

export type Term = readonly [column: number, factor: number];

/** Builds a map from the terms of each row. Zero terms are left out. */
export function createLinearMap(inputs: number, rows: readonly (readonly Term[])[]): LinearMap {
  const rowStarts = new Uint32Array(rows.length + 1);
  const columns: number[] = [];
  const factors: number[] = [];
  rows.forEach((terms, row) => {
    for (const [column, factor] of terms) {
      if (factor === 0) continue;
      columns.push(column);
      factors.push(factor);
    }
    rowStarts[row + 1] = columns.length;
  });
  return {
    inputs,
    outputs: rows.length,
    rowStarts,
    columns: new Uint32Array(columns),
    factors: new Float64Array(factors),
  };
}

/** Applies the map to every patch of [patch][coefficient][component]. */
export function applyLinearMap(map: LinearMap, values: Float64Array, components: number): Float64Array {
  const { inputs, outputs, rowStarts, columns, factors } = map;
  const count = values.length / (inputs * components);
  const result = allocate('the coefficients', Float64Array, count * outputs * components);
  let at = 0;
  for (let patch = 0; patch < count; patch++) {
    for (let row = 0; row < outputs; row++) {
      const start = rowStarts[row];
      const end = rowStarts[row + 1];
      for (let component = 0; component < components; component++) {
        const first = patch * inputs * components + component;
        let sum = 0;
        for (let entry = start; entry < end; entry++)
          sum += factors[entry] * values[first + columns[entry] * components];
        result[at++] = sum;
      }
    }
  }
  return result;
}
