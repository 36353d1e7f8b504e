export { BernsteinError, type ErrorCode } from './errors.js';
export type { Form } from './forms.js';
export { coefficientsIn, createPatches, type Patches, type PatchesInput } from './patches.js';
export type { RunOptions } from './progress.js';
export { bernsteinBasis, domainPoints } from './algebra/basis.js';
export { face } from './algebra/face.js';
export { interpolate, lagrangeValues, type InterpolationInput } from './algebra/interpolation.js';
export { raiseDegree } from './algebra/raise-degree.js';
export { tensorToTriangles, type TensorPatchesInput } from './algebra/tensor.js';
