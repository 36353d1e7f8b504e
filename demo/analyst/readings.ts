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
}

const LINE_POINTS = 401;

const toReadings = (positions: ArrayLike<number>, { cellIds, fields }: Omit<Readings, 'positions'>): Readings => ({
  positions: Float64Array.from(positions),
  cellIds: cellIds.map((id) => (id < 0 ? NaN : id)),
  fields,
});

export const readPoint = async (shown: Shown, point: Point): Promise<Readings> =>
  toReadings(point, await shown.probe(point));

/** A straight line would leave a curved surface at once, so there its points are moved to the closest ones on it. */
export async function readLine(shown: Shown, [from, to]: Point[]): Promise<LineReadings> {
  const xyz = pointsOnLine(from, to, LINE_POINTS);
  const isStraight = shown.dimension === 3 || (shown.dimension === 2 && flatAxisOf(shown.bounds) >= 0);
  const found = isStraight ? { ...(await shown.probe(xyz)), positions: xyz } : await shown.closest(xyz);
  const { positions } = found;
  const distances = new Float64Array(LINE_POINTS);
  for (let i = 1; i < LINE_POINTS; i++)
    distances[i] = distances[i - 1] + Math.hypot(...minus(pointAt(positions, i), pointAt(positions, i - 1)));
  return { ...toReadings(positions, found), distances };
}
