import { pointsOnLine } from 'bernstein-gpu';
import { flatAxisOf, minus, pointAt, type Point } from '../common/space.js';
import type { Shown } from './shown.js';

/** The fields at some points, with NaN where a point is in no cell. */
export interface Readings {
  positions: Float64Array;
  cellIds: Float64Array;
  fields: Record<string, Float32Array | Float64Array>;
}

export interface LineReadings extends Readings {
  distances: Float64Array;
  followsSurface: boolean;
}

const LINE_POINTS = 401;

const toReadings = (positions: ArrayLike<number>, { cellIds, fields }: Omit<Readings, 'positions'>): Readings => ({
  positions: Float64Array.from(positions),
  cellIds: cellIds.map((id) => (id < 0 ? NaN : id)),
  fields,
});

export const readPoint = async (shown: Shown, point: Point): Promise<Readings> =>
  toReadings(point, await shown.probe(point));

/** A straight line leaves a curved surface at once, and a hollow wall too. There its points move to the closest ones. */
export async function readLine(shown: Shown, [from, to]: Point[]): Promise<LineReadings> {
  const xyz = pointsOnLine(from, to, LINE_POINTS);
  const probed = await shown.probe(xyz);
  const endsAreIn = probed.found[0] && probed.found[LINE_POINTS - 1];
  const isFilled = shown.dimension === 3 || (shown.dimension === 2 && flatAxisOf(shown.bounds) >= 0);
  const isOutside = probed.found.reduce((sum, flag) => sum + flag) < LINE_POINTS / 20;
  const followsSurface = !isFilled || (shown.dimension === 3 && Boolean(endsAreIn) && isOutside);
  const found = followsSurface ? await shown.closest(xyz) : { ...probed, positions: xyz };
  const { positions } = found;
  const distances = new Float64Array(LINE_POINTS);
  for (let i = 1; i < LINE_POINTS; i++)
    distances[i] = distances[i - 1] + Math.hypot(...minus(pointAt(positions, i), pointAt(positions, i - 1)));
  return { ...toReadings(positions, found), distances, followsSurface };
}
