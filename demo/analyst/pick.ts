import { pointsOnLine, type TriangleMesh } from 'bernstein-gpu';
import { channelAt } from '../common/channels.js';
import { along, cross, dot, facing, middleOf, minus, pointAt, type Plane, type Point } from '../common/space.js';
import type { Ray, Shown } from './shown.js';

export interface PickRequest extends Ray {
  /** The angle within which a curve is hit. */
  spread: number;
  plane?: Plane;
}

/** The distance to the first triangle, or Infinity. */
function castAtMesh({ positions, indices, origin }: TriangleMesh, ray: Ray): number {
  const [from, { direction }] = [minus(ray.origin, origin), ray];
  let nearest = Infinity;
  for (let at = 0; at < indices.length; at += 3) {
    const [a, b, c] = [0, 1, 2].map((corner) => minus(pointAt(positions, indices[at + corner]), from));
    const sides = [dot(direction, cross(b, c)), dot(direction, cross(c, a)), dot(direction, cross(a, b))];
    if (Math.min(...sides) < 0 && Math.max(...sides) > 0) continue;
    const distance = dot(a, cross(b, c)) / (sides[0] + sides[1] + sides[2]);
    if (distance > 0 && distance < nearest) nearest = distance;
  }
  return nearest;
}

/** The mesh says which crossing is seen, and secant steps on the field itself say where it is. */
async function castAtIsosurface(shown: Shown, ray: Ray): Promise<number> {
  if (!shown.isosurface) return Infinity;
  const { mesh, channel, value } = shown.isosurface;
  const onMesh = castAtMesh(mesh, ray);
  if (onMesh === Infinity) return onMesh;
  const excessAt = async (distance: number): Promise<number> => {
    const { fields } = await shown.probe(along(ray.origin, ray.direction, distance));
    return channelAt(fields[channel.field] ?? [], 0, channel) - value;
  };
  const { radius } = shown.bounds;
  let [before, distance] = [onMesh + 1e-7 * radius, onMesh];
  let [last, excess] = [await excessAt(before), await excessAt(distance)];
  for (let step = 0; step < 12 && excess !== last; step++) {
    const next = distance - (excess * (distance - before)) / (excess - last);
    // A grazing ray may meet the mesh and miss the surface.
    if (!(Math.abs(next - onMesh) < 0.05 * radius)) return Number.isFinite(excess) ? distance : onMesh;
    [before, distance, last, excess] = [distance, next, excess, await excessAt(next)];
  }
  return distance;
}

/** Points of the ray and their closest points on the curves approach each other in turn. */
async function pickCurve(shown: Shown, { origin, direction, spread }: PickRequest): Promise<Point | undefined> {
  const { radius } = shown.bounds;
  const depthOf = (point: Point): number => dot(minus(point, origin), direction);
  const [near, far] = [-radius, radius].map((by) => along(origin, direction, depthOf(middleOf(shown.bounds)) + by));
  let xyz: ArrayLike<number> = pointsOnLine(near, far, 64);
  let points: Point[] = [];
  for (let round = 0; round < 8; round++) {
    const { positions } = await shown.closest(xyz);
    points = Array.from({ length: positions.length / 3 }, (_, i) => pointAt(positions, i));
    xyz = points.flatMap((point) => along(origin, direction, depthOf(point)));
  }
  const angleOf = (point: Point): number => Math.hypot(...cross(minus(point, origin), direction)) / depthOf(point);
  return points
    .filter((point) => depthOf(point) > 0 && angleOf(point) < spread)
    .sort((a, b) => angleOf(a) - angleOf(b))[0];
}

async function castAtOutside(shown: Shown, { origin, direction, plane }: PickRequest): Promise<number> {
  if (!plane) return shown.cast({ origin, direction });
  const { normal, offset } = facing(plane, origin);
  const toPlane = (offset - dot(normal, origin)) / dot(normal, direction);
  if (!(toPlane > 0 && toPlane < Infinity)) return Infinity;
  const onPlane = along(origin, direction, toPlane);
  if (shown.dimension === 3 && (await shown.probe(onPlane)).found[0]) return toPlane;
  return toPlane + (await shown.cast({ origin: onPlane, direction }));
}

/** The point of the true shape that is seen along a ray. An isosurface is seen through an outside that is not cut. */
export async function pick(shown: Shown, request: PickRequest): Promise<Point | undefined> {
  if (shown.dimension < 2) return shown.dimension === 1 ? pickCurve(shown, request) : undefined;
  const inner = await castAtIsosurface(shown, request);
  const outer = request.plane || inner === Infinity ? await castAtOutside(shown, request) : Infinity;
  const distance = Math.min(inner, outer);
  return distance < Infinity ? along(request.origin, request.direction, distance) : undefined;
}
