export type { AdapterInfo } from '../gpu/adapter.js';
export type { GpuTuning } from '../gpu/tuning.js';
export { createEvaluator } from './create.js';
export type {
  EvaluateOptions,
  Evaluation,
  EvaluationJob,
  Evaluator,
  EvaluatorOptions,
  Points,
  Tuning,
} from './types.js';
export { generateWgsl, type ShapedWgslOptions, type WgslOptions } from '../gpu/wgsl/generate-wgsl.js';
