import type { PointSet } from '../../model/outputs.js';
import { fieldAttributes, truePositions } from './attributes.js';
import { records, type Bytes, type Parts } from './bytes.js';

/** One number for each point: values[point * stride + offset]. */
export interface Column {
  name: string;
  values: Float32Array | Float64Array;
  stride: number;
  offset: number;
}

/** A format of points. `rows` is called at least once, and with no points only if there are none at all. */
export interface TableWriter {
  header(columns: readonly Column[], count: number): Parts;
  /** `first` is the number of rows written so far. */
  rows(chunk: PointSet, columns: readonly Column[], first: number): Parts;
  end?(): Parts;
}

/** The columns of CSV, PLY and NumPy: x, y, z, any normals, then each component of each field. */
export function columnsOf(points: PointSet): Column[] {
  const split = (values: Column['values'], names: string[]): Column[] =>
    names.map((name, offset) => ({ name, values, stride: names.length, offset }));
  return [
    ...split(truePositions(points), ['x', 'y', 'z']),
    ...(points.normals ? split(points.normals, ['nx', 'ny', 'nz']) : []),
    ...fieldAttributes(points).flatMap(({ name, components, values }) =>
      split(values, components === 1 ? [name] : Array.from({ length: components }, (_, c) => `${name}_${c}`)),
    ),
  ];
}

export function isSingle({ values }: Column): boolean {
  return values instanceof Float32Array;
}

const ROWS_A_PIECE = 1 << 15;

/** The rows as little-endian floats, each column in its own width unless `allDoubles`. */
export function* binaryRows(columns: readonly Column[], count: number, allDoubles = false): Generator<Bytes> {
  const widths = columns.map((column) => (isSingle(column) && !allDoubles ? 4 : 8));
  const size = widths.reduce((sum, width) => sum + width, 0);
  for (let first = 0; first < count; first += ROWS_A_PIECE) {
    yield records(Math.min(ROWS_A_PIECE, count - first), size, (view, at, row) => {
      for (let c = 0; c < columns.length; at += widths[c++]) {
        const { values, stride, offset } = columns[c];
        if (widths[c] === 4) view.setFloat32(at, values[(first + row) * stride + offset], true);
        else view.setFloat64(at, values[(first + row) * stride + offset], true);
      }
    });
  }
}
