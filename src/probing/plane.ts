import type { Patches } from '../math/patches.js';
import { reachOf, type Bounds } from '../model/origin.js';
import { fitPlane } from '../model/plane.js';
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
/** Of the largest coordinate, in a model that was rounded to f32 or to six digits. Control points magnify that. */
const ROUNDED_THICKNESS = 2 ** -14;

/** The plane through three control points that are far apart, if all the others lie in it. */
export function findPlane(geometries: readonly Patches[], bounds: Bounds | undefined, space: Space): Plane | undefined {
  const scale = 1 / space.unit;
  const { normal, stray } = fitPlane(geometries, space.unit);
  const [x0, y0, z0] = geometries[0].coefficients;
  const height = [x0, y0, z0].reduce((sum, x, axis) => sum + normal[axis] * (x - space.centre[axis]) * scale, 0);
  // The true plane, in which the queries lie, may be as far off as any point is.
  const plane = { normal, height, thickness: 2 * stray };
  if (stray <= MOST_THICKNESS) return plane;
  const mayBeRounding = stray <= Math.min(2 ** -8, ROUNDED_THICKNESS * reachOf(bounds) * scale);
  return mayBeRounding && geometries.every((geometry) => isRounded(cornersOf(geometry))) ? plane : undefined;
}

const isRounded = (values: Float64Array): boolean =>
  isSinglePrecision(values) || values.every((x) => Number(x.toPrecision(9)) === x);

/** A file's own numbers: the other control points have been converted. */
function cornersOf({ coefficients, count }: Patches): Float64Array {
  const length = coefficients.length / count;
  return new Float64Array(3 * count).map((_, i) => coefficients[Math.floor(i / 3) * length + (i % 3)]);
}

export function isInPlane({ normal, height, thickness }: Plane, point: Float64Array, margin: number): boolean {
  return Math.abs(normal[0] * point[0] + normal[1] * point[1] + normal[2] * point[2] - height) <= thickness + margin;
}
