import { checkFitsF32, LEAST_F32 } from '../gpu/range.js';
import { totalSize } from '../base/checks.js';
import { BernsteinError, invalidArgument } from '../base/errors.js';
import { allocate } from '../base/memory.js';
import { partialCount } from '../math/partials.js';
import { itemCountOf, pointCountOf, type FloatArray } from '../math/request.js';
import { totalDegree } from '../math/barycentric.js';
import { shapeOf } from '../math/shapes/shape.js';
import type { Call } from './arguments.js';

function overlap(a: ArrayBufferView, b: ArrayBufferView | undefined): boolean {
  const end = (view: ArrayBufferView): number => view.byteOffset + view.byteLength;
  return a.buffer === b?.buffer && a.byteOffset < end(b) && b.byteOffset < end(a);
}

export function checkOut({ request, options: { out }, arithmetic }: Call): void {
  if (out === undefined) return;
  const { patches, points, patchIds } = request;
  const Type = arithmetic === 'single' ? Float32Array : Float64Array;
  const length = itemCountOf(request) * patches.components;
  if (!(out instanceof Type)) throw invalidArgument('out', `a ${Type.name} on this back end`, out);
  if (out.length !== length) throw invalidArgument('out', `${length} numbers`, out.length);
  if ([points, patchIds, patches.coefficients, patches.weights].some((input) => overlap(out, input))) {
    throw new BernsteinError('invalid-argument', 'out: it shares memory with an input');
  }
}

/** The arrays for the results, by order. */
export function allocateOutputs({ request, options, arithmetic }: Call): FloatArray[] {
  const { plan, patches } = request;
  return Array.from({ length: plan.order + 1 }, (_, order) => {
    if (order === 0 && options.out) return options.out;
    const length = itemCountOf(request) * partialCount(plan.dimension, order) * patches.components;
    return allocate<FloatArray>('the results', arithmetic === 'single' ? Float32Array : Float64Array, length);
  });
}

export function checkRange({ request: { patches, rate }, arithmetic }: Call): void {
  if (arithmetic === 'double') return;
  checkFitsF32('patches.coefficients', patches.coefficients, arithmetic === 'single' ? LEAST_F32 : 2 ** -800);
  if (rate !== undefined) checkFitsF32('1 / the length of the interval', [rate]);
}

/** Whether the sizes of the input rule out an overflow, so that the results need no scan. */
export function cannotOverflow({ request, arithmetic, bound }: Call, reach: number): boolean {
  const { patches, plan, rate = 1 } = request;
  if (patches.weights) return false;
  const inPowers = plan.algorithm === 'taylor' || plan.algorithm === 'zhang';
  const slope = Math.max(1, 2 * plan.degree * Math.max(rate, 1));
  const growth = (inPowers ? 1 + 2 * reach : reach) ** totalDegree(shapeOf(plan)) * slope ** plan.order;
  const size = bound?.patches === patches ? bound.size : totalSize(patches.coefficients);
  return growth * Math.max(size, 2 ** 64) < (arithmetic === 'double' ? 2 ** 1000 : 2 ** 120);
}

export function checkResultsFinite({ request, arithmetic }: Call, outputs: readonly FloatArray[]): void {
  outputs.forEach((output, order) => {
    let at = 0;
    while (at < output.length && output[at] - output[at] === 0) at++;
    if (at === output.length) return;
    const item = Math.floor((at / output.length) * itemCountOf(request));
    const pointCount = pointCountOf(request);
    const place = `point ${item % pointCount} of patch ${request.patchIds?.[item] ?? Math.floor(item / pointCount)}`;
    const what = order === 0 ? 'the value' : `a derivative of order ${order}`;
    const causes = `overflows ${arithmetic === 'double' ? 'f64' : 'f32'}${request.patches.weights ? ', or its denominator is zero' : ''}`;
    throw new BernsteinError('out-of-range', `${what} at ${place} ${causes}`);
  });
}
