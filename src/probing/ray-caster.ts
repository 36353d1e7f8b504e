import type { Model } from '../model/model.js';
import type { Vector3 } from '../model/origin.js';
import { allCellIds, highestDimension } from '../model/topology/blocks.js';
import { Finder } from './cpu/finder.js';
import { planOutside } from './plan.js';
import { checkRays } from './queries.js';

/** One entry of `Hits`. */
export interface RayHit {
  distance: number;
  position: Vector3;
  normal: Vector3;
  patchId: number;
  cellId: number;
  point: number[];
}

/** The first hit between the distances `near` and `far`. */
export type RayCaster = (
  origin: ArrayLike<number>,
  direction: ArrayLike<number>,
  near?: number,
  far?: number,
) => RayHit | undefined;

/** Casts one ray at a time at a checked model, at once and on the CPU, as picking must. */
export function createRayCaster(model: Model): RayCaster {
  const plan = planOutside(model, 'castRays', Infinity);
  const [finder, cellIds, dimension] = [new Finder(plan), allCellIds(model), highestDimension(model)];
  return (origins, directions, near = 0, far = Infinity) => {
    const ray = checkRays({ origins, directions });
    ray.directions?.forEach((x, axis) => (ray.xyz[axis] += near * x));
    if (!finder.find(ray, 0, (far - near) / plan.space.unit)) return undefined;
    const { patchId, parameters: u } = finder;
    const point = [1 - u[0] - u[1] - u[2], ...u.subarray(0, dimension)];
    finder.measure();
    const [position, normal] = [finder.position, finder.normal].map((vector) => [...vector] as Vector3);
    return { distance: near + finder.distance, position, normal, patchId, cellId: cellIds[patchId], point };
  };
}
