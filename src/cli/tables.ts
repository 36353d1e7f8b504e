import { claimName } from '../io/write/names.js';
import { writePoints, type PointFormat } from '../io/write/points.js';
import type { FloatArray } from '../math/request.js';
import type { PointSet } from '../model/outputs.js';
import type { CommonOptions } from './options.js';
import { checkRoom } from './output.js';
import { formatCount, warn } from './terminal.js';

export type Columns = Record<string, FloatArray>;

/** `cell`, and a column for each barycentric coordinate. */
export function locationColumns(cellIds: ArrayLike<number>, points: FloatArray): Columns {
  const stride = points.length / cellIds.length;
  const coordinates = Array.from({ length: stride || 0 }, (_, v) => [
    `u${v}`,
    points.subarray(0, cellIds.length).map((_, row) => points[row * stride + v]),
  ]);
  return { cell: Float64Array.from(cellIds), ...Object.fromEntries(coordinates) };
}

/** The command's own columns and then the model's fields, which keep their names where the two clash. */
export function mergeColumns(own: Columns, fields: Columns): Columns {
  const taken = new Set(Object.keys(fields));
  const renamed = Object.entries(own).map(([name, values]) => [claimName(taken, name), values]);
  return Object.fromEntries([...renamed, ...Object.entries(fields)]);
}

export const rowCount = ({ positions }: PointSet): number => positions.length / 3;

export function sliceRows(chunk: PointSet, first: number, end: number): PointSet {
  const cut = (values: FloatArray): FloatArray => {
    const each = values.length / rowCount(chunk);
    return values.subarray(each * Math.max(first, 0), each * end);
  };
  const { positions, normals, origin } = chunk;
  const fields = Object.fromEntries(Object.entries(chunk.fields).map(([name, values]) => [name, cut(values)]));
  return { positions: cut(positions), normals: normals && cut(normals), fields, origin };
}

/** The rows, out of `count`, that `--shard` asks for. */
export function rowsOfShard(
  count: number,
  { shard: [number, of] = [1, 1] }: CommonOptions,
): [first: number, end: number] {
  const boundary = (part: number): number => Number((BigInt(count) * BigInt(part)) / BigInt(of));
  return [boundary(number - 1), boundary(number)];
}

/** As in "0,0,0\n". */
const LEAST_ROW_BYTES = 6;
const ROWS_MEASURED = 256;

/** Refuses, before any work is done, a number of points that the disk cannot hold in any format. */
export function checkLeastRoom(options: CommonOptions, count: number): Promise<void> {
  return checkRoom(
    options,
    count * LEAST_ROW_BYTES,
    (size) => `${formatCount(count)} points would take at least ${size}`,
  );
}

async function bytesOfRow(chunk: PointSet, format: PointFormat): Promise<number> {
  const sizeOf = async (rows: number): Promise<number> => {
    let bytes = 0;
    for await (const part of writePoints(sliceRows(chunk, 0, rows), format, { onWarning: () => {} }))
      bytes += part.length;
    return bytes;
  };
  const rows = Math.min(ROWS_MEASURED, rowCount(chunk));
  return rows < 2 ? LEAST_ROW_BYTES : ((await sizeOf(rows)) - (await sizeOf(1))) / (rows - 1);
}

interface Table {
  format: PointFormat;
  count: number;
  /** The points of this table and of those to follow. */
  countInAll?: number;
  labels?: Record<string, readonly string[]>;
}

/** The bytes of a table of points. Its first rows tell the size of the whole, which the disk must hold. */
export function tableParts(
  chunks: AsyncIterable<PointSet>,
  options: CommonOptions,
  table: Table,
): AsyncIterable<Uint8Array> {
  const { format, count, countInAll = count, labels } = table;
  async function* checked(): AsyncGenerator<PointSet> {
    let isFirst = true;
    for await (const chunk of chunks) {
      if (isFirst) {
        const bytes = countInAll * (await bytesOfRow(chunk, format));
        await checkRoom(options, bytes, (size) => `${formatCount(countInAll)} points would take about ${size}`);
      }
      isFirst = false;
      yield chunk;
    }
  }
  return writePoints(checked(), format, { count, labels, onWarning: warn });
}
