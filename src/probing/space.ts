import { reachOf, sizeOf, type Bounds, type Vector3 } from '../model/origin.js';

/** Where searches measure from, and in what: a model is 1 to 2 units long, so that no tolerance depends on it. */
export interface Space {
  centre: Vector3;
  /** A power of two. */
  unit: number;
  /** In units: what f64 leaves uncertain in a coordinate of the model. */
  noise: number;
}

export function spaceAround(bounds: Bounds | undefined): Space {
  const centre = [0, 1, 2].map((axis) => (bounds ? bounds.min[axis] / 2 + bounds.max[axis] / 2 : 0)) as Vector3;
  const unit = 2 ** Math.floor(Math.log2(sizeOf(bounds) || reachOf(bounds) || 1));
  return { centre, unit, noise: (2 ** -51 * reachOf(bounds)) / unit };
}

/** Three rows of unit length at right angles, right-handed, of which the last is this unit vector. */
export function frameAlong(vector: ArrayLike<number>, rows: Float64Array): Float64Array {
  const x = (rows[6] = vector[0]);
  const y = (rows[7] = vector[1]);
  const z = (rows[8] = vector[2]);
  const sign = z < 0 ? -1 : 1;
  const share = -1 / (sign + z);
  rows[0] = 1 + sign * x * x * share;
  rows[1] = sign * x * y * share;
  rows[2] = -sign * x;
  rows[3] = x * y * share;
  rows[4] = sign + y * y * share;
  rows[5] = -y;
  return rows;
}
