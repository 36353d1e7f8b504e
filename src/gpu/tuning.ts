import { checkInteger } from '../base/checks.js';
import { DEFAULT_WORKGROUP_SIZE } from './kernel.js';

/** The shape of the evaluation kernels. Hardware differs on what is best; results agree within the error bound. */
export interface GpuTuning {
  /** Threads in a workgroup, up to 128. */
  workgroupSize?: number;
  /** The most points of a shared list that one thread takes, sharing each coefficient that it loads; up to 16. */
  pointsPerThread?: number;
  /** The most patches that one thread takes in turn, sharing each point that it loads; up to 16. */
  patchesPerThread?: number;
  /** A body with more multiplications a point than this, a load counting as four, is written as loops; up to 2,000. */
  unrollLimit?: number;
}

export const GPU_TUNING_KEYS = ['workgroupSize', 'pointsPerThread', 'patchesPerThread', 'unrollLimit'] as const;

export function resolveTuning(tuning: GpuTuning): Required<GpuTuning> {
  return {
    workgroupSize: checkInteger('tuning.workgroupSize', tuning.workgroupSize ?? DEFAULT_WORKGROUP_SIZE, 1, 128),
    pointsPerThread: checkInteger('tuning.pointsPerThread', tuning.pointsPerThread ?? 8, 1, 16),
    patchesPerThread: checkInteger('tuning.patchesPerThread', tuning.patchesPerThread ?? 8, 1, 16),
    unrollLimit: checkInteger('tuning.unrollLimit', tuning.unrollLimit ?? 720, 0, 2000),
  };
}
