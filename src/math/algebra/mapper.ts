import type { LinearMap } from '../linear-map.js';

/**
 * A linear map whose rows sum to 1, held as output = input[anchor] + sum of factor * (input[column] - input[anchor]).
 * So a constant is kept exactly, a row with one term is a copy, and distance from the origin costs no digits.
 */
export interface AffineMap extends LinearMap {
  readonly anchors: Uint32Array;
}

export interface MappingJob {
  readonly components: number;
  /** The patches in all, and the most in one batch. */
  readonly count: number;
  readonly step: number;
  /** The most numbers that are loaded at once. */
  readonly valueCount: number;
  /** The numbers, if there is only one load. */
  readonly values?: Float64Array;
}

/** Applies one map to batches of patches. All mappers give the same bits. */
export interface Mapper {
  /** Takes [entry][component]. */
  load(values: Float64Array): void;
  /** From the entries of [patch][input], writes [patch][output][component], and tells whether all of that is finite. */
  run(entries: Uint32Array, result: Float64Array): boolean;
}

interface Batch {
  values: Float64Array;
  entries: Uint32Array;
  components: number;
}

/* Both kernels work from component `c` on, and return 0, or NaN if they overflow. */

function mapOneComponent(map: AffineMap, batch: Batch, c: number, result: Float64Array): number {
  const { inputs, outputs, rowStarts, columns, factors, anchors } = map;
  const { values, entries, components } = batch;
  let fault = 0;
  for (let first = 0, to = c; first < entries.length; first += inputs) {
    for (let row = 0, term = 0; row < outputs; row++, to += components) {
      const anchor = values[entries[first + anchors[row]] * components + c];
      // Adding -0 changes nothing, not even the sign of a zero.
      let sum = -0;
      for (const end = rowStarts[row + 1]; term < end; term++) {
        sum += factors[term] * (values[entries[first + columns[term]] * components + c] - anchor);
      }
      fault += 0 * (result[to] = anchor + sum);
    }
  }
  return fault;
}

/** Three neighbours share the walk through the matrix. */
function mapThreeComponents(map: AffineMap, batch: Batch, c: number, result: Float64Array): number {
  const { inputs, outputs, rowStarts, columns, factors, anchors } = map;
  const { values, entries, components } = batch;
  let fault = 0;
  for (let first = 0, to = c; first < entries.length; first += inputs) {
    for (let row = 0, term = 0; row < outputs; row++, to += components) {
      const anchor = entries[first + anchors[row]] * components + c;
      const x = values[anchor];
      const y = values[anchor + 1];
      const z = values[anchor + 2];
      let sumX = -0;
      let sumY = -0;
      let sumZ = -0;
      for (const end = rowStarts[row + 1]; term < end; term++) {
        const source = entries[first + columns[term]] * components + c;
        const factor = factors[term];
        sumX += factor * (values[source] - x);
        sumY += factor * (values[source + 1] - y);
        sumZ += factor * (values[source + 2] - z);
      }
      fault += 0 * (result[to] = x + sumX) + 0 * (result[to + 1] = y + sumY) + 0 * (result[to + 2] = z + sumZ);
    }
  }
  return fault;
}

export function loopedMapper(map: AffineMap, { components }: MappingJob): Mapper {
  let values: Float64Array;
  return {
    load: (given) => void (values = given),
    run(entries, result) {
      const batch = { values, entries, components };
      let [fault, c] = [0, 0];
      for (; c + 3 <= components; c += 3) fault += mapThreeComponents(map, batch, c, result);
      for (; c < components; c++) fault += mapOneComponent(map, batch, c, result);
      return fault === 0;
    },
  };
}
