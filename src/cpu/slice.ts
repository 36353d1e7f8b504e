import type { FloatArray } from '../math/request.js';
import type { TableFormat, Packing } from '../math/schemes/packing.js';

/** A part of an evaluation that one thread does in one go. */
export interface Slice {
  /** From `buildTable`, in the format of `cpuTableFormat`. */
  table: Float64Array;
  points: FloatArray;
  /** Without it, every point is evaluated on every patch of the table. */
  patchIds?: Uint32Array;
  /** By order, exactly as long as the results. */
  outputs: Float64Array[];
}

export function cpuTableFormat({ lanes }: Packing): TableFormat {
  return { stride: lanes, exponentLimit: 1022, scales: 'powers' };
}

/** The numbers of one patch in a table. */
export function patchLength({ groups, rows, lanes }: Packing): number {
  return groups * rows * lanes;
}
