import { BernsteinError } from '../base/errors.js';
import { allocate } from '../base/memory.js';
import { multiIndices, multinomial } from './multi-index.js';
import type { FloatArray } from './request.js';

const allocateLike = (model: FloatArray, length: number): FloatArray =>
  allocate<FloatArray>('the derivatives', model instanceof Float32Array ? Float32Array : Float64Array, length);

/** The derivative of an order along a barycentric direction, [item][component], from all the partials of that order. */
export function alongDirection(
  partials: FloatArray,
  order: number,
  direction: ArrayLike<number>,
  components: number,
): FloatArray {
  const factors = multiIndices(direction.length - 2, order).map((exponents) =>
    exponents.reduce((product, exponent, axis) => product * direction[axis + 1] ** exponent, multinomial(exponents)),
  );
  const result = allocateLike(partials, partials.length / factors.length);
  for (let first = 0; first < result.length; first += components) {
    for (let c = 0; c < components; c++) {
      let sum = 0;
      for (let i = 0; i < factors.length; i++)
        sum += factors[i] * partials[first * factors.length + i * components + c];
      result[first + c] = sum;
    }
  }
  return result;
}

/**
 * Turns `count` vectors into their dual basis, in place: vectors of the same span with dual[i] . vector[j] = [i = j].
 * Returns false if one is within `tolerance` of the others' span, relative to its length.
 */
export function toDualBasis(vectors: Float64Array, count: number, tolerance: number): boolean {
  const size = vectors.length / count;
  const dot = (i: number, j: number): number => {
    let sum = 0;
    for (let axis = 0; axis < size; axis++) sum += vectors[i * size + axis] * vectors[j * size + axis];
    return sum;
  };
  const subtract = (i: number, j: number, share: number): void => {
    for (let axis = 0; axis < size; axis++) vectors[i * size + axis] -= share * vectors[j * size + axis];
  };
  const divide = (i: number, by: number): void => {
    for (let axis = 0; axis < size; axis++) vectors[i * size + axis] /= by;
  };
  // Gram-Schmidt gives vectors = R Q; back substitution then gives the dual, R^-T Q.
  const r: number[] = [];
  for (let i = 0; i < count; i++) {
    let scale = 0;
    for (let axis = 0; axis < size; axis++) scale = Math.max(scale, Math.abs(vectors[i * size + axis]));
    divide(i, scale);
    for (let j = 0; j < i; j++) {
      const share = dot(i, j);
      subtract(i, j, share);
      r[i * count + j] = share * scale;
    }
    const left = Math.sqrt(dot(i, i));
    if (!(left > tolerance)) return false;
    divide(i, left);
    r[i * count + i] = left * scale;
  }
  for (let i = count - 1; i >= 0; i--) {
    for (let j = i + 1; j < count; j++) subtract(i, j, r[j * count + i]);
    divide(i, r[i * count + i]);
  }
  return true;
}

export interface GradientShape {
  dimension: number;
  components: number;
  /** The components of the geometry. */
  axes: number;
}

/**
 * Cartesian gradients, [item][axis][component], from the first partials of a field and of its geometry. On a curve or
 * surface in a larger space they are tangential.
 */
export function cartesianGradients(partials: FloatArray, tangents: FloatArray, shape: GradientShape): FloatArray {
  const { dimension, components, axes } = shape;
  const result = allocateLike(partials, (partials.length / dimension) * axes);
  const tolerance = tangents instanceof Float32Array ? 2 ** -20 : 2 ** -48;
  const dual = new Float64Array(dimension * axes);
  for (let item = 0, at = 0; at < result.length; item++) {
    for (let i = 0; i < dual.length; i++) dual[i] = tangents[item * dual.length + i];
    if (!toDualBasis(dual, dimension, tolerance)) {
      throw new BernsteinError('degenerate-geometry', `geometry: it is flat at item ${item}, so there is no gradient`);
    }
    for (let axis = 0; axis < axes; axis++) {
      for (let c = 0; c < components; c++) {
        let sum = 0;
        for (let i = 0; i < dimension; i++)
          sum += partials[(item * dimension + i) * components + c] * dual[i * axes + axis];
        result[at++] = sum;
      }
    }
  }
  return result;
}
