import type { Patches } from '../math/patches.js';
import type { FloatArray } from '../math/request.js';
import type { Packing } from '../math/schemes/packing.js';

/** A part of an evaluation that one thread does in one go. */
export interface Slice {
  /** A table made from them is used again while the next slice has the same object. */
  patches: Patches;
  points: FloatArray;
  /** For 'rows', in place of `points`: `count` points of a lattice, from number `first` on. */
  range?: { grid: readonly number[]; first: number; count: number };
  /** Without it, every point is evaluated on every patch. */
  patchIds?: Uint32Array;
  /** By order, exactly as long as the results. */
  outputs: Float64Array[];
}

/** The numbers of one patch in a table. */
export function patchLength({ groups, rows, lanes }: Packing): number {
  return groups * rows * lanes;
}
