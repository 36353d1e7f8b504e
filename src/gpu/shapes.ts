import { toHomogeneous } from '../math/homogeneous.js';
import type { Patches } from '../math/patches.js';
import { normalisedWeights } from '../math/schemes/packing.js';
import { shapeOf, type Shape } from '../math/shapes/shape.js';
import { patchFunction, type PatchAlgorithm } from './wgsl/patch-function.js';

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
  // Three bits a corner: its u1..u3.
  const corners = linear.domainPoints().reduce((bits, u, at) => {
    const [corner, v] = [Math.floor(at / (dimension + 1)), at % (dimension + 1)];
    return v === 0 ? bits : bits | (u << (3 * corner + v - 1));
  }, 0);
  return `const DIMENSION = ${dimension}u;
const CORNER_COUNT = ${linear.size}u;
const CELL_CORNERS = ${corners}u;
const FACTOR_AXES = mat3x3f(${axes.join(', ')});`;
}

/** What shaders/shared/shape.wgsl and cell.wgsl leave open, for patches of any shape in three dimensions. */
export function generateShape(patches: Patches, algorithm?: PatchAlgorithm): string {
  const { dimension, degree, weights } = patches;
  const shape = shapeOf(patches);
  const load = (index: string): string => `controlPoints[${index}]${weights ? '' : '.xyz'}`;
  const options = { shape, components: weights ? 4 : 3, load, algorithm };
  const entries = [0, 1, 2, 3].map((entry) =>
    entry > dimension ? 'vec4f()' : weights ? `jet[${entry}]` : `vec4f(jet[${entry}], 0.0)`,
  );
  return `${generateCell(shape)}
const DEGREE = ${degree}u;
const SIZE = ${shape.size}u;
const RATIONAL = ${weights !== undefined};
${patchFunction({ ...options, name: 'ownValue' })}
${patchFunction({ ...options, name: 'ownJet', gradient: true })}
fn shapeValue(first: u32, u: vec4f) -> vec4f { return vec4f(ownValue(first, u)${weights ? '' : ', 1.0'}); }
fn shapeJet(first: u32, u: vec4f) -> array<vec4f, 4> {
let jet = ownJet(first, u);
return array(${entries.join(', ')});
}
`;
}
