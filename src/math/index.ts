export { BernsteinError, type ErrorCode } from './errors.js';
export type { Form } from './forms.js';
export { coefficientsIn, createPatches, type Patches, type PatchesInput } from './patches.js';
export type { RunOptions } from './progress.js';
