import { checkFinite, checkObject, checkOptions, countItems } from '../base/checks.js';
import { invalidArgument } from '../base/errors.js';
import type { Space } from './space.js';
import type { Rays } from './types.js';

/** Points, or the origins of rays with their directions, which have unit length. A job can keep the arrays. */
export interface Queries {
  count: number;
  xyz: Float64Array;
  directions?: Float64Array;
}

export function checkPoints(xyz: ArrayLike<number>, name = 'xyz'): Queries {
  const count = countItems(name, xyz, 3, 'a point has x, y and z');
  checkFinite(name, xyz);
  return { count, xyz: new Float64Array(xyz) };
}

export function checkRays(rays: Rays): Queries {
  checkObject('rays', rays);
  checkOptions('rays', rays, ['origins', 'directions']);
  const origins = checkPoints(rays.origins, 'origins');
  const { xyz: directions, count } = checkPoints(rays.directions, 'directions');
  if (count !== origins.count) {
    throw invalidArgument('directions', `${3 * origins.count} numbers, as in origins`, 3 * count);
  }
  for (let at = 0; at < directions.length; at += 3) {
    const largest = Math.max(Math.abs(directions[at]), Math.abs(directions[at + 1]), Math.abs(directions[at + 2]));
    if (largest === 0) throw invalidArgument(`directions: ray ${at / 3}`, 'a direction that is not zero', '0, 0, 0');
    let square = 0;
    for (let i = at; i < at + 3; i++) square += (directions[i] /= largest) ** 2;
    for (let i = at; i < at + 3; i++) directions[i] /= Math.sqrt(square);
  }
  return { ...origins, directions };
}

/** In the space's units: the model lies within this radius, and from the second it is a point to any back end. */
const AROUND = 2;
const FAR = 2 ** 40;

/**
 * Writes a query's point in the space. One that is far off is brought nearer, along its ray or straight towards the
 * model, so that no back end loses digits or overflows. Returns by how much, in the space's units.
 */
export function placeQuery({ xyz, directions }: Queries, query: number, space: Space, point: Float64Array): number {
  const { centre, unit } = space;
  const at = 3 * query;
  let ahead = 0;
  for (let axis = 0; axis < 3; axis++) {
    point[axis] = xyz[at + axis] - centre[axis];
    if (directions) ahead -= point[axis] * directions[at + axis];
  }
  ahead = Math.max(0, ahead - AROUND * unit);
  let largest = 0;
  for (let axis = 0; axis < 3; axis++) {
    if (directions) point[axis] += ahead * directions[at + axis];
    largest = Math.max(largest, Math.abs(point[axis]));
  }
  if (largest <= FAR * unit) {
    for (let axis = 0; axis < 3; axis++) point[axis] /= unit;
    return ahead / unit;
  }
  for (let axis = 0; axis < 3; axis++) point[axis] = FAR * (point[axis] / largest);
  // A ray that passes this far off has nothing ahead of it.
  return directions ? Infinity : Math.hypot(...point) * (largest / unit / FAR - 1);
}
