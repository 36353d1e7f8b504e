import { claimName } from '../io/write/names.js';
import type { FloatArray } from '../math/request.js';

type Columns = Record<string, FloatArray>;

/** `cell`, and a column for each barycentric coordinate. */
export function locationColumns(cellIds: ArrayLike<number>, points: FloatArray): Columns {
  const stride = points.length / cellIds.length;
  const coordinates = Array.from({ length: stride || 0 }, (_, v) => [
    `u${v}`,
    points.filter((_, at) => at % stride === v),
  ]);
  return { cell: Float64Array.from(cellIds), ...Object.fromEntries(coordinates) };
}

/** The command's own columns and then the model's fields, which keep their names where the two clash. */
export function mergeColumns(own: Columns, fields: Columns): Columns {
  const taken = new Set(Object.keys(fields));
  const renamed = Object.entries(own).map(([name, values]) => [claimName(taken, name), values]);
  return Object.fromEntries([...renamed, ...Object.entries(fields)]);
}
