import { toHomogeneous } from '../math/homogeneous.js';
import type { Patches } from '../math/patches.js';
import { normalisedWeights } from '../math/schemes/packing.js';
import { shapeOf, type Shape } from '../math/shapes/shape.js';
import { patchFunction, type PatchAlgorithm, type PatchFunctionOptions } from './wgsl/patch-function.js';

/** (w b, w) in f32, with each patch's weights scaled to about 1. */
export function homogeneousF32(patches: Patches): Float32Array {
  const weights = patches.weights && normalisedWeights(patches.weights, shapeOf(patches).size);
  return new Float32Array(toHomogeneous({ ...patches, weights }).coefficients);
}

/** What shaders/shared/cell.wgsl leaves open. */
function generateCell({ dimension, factors, linear }: Shape): string {
  const axes = [0, 1, 2].flatMap((f) =>
    [1, 2, 3].map((v) => (v >= factors[f]?.axis && v < factors[f].axis + factors[f].dimension ? '1.0' : '0.0')),
  );
  return `const DIMENSION = ${dimension}u;
const CORNER_COUNT = ${linear.size}u;
const FACTOR_AXES = mat3x3f(${axes.join(', ')});`;
}

/**
 * `fn name(first: u32, u: vec4f) -> array<vec4f, 4>`: the weighted value and derivatives of control points that `load`
 * gives, with zeros past the dimension and for a weight that there is not.
 */
export function jetFunction(
  name: string,
  patches: Patches,
  load: (index: string) => string,
  options: Pick<PatchFunctionOptions, 'algorithm' | 'zero'>,
): string {
  const { dimension, weights } = patches;
  const jet = patchFunction({
    ...options,
    name: `${name}Own`,
    shape: shapeOf(patches),
    components: weights ? 4 : 3,
    load: (index) => `${load(index)}${weights ? '' : '.xyz'}`,
    gradient: true,
  });
  const entries = [0, 1, 2, 3].map((entry) =>
    entry > dimension ? 'vec4f()' : weights ? `jet[${entry}]` : `vec4f(jet[${entry}], 0.0)`,
  );
  return `${jet}
fn ${name}(first: u32, u: vec4f) -> array<vec4f, 4> {
let jet = ${name}Own(first, u);
return array(${entries.join(', ')});
}
`;
}

/** What shaders/shared/shape.wgsl and cell.wgsl leave open, for patches of any shape in three dimensions. */
export function generateShape(patches: Patches, algorithm?: PatchAlgorithm, zero?: string): string {
  const shape = shapeOf(patches);
  return `${generateCell(shape)}
const SIZE = ${shape.size}u;
const RATIONAL = ${patches.weights !== undefined};
${jetFunction('shapeJet', patches, (index) => `controlPoints[${index}]`, { algorithm, zero })}`;
}
