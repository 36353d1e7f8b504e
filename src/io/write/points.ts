import { checkChoice, checkInteger, checkObject } from '../../base/checks.js';
import { BernsteinError, invalidArgument } from '../../base/errors.js';
import type { PointSet } from '../../model/outputs.js';
import { quote } from '../file-error.js';
import { checkPointSet, pointCount } from './attributes.js';
import { encode, type Bytes } from './bytes.js';
import type { Labels } from './csv.js';
import { npyHeader, npyRows } from './npy.js';
import { plyHeader } from './ply.js';
import { binaryRows, columnsOf, isSingle, type Column, type TableWriter } from './table.js';
import { vtuPointWriter } from './vtu-points.js';
import { warnerOf, type Warn, type WriteOptions } from './warnings.js';

export const POINT_FORMATS = ['csv', 'ply', 'npy', 'vtu'] as const;

/** The formats of `writePoints`; each is also the file's extension. */
export type PointFormat = (typeof POINT_FORMATS)[number];

/** The options of `writePoints`. */
export interface WritePointsOptions extends WriteOptions {
  /** The number of points in all the chunks. PLY and NumPy state it before the data, so a stream needs it for them. */
  count?: number;
  /** For CSV: columns of text to follow the numbers, by name, each with an entry for every point. */
  labels?: Record<string, readonly string[]>;
}

type Chunks = Iterable<PointSet> | AsyncIterable<PointSet>;

async function writerFor(format: PointFormat, labels: Labels, warn: Warn): Promise<TableWriter> {
  if (format === 'vtu') return vtuPointWriter(warn);
  if (format === 'csv') {
    // Loaded on demand, with its CSV library.
    const { csvHeader, csvRows } = await import('./csv.js');
    return {
      header: (columns) => [csvHeader(columns, labels, warn)],
      rows: (chunk, columns, first) => csvRows(columns, pointCount(chunk), labels, first),
    };
  }
  const [header, rows] = format === 'npy' ? [npyHeader, npyRows] : [plyHeader, binaryRows];
  return {
    header: (columns, count) => [header(columns, count, warn)],
    rows: (chunk, columns) => rows(columns, pointCount(chunk)),
  };
}

function describeColumns(columns: readonly Column[]): string {
  return columns.map((column) => `${JSON.stringify(column.name)} ${isSingle(column) ? 'f32' : 'f64'}`).join(', ');
}

async function* streamTable(
  chunks: Chunks,
  format: PointFormat,
  labels: Labels,
  warn: Warn,
  count?: number,
): AsyncGenerator<Bytes> {
  const writer = await writerFor(format, labels, warn);
  const wrongCount = (got: string): BernsteinError =>
    new BernsteinError('invalid-argument', `count: ${count} points were announced, but the chunks hold ${got}`);
  let empty: PointSet = { positions: new Float32Array(), fields: {}, origin: [0, 0, 0] };
  let expected: string | undefined;
  let written = 0;
  let index = 0;
  for await (const chunk of chunks) {
    const name = `points[${index++}]`;
    checkPointSet(name, chunk);
    const rows = pointCount(chunk);
    if (rows === 0) {
      empty = chunk;
      continue;
    }
    if (count !== undefined && written + rows > count) throw wrongCount('more');
    const columns = columnsOf(chunk);
    const got = describeColumns(columns);
    if (got !== (expected ??= got)) {
      throw new BernsteinError('invalid-argument', `${name}: expected the columns ${expected} as before, got ${got}`);
    }
    if (written === 0) yield* encode(writer.header(columns, count ?? 0));
    yield* encode(writer.rows(chunk, columns, written));
    written += rows;
  }
  if (count !== undefined && written < count) throw wrongCount(String(written));
  if (written === 0) yield* encode([...writer.header(columnsOf(empty), 0), ...writer.rows(empty, columnsOf(empty), 0)]);
  yield* encode(writer.end?.() ?? []);
}

/**
 * A file of points, as a stream of bytes: one row a point, with its true position, any normal, and the fields. A chunk
 * is asked for only once the bytes of the one before have been taken, so memory does not grow with the count.
 */
export function writePoints(
  points: PointSet | Iterable<PointSet> | AsyncIterable<PointSet>,
  format: PointFormat,
  options: WritePointsOptions = {},
): AsyncGenerator<Uint8Array<ArrayBuffer>> {
  checkObject('points', points);
  checkChoice('format', format, POINT_FORMATS);
  const warn = warnerOf(options, ['count', 'labels']);
  const chunks = Symbol.iterator in points || Symbol.asyncIterator in points ? points : [points];
  let count = options.count === undefined ? undefined : checkInteger('count', options.count, 0);
  if (count === undefined && Array.isArray(chunks)) {
    chunks.forEach((chunk, i) => checkPointSet(`points[${i}]`, chunk));
    count = chunks.reduce((sum: number, chunk) => sum + pointCount(chunk), 0);
  }
  if (count === undefined && (format === 'ply' || format === 'npy')) {
    throw invalidArgument('count', `the number of points, which a ${format} file states first`, count);
  }
  const { labels = {} } = options;
  checkObject('labels', labels);
  for (const [name, texts] of Object.entries(labels)) {
    if (
      Array.isArray(texts) &&
      texts.length === (count ??= texts.length) &&
      texts.every((text) => typeof text === 'string')
    )
      continue;
    throw invalidArgument(`labels[${quote(name)}]`, 'a string for each point', texts);
  }
  const names = Object.keys(labels).map(quote);
  if (format !== 'csv' && names.length > 0) warn(`${format} has no columns of text; left out: ${names.join(', ')}`);
  return streamTable(chunks, format, labels, warn, count);
}
