import type { Patches } from '../math/patches.js';
import { reachOf, type Bounds } from '../model/origin.js';
import { isSinglePrecision } from '../model/topology/vertices.js';
import type { Space } from './space.js';

/** In the space's units. */
export interface Plane {
  normal: Float64Array;
  /** How far along the normal it lies, and how far from it a point of the model may be. */
  height: number;
  thickness: number;
}

/** Of the model's size: a plane that is not along the axes is kept to the digits of the file. */
const MOST_THICKNESS = 2 ** -19;
/** Of the largest coordinate, in a model that was rounded to f32. */
const SINGLE_THICKNESS = 2 ** -21;

/** The plane through three control points that are far apart, if all the others lie in it. */
export function findPlane(geometries: readonly Patches[], bounds: Bounds | undefined, space: Space): Plane | undefined {
  const [x0, y0, z0] = geometries[0].coefficients;
  const scale = 1 / space.unit;
  /** The offset from the first point for which `measure` is greatest, and that measure. */
  const furthest = (measure: (x: number, y: number, z: number) => number): number[] => {
    let best = [0, 0, 0, 0];
    for (const { coefficients } of geometries) {
      for (let at = 0; at < coefficients.length; at += 3) {
        const x = (coefficients[at] - x0) * scale;
        const y = (coefficients[at + 1] - y0) * scale;
        const z = (coefficients[at + 2] - z0) * scale;
        const own = measure(x, y, z);
        if (own > best[3]) best = [x, y, z, own];
      }
    }
    return best;
  };
  const [a, b, c] = furthest((x, y, z) => x * x + y * y + z * z);
  const [d, e, f] = furthest((x, y, z) => (b * z - c * y) ** 2 + (c * x - a * z) ** 2 + (a * y - b * x) ** 2);
  const across = Float64Array.of(b * f - c * e, c * d - a * f, a * e - b * d);
  const length = Math.hypot(...across);
  const normal = length > 0 ? across.map((x) => x / length) : Float64Array.of(0, 0, 1);
  const [, , , stray] = furthest((x, y, z) => Math.abs(normal[0] * x + normal[1] * y + normal[2] * z));
  const height = [x0, y0, z0].reduce((sum, x, axis) => sum + normal[axis] * (x - space.centre[axis]) * scale, 0);
  // The true plane, in which the queries lie, may be as far off as any point is.
  const plane = { normal, height, thickness: 2 * stray };
  if (stray <= MOST_THICKNESS) return plane;
  const mayBeRounding = stray <= Math.min(2 ** -8, SINGLE_THICKNESS * reachOf(bounds) * scale);
  return mayBeRounding && geometries.every((geometry) => isSinglePrecision(cornersOf(geometry))) ? plane : undefined;
}

/** A file's own numbers: the other control points have been converted. */
function cornersOf({ coefficients, count }: Patches): Float64Array {
  const length = coefficients.length / count;
  return new Float64Array(3 * count).map((_, i) => coefficients[Math.floor(i / 3) * length + (i % 3)]);
}

export function isInPlane({ normal, height, thickness }: Plane, point: Float64Array, margin: number): boolean {
  return Math.abs(normal[0] * point[0] + normal[1] * point[1] + normal[2] * point[2] - height) <= thickness + margin;
}
