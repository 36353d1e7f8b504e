import type { Patches } from '../math/patches.js';
import { frameAt, innerBases, tripleProduct } from '../math/shapes/frames.js';
import { shapeOf } from '../math/shapes/shape.js';
import type { Model } from './model.js';
import { controlBounds, reachOf, sizeOf, type Vector3 } from './origin.js';
import { highestDimension } from './topology/blocks.js';

/**
 * The plane through the first control point and two others that are far apart. In `unit`s, `width` is how far the points
 * reach from a line in it, and `stray` how far from it they lie.
 */
export function fitPlane(
  geometries: readonly Patches[],
  unit: number,
): { normal: Float64Array; width: number; stray: number } {
  const [x0, y0, z0] = geometries[0].coefficients;
  const scale = 1 / unit;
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
  return { normal, width: length && length / Math.hypot(a, b, c), stray };
}

/** About the area that the surface cells turn towards `normal`, less that which they turn away. */
function facing(geometries: readonly Patches[], normal: Float64Array): number {
  const frame = new Float64Array(12);
  frame.set(normal, 9);
  let sum = 0;
  for (const geometry of geometries.filter(({ dimension }) => dimension === 2)) {
    const [bases, { volume }] = [innerBases(shapeOf(geometry)), shapeOf(geometry)];
    for (let patch = 0; patch < geometry.count; patch++) {
      for (const basis of bases)
        sum += (volume / bases.length) * tripleProduct(frameAt(geometry, patch, basis, frame), 3, 6, 9);
    }
  }
  return sum;
}

/**
 * The unit normal of a model that lies in one plane, to within the rounding of f32. It is +z wherever z is constant, as
 * meshes there list their corners either way round; in other planes, the side that the cells face.
 */
export function planeNormal(model: Model): Vector3 | undefined {
  const geometries = model.blocks.map(({ geometry }) => geometry).filter(({ count }) => count > 0);
  const bounds = controlBounds(geometries);
  if (!bounds || highestDimension(model) > 2) return undefined;
  const size = sizeOf(bounds);
  if (bounds.max[2] - bounds.min[2] <= 2 ** -30 * size) return [0, 0, 1];
  const { normal, width, stray } = fitPlane(geometries, size);
  // Control points magnify the rounding of the nodes that they come from. Points on a line span no plane.
  if (width <= 2 ** -20 || stray > Math.min((2 ** -15 * reachOf(bounds)) / size, 2 ** -7 * width)) return undefined;
  if (Math.abs(normal[2]) === 1) return [0, 0, 1];
  const sign = facing(geometries, normal) < 0 ? -1 : 1;
  return [sign * normal[0], sign * normal[1], sign * normal[2]];
}
