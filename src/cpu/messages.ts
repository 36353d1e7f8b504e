import type { Packing } from '../math/schemes/packing.js';

/** A slice on its way to a worker and back. Its buffer is transferred both ways, and used again. */
export interface Task {
  packing: Packing;
  /** Left out when it is that of the task before. */
  table?: Float64Array;
  /** Views of one buffer. */
  points: Float64Array;
  outputs: Float64Array[];
  patchIds?: Uint32Array;
  check: boolean;
  webAssembly?: boolean;
}

/** A worker's first message, which says that it is ready, is null. */
export type Reply = { outputs: Float64Array[]; reach: number } | null;
