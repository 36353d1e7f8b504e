import { frameAt, innerBases } from '../math/shapes/frames.js';
import { shapeOf } from '../math/shapes/shape.js';
import { highestDimension } from './topology/blocks.js';
import type { Model } from './model.js';
import { controlBounds, reachOf, sizeOf, type Vector3 } from './origin.js';

const dot = (a: Vector3, b: Vector3): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];

const cross = (a: ArrayLike<number>, b: ArrayLike<number>): Vector3 => [
  a[1] * b[2] - a[2] * b[1],
  a[2] * b[0] - a[0] * b[2],
  a[0] * b[1] - a[1] * b[0],
];

const unit = (v: Vector3): Vector3 => v.map((x) => x / Math.hypot(...v)) as Vector3;

/** Of the control points less `from`, the one that `distance` puts furthest. */
function furthest({ blocks }: Model, from: ArrayLike<number>, distance: (offset: Vector3) => number): Vector3 {
  const offset: Vector3 = [0, 0, 0];
  let [best, most] = [[0, 0, 0] as Vector3, 0];
  for (const { geometry } of blocks) {
    for (let first = 0; first < geometry.coefficients.length; first += 3) {
      for (let axis = 0; axis < 3; axis++) offset[axis] = geometry.coefficients[first + axis] - from[axis];
      const own = distance(offset);
      if (own > most) [best, most] = [[...offset], own];
    }
  }
  return best;
}

/** About the area that the surface cells turn towards `normal`, less that which they turn away. */
function facing({ blocks }: Model, normal: Vector3): number {
  const frame = new Float64Array(9);
  const [along, across] = [frame.subarray(3), frame.subarray(6)];
  let sum = 0;
  for (const { geometry } of blocks.filter((block) => block.geometry.dimension === 2)) {
    const [bases, { volume }] = [innerBases(shapeOf(geometry)), shapeOf(geometry)];
    for (let patch = 0; patch < geometry.count; patch++) {
      for (const basis of bases) {
        frameAt(geometry, patch, basis, frame);
        sum += (volume / bases.length) * dot(cross(along, across), normal);
      }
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
  const from = geometries[0].coefficients;
  const along = unit(furthest(model, from, (offset) => dot(offset, offset)));
  const across = cross(
    along,
    furthest(model, from, (offset) => Math.hypot(...cross(along, offset))),
  );
  const normal = unit(across);
  // Control points magnify the rounding of the nodes that they come from. Points on a line span no plane.
  const tolerance = Math.min(2 ** -15 * reachOf(bounds), 2 ** -7 * Math.hypot(...across));
  const heightOf = (offset: Vector3): number => Math.abs(dot(offset, normal));
  if (!(Math.hypot(...across) > 2 ** -20 * size) || heightOf(furthest(model, from, heightOf)) > tolerance)
    return undefined;
  if (Math.abs(normal[2]) === 1) return [0, 0, 1];
  return facing(model, normal) < 0 ? (normal.map((x) => -x) as Vector3) : normal;
}
