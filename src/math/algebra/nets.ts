import { cached } from '../../base/cache.js';
import type { Patches } from '../patches.js';
import type { Shape } from '../shapes/shape.js';

/* A net is one patch of geometry as [coefficient][xyzw], in homogeneous form. */

/** Fills `net` with a patch of at most 3 components, moved so that its first control point is 0 and has weight 1. */
export function loadNet({ components, coefficients, weights }: Patches, patch: number, net: Float64Array): void {
  const size = net.length / 4;
  const first = patch * size * components;
  for (let i = 0; i < size; i++) {
    const weight = weights ? weights[patch * size + i] / weights[patch * size] : 1;
    for (let c = 0; c < components; c++) {
      net[4 * i + c] = weight * (coefficients[first + i * components + c] - coefficients[first + c]);
    }
    net[4 * i + 3] = weight;
  }
}

/** The derivative along one of u1..uk: its coefficient i is `degree` times coefficient to[i] less coefficient from[i]. */
export interface Slope {
  readonly shape: Shape;
  readonly degree: number;
  readonly from: Uint32Array;
  readonly to: Uint32Array;
}

/** One for each parameter of a shape whose degrees are at least 1. */
export const slopesOf = cached((whole: Shape): readonly Slope[] =>
  whole.factors.flatMap(({ dimension, degree }, f) => {
    const shape = whole.withDegrees(whole.degrees.with(f, degree - 1));
    const toward = (vertex: number): Uint32Array =>
      Uint32Array.from(shape.indices, (index) =>
        whole.rankOf(index.with(f, index[f].with(vertex, index[f][vertex] + 1))),
      );
    return Array.from({ length: dimension }, (_, v) => ({ shape, degree, from: toward(0), to: toward(v + 1) }));
  }),
);

export function differentiate({ degree, from, to }: Slope, net: Float64Array, result: Float64Array): void {
  for (let i = 0; i < from.length; i++) {
    const tail = 4 * from[i];
    const head = 4 * to[i];
    for (let c = 0; c < 4; c++) result[4 * i + c] = degree * (net[head + c] - net[tail + c]);
  }
}
