export { BernsteinError, type ErrorCode } from '../base/errors.js';
export type { Form } from './forms.js';
export { coefficientsIn, createPatches, type Patches, type PatchesInput, type ShapedPatchesInput } from './patches.js';
export type { ShapeName } from './shapes/shape.js';
export { countOperations, type OperationCountInput, type ShapedOperationCountInput } from './schemes/count.js';
export type { Algorithm } from './schemes/table.js';
export type { RunOptions } from '../base/progress.js';
export { bernsteinBasis, domainPoints, type ShapeInput } from './algebra/basis.js';
export { face } from './algebra/face.js';
export {
  interpolate,
  lagrangeValues,
  type InterpolationInput,
  type ShapedInterpolationInput,
} from './algebra/interpolation.js';
export type { NodeFamily } from './algebra/nodes.js';
export { fromNurbs, type NurbsInput } from './algebra/nurbs.js';
export { raiseDegree } from './algebra/raise-degree.js';
export { tensorToTriangles, type TensorPatchesInput } from './algebra/tensor.js';
export type { CompositionAlgorithm } from './algebra/compose-batches.js';
export { blossom, compose, composeBlossom, type ComposeOptions } from './algebra/compose.js';
export { restrict, subdivide } from './algebra/restrict.js';
export { boundingBoxes, type Boxes } from './algebra/boxes.js';
export { toBarycentric, toCartesian, type Simplex } from './algebra/coordinates.js';
export { integrate } from './algebra/integrate.js';
export { fromMonomials, toMonomials, type MonomialsInput } from './algebra/monomials.js';
export { multiply } from './algebra/product.js';
export { trianglesToTensor, type TensorPatches } from './algebra/triangles-to-tensor.js';
