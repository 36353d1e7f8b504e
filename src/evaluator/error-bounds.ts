import type { CpuBackend } from '../cpu/backend.js';
import { toHomogeneous } from '../math/homogeneous.js';
import { allocate } from '../base/memory.js';
import { totalDegree } from '../math/barycentric.js';
import { shapeOf } from '../math/shapes/shape.js';
import { wrapPatches, type Patches } from '../math/patches.js';
import type { Checkpoint } from '../base/progress.js';
import { itemCountOf, latticeOf, pointCountOf, type FloatArray } from '../math/request.js';
import type { JetPlan } from '../math/schemes/table.js';
import type { Call } from './arguments.js';

/** The relative error of one operation; what underflow can cost, relative to a patch's size; the least result kept. */
const FORMATS = {
  single: { epsilon: 2 ** -23, flushed: 2 ** -50, least: 2 ** -126 },
  extended: { epsilon: 2 ** -44, flushed: 2 ** -50, least: 2 ** -920 },
  double: { epsilon: 2 ** -52, flushed: 2 ** -900, least: 2 ** -1074 },
};

/**
 * With absolute coefficients, a polynomial's value at these points, times each point's growth, is the sum of the sizes of
 * the scheme's terms.
 */
function absolutePoints(plan: JetPlan, points: FloatArray): { points: Float64Array; growths: Float64Array } {
  const shape = shapeOf(plan);
  const stride = shape.dimension + 1;
  const sizes = Float64Array.from(points, Math.abs);
  const growths = new Float64Array(points.length / stride).fill(1);
  const inPowers = plan.algorithm === 'taylor' || plan.algorithm === 'zhang';
  shape.factors.forEach(({ dimension, degree, axis }, f) => {
    for (let point = 0, first = 0; point < growths.length; point++, first += stride) {
      let others = 0;
      for (let v = 0; v < dimension; v++) others += sizes[first + axis + v];
      const zeroth = inPowers ? 1 + others : Math.abs(shape.coordinate(points, first, f, 0));
      for (let v = 0; v < dimension; v++) sizes[first + axis + v] /= zeroth + others;
      sizes[first] = zeroth / (zeroth + others);
      growths[point] *= (zeroth + others) ** degree;
    }
  });
  return { points: sizes, growths };
}

/** Absolute coefficients, each raised by `share` of its component's largest in the patch. */
function absolutePatches(patches: Patches, share: number): Patches {
  const { components } = patches;
  const length = shapeOf(patches).size * components;
  const sizes = patches.coefficients.map(Math.abs);
  for (let first = 0; first < sizes.length; first += length) {
    for (let start = first; start < first + components; start++) {
      let largest = 0;
      for (let i = start; i < first + length; i += components) largest = Math.max(largest, sizes[i]);
      for (let i = start; i < first + length; i += components) sizes[i] += share * largest;
    }
  }
  return wrapPatches(patches, sizes);
}

/**
 * A forward bound, worked out in f64. No term of a scheme passes through more than 6d + 8 roundings a factor, counting
 * those of the input and 2.5 for a division on the GPU, so the error is at most that many epsilons of the terms' sizes.
 * 'rows' takes a term through two such schemes, the line's and the curve's.
 */
export async function errorBoundsOf(
  cpu: CpuBackend,
  call: Call,
  values: FloatArray,
  checkpoint: Checkpoint,
): Promise<Float64Array> {
  const { request } = call;
  const { patches } = request;
  const { components, weights } = patches;
  const { epsilon, flushed, least } = FORMATS[call.arithmetic];
  const shape = shapeOf(patches);
  const { grid } = request;
  const given = grid ? latticeOf(request.plan, grid).domainPoints() : request.points;
  const gamma = ((grid ? 12 : 6) * totalDegree(shape) + 8 * shape.factors.length) * epsilon;
  // A product's coordinates 0 come from subtractions, so their errors are not relative to their own sizes.
  const shifted = shape.product ? 3 * totalDegree(shape) * epsilon : 0;
  const items = itemCountOf(request);
  const evaluate = async (polynomials: Patches, points: FloatArray): Promise<Float64Array> => {
    const results = allocate('the error bounds', Float64Array, items * polynomials.components);
    const plan = { ...request.plan, algorithm: 'horner', order: 0 } as const;
    const { patchIds } = request;
    if (items > 0)
      await cpu.evaluate({ patches: polynomials, plan, points, patchIds, trusted: true }, [results], checkpoint);
    return results;
  };
  const terms = absolutePatches(weights ? toHomogeneous(patches) : patches, (flushed + shifted) / gamma);
  const { points, growths } = absolutePoints(request.plan, given);
  const sizes = await evaluate(terms, points);
  for (let at = 0; at < sizes.length; at++) sizes[at] *= growths[Math.floor(at / terms.components) % growths.length];
  if (!weights || pointCountOf(request) === 0) return sizes.map((size) => gamma * size + least);
  const denominators = await evaluate(wrapPatches({ ...patches, components: 1 }, weights), given);
  return Float64Array.from(values, (value, at) => {
    const item = Math.floor(at / components);
    const weightSize = sizes[item * (components + 1) + components];
    const denominator = Math.abs(denominators[item]) - gamma * weightSize;
    const carried = (gamma * (sizes[at + item] + Math.abs(value) * weightSize)) / denominator;
    return denominator > 0 ? carried + 4 * epsilon * Math.abs(value) + least : Infinity;
  });
}
