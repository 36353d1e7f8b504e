import { checkFlag, checkInteger } from '../base/checks.js';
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
  /** By 'rows', about how many points one thread takes, from one line or several; up to 1,024. */
  rowPointsPerThread?: number;
  /** Whether a workgroup copies its patches' coefficients to workgroup memory, where they fit. */
  stageCoefficients?: boolean;
  /** Whether results pass through workgroup memory, so that neighbouring threads store neighbouring words. */
  stageResults?: boolean;
}

/** A software adapter gets what is fastest on SwiftShader and lavapipe; hardware, what its vendors' guides ask for. */
export function defaultTuning(software: boolean): Required<GpuTuning> {
  return {
    workgroupSize: DEFAULT_WORKGROUP_SIZE,
    pointsPerThread: 8,
    patchesPerThread: 8,
    unrollLimit: 720,
    rowPointsPerThread: software ? 256 : 8,
    stageCoefficients: !software,
    stageResults: !software,
  };
}

const RANGES: Partial<Record<string, [least: number, most: number]>> = {
  workgroupSize: [1, 128],
  pointsPerThread: [1, 16],
  patchesPerThread: [1, 16],
  unrollLimit: [0, 2000],
  rowPointsPerThread: [1, 1024],
};

export const GPU_TUNING_KEYS = Object.keys(defaultTuning(true)) as (keyof GpuTuning)[];

/** The choices that are given, checked. */
export function checkTuning(tuning: GpuTuning): GpuTuning {
  const entries = GPU_TUNING_KEYS.filter((key) => (tuning[key] ?? undefined) !== undefined).map((key) => {
    const [name, range] = [`tuning.${key}`, RANGES[key]];
    return [key, range ? checkInteger(name, tuning[key], ...range) : checkFlag(name, tuning[key])];
  });
  return Object.fromEntries(entries);
}
