import type { Patches } from '../math/patches.js';
import type { Packing } from '../math/schemes/packing.js';
import type { Slice } from './slice.js';

/** A slice on its way to a worker and back. Its buffer is transferred both ways, and used again. */
export interface Task {
  packing: Packing;
  /** Left out when they are those of the task before. */
  patches?: Patches;
  /** Views of one buffer. */
  points: Float64Array;
  outputs: Float64Array[];
  patchIds?: Uint32Array;
  range?: Slice['range'];
  check: boolean;
  webAssembly?: boolean;
}

/** A worker's first message, which says that it is ready, is null. */
export type Reply = { outputs: Float64Array[]; reach: number } | null;
