import { pointsOnPlane, sample, type RunOptions } from 'bernstein-gpu';
import { channelAt, type Channel } from '../common/channels.js';
import { NO_PATCH, type Layer } from '../common/drawing.js';
import { along, dot, frameAround, middleOf, minus, pointAt, scaled, unit } from '../common/space.js';
import type { Plane, Point } from '../common/space.js';
import { emptyLayer, toSites } from './layers.js';
import type { Shown } from './shown.js';

export interface ArrowRequest {
  channel: Channel;
  /** The length of vector that is drawn as long as the arrows are apart. */
  longest: number;
  /** A volume's arrows stand on its cut. */
  plane?: Plane;
  /** Otherwise they are drawn in ink, to stand out from the colours under them. */
  coloured: boolean;
}

interface Anchor {
  position: Point;
  vector: Point;
  patchId: number;
  /** Padded to a solid's. */
  u: number[];
}

const COUNT = 400;
/** More across the model, and they would be too small to read. */
const MOST_ACROSS = 48;
const SIDES = 6;
/** The rings of an arrow of length 1: distance along it, radius, and the normal's part along it. */
const RINGS = [
  [0, 0.035, 0],
  [0.62, 0.035, 0],
  [0.62, 0, -9],
  [0.62, 0.13, -9],
  [0.62, 0.13, 0.35],
  [1, 0, 0.35],
];

type Found = { patchIds?: ArrayLike<number>; points?: ArrayLike<number>; fields: Record<string, ArrayLike<number>> };

function toAnchors(found: Found, channel: Channel, positionOf: (i: number) => Point): Anchor[] {
  const { patchIds = [], points = [] } = found;
  const [values, stride] = [found.fields[channel.field] ?? [], points.length / patchIds.length];
  return Array.from(patchIds, (patchId, i) => ({
    position: positionOf(i),
    vector: [0, 1, 2].map((first) =>
      first < channel.width ? channelAt(values, i, { ...channel, first, width: 1 }) : 0,
    ),
    patchId,
    u: [0, 1, 2, 3].map((axis) => (axis < stride ? points[stride * i + axis] : 0)),
  })).filter(({ vector }) => Math.hypot(...vector) > 0);
}

async function anchorsWithin(shown: Shown, channel: Channel, run: RunOptions): Promise<Anchor[]> {
  const options = { count: COUNT, sequence: 'low-discrepancy', locations: true, normals: false } as const;
  const anchors: Anchor[] = [];
  for await (const chunk of sample(shown.cpu, shown.model, { ...options, ...run }))
    anchors.push(...toAnchors(chunk, channel, (i) => along(chunk.origin, pointAt(chunk.positions, i), 1)));
  return anchors;
}

/** A coarse grid finds how much of the plane is in the model, and so how fine a second one must be. */
async function anchorsOn(shown: Shown, channel: Channel, { normal, offset }: Plane): Promise<[Anchor[], number]> {
  const { radius } = shown.bounds;
  const middle = middleOf(shown.bounds);
  const [first, second] = frameAround(normal).map((edge) => scaled(edge, 2 * radius));
  const corner = along(along(along(middle, normal, offset - dot(normal, middle)), first, -0.5), second, -0.5);
  const onGrid = async (side: number): Promise<Anchor[]> => {
    const xyz = pointsOnPlane(corner, first, second, [side, side]);
    return toAnchors(await shown.probe(xyz), channel, (i) => pointAt(xyz, i));
  };
  const side = Math.min(MOST_ACROSS, Math.ceil(48 * Math.sqrt((0.6 * COUNT) / Math.max(1, (await onGrid(48)).length))));
  return [await onGrid(side), (2 * radius) / side];
}

export async function arrowsOf(shown: Shown, request: ArrowRequest, run: RunOptions): Promise<Layer> {
  const { channel, longest, plane, coloured } = request;
  const [anchors, spacing] =
    plane && shown.dimension === 3
      ? await anchorsOn(shown, channel, plane)
      : [await anchorsWithin(shown, channel, run), shown.bounds.radius / 7];
  const origin = middleOf(shown.bounds);
  const [positions, normals, patchIds, points, indices]: number[][] = [[], [], [], [], []];
  for (const { position, vector, patchId, u } of anchors) {
    const [axis, length] = [unit(vector), (1.3 * spacing * Math.hypot(...vector)) / longest];
    const [across, up] = frameAround(axis);
    RINGS.forEach(([height, radius, slope], ring) => {
      const first = patchIds.length;
      for (let side = 0; side < SIDES; side++) {
        const turn = (2 * Math.PI * side) / SIDES;
        const outward = along(scaled(across, Math.cos(turn)), up, Math.sin(turn));
        positions.push(...along(along(minus(position, origin), axis, length * height), outward, length * radius));
        normals.push(...unit(along(outward, axis, slope)));
        patchIds.push(coloured ? patchId : NO_PATCH);
        points.push(...u);
        const [here, next] = [first + side, first + ((side + 1) % SIDES)];
        if (ring % 2 === 0) indices.push(here, next, next + SIDES, here, next + SIDES, here + SIDES);
      }
    });
  }
  return {
    ...emptyLayer(origin),
    positions: new Float32Array(positions),
    normals: new Float32Array(normals),
    sites: toSites(patchIds, points),
    indices: new Uint32Array(indices),
  };
}
