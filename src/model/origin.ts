import type { Patches } from '../math/patches.js';
import type { Model } from './model.js';

export type Vector3 = [number, number, number];

export interface Bounds {
  min: Vector3;
  max: Vector3;
}

/** The box around all control points, which holds the shapes too; undefined when there are none. */
export function controlBounds(geometries: readonly Patches[]): Bounds | undefined {
  const min: Vector3 = [Infinity, Infinity, Infinity];
  const max: Vector3 = [-Infinity, -Infinity, -Infinity];
  for (const { coefficients } of geometries) {
    // In short runs, which stay in the cache for all three axes.
    for (let first = 0; first < coefficients.length; first += 3072) {
      const end = Math.min(first + 3072, coefficients.length);
      for (let axis = 0; axis < 3; axis++) {
        let low = min[axis];
        let high = max[axis];
        for (let i = first + axis; i < end; i += 3) {
          if (coefficients[i] < low) low = coefficients[i];
          if (coefficients[i] > high) high = coefficients[i];
        }
        min[axis] = low;
        max[axis] = high;
      }
    }
  }
  return min[0] <= max[0] ? { min, max } : undefined;
}

/** The longest side; 0 where there is no box. */
export function sizeOf(bounds: Bounds | undefined): number {
  return bounds ? Math.max(...bounds.max.map((high, axis) => high - bounds.min[axis])) : 0;
}

/** The largest size of any coordinate in the box. */
export function reachOf(bounds: Bounds | undefined): number {
  return bounds ? Math.max(...[...bounds.min, ...bounds.max].map(Math.abs)) : 0;
}

/** A model whose centre is more than this many of its own sizes from zero loses over four bits of detail in f32. */
const FAR_OUT = 16;

/**
 * What to subtract in f64 before rounding positions to f32: zero, or for a model far out its centre, rounded to a
 * power of two no larger than its size so that the subtraction is exact.
 */
export function chooseOrigin(bounds: Bounds | undefined): Vector3 {
  if (!bounds) return [0, 0, 0];
  const { min, max } = bounds;
  const size = sizeOf(bounds);
  const centre = max.map((high, axis) => high / 2 + min[axis] / 2) as Vector3;
  if (Math.max(...centre.map(Math.abs)) <= FAR_OUT * size) return [0, 0, 0];
  if (size === 0) return centre;
  const step = 2 ** Math.floor(Math.log2(size / 2));
  return centre.map((coordinate) => Math.round(coordinate / step) * step + 0) as Vector3;
}

export function originOf({ blocks }: Model): Vector3 {
  return chooseOrigin(controlBounds(blocks.map(({ geometry }) => geometry)));
}

/** The geometry with `origin` subtracted; the same object when that is zero. */
export function relativeTo(origin: Readonly<Vector3>, geometry: Patches): Patches {
  if (origin.every((coordinate) => coordinate === 0)) return geometry;
  return { ...geometry, coefficients: geometry.coefficients.map((value, i) => value - origin[i % 3]) };
}
