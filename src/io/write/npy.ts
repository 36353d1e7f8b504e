import { concatenate, type Bytes, type Parts } from './bytes.js';
import { binaryRows, isSingle, type Column } from './table.js';

/** The magic string, then format version 1.0. */
const MAGIC = [0x93, 0x4e, 0x55, 0x4d, 0x50, 0x59, 1, 0];
const ALIGNMENT = 64;

/** The header of one matrix with a row a point: float32 if every column is, else float64. */
export function npyHeader(columns: readonly Column[], count: number): Bytes {
  const type = columns.every(isSingle) ? '<f4' : '<f8';
  const text = `{'descr': '${type}', 'fortran_order': False, 'shape': (${count}, ${columns.length}), }`;
  const start = MAGIC.length + 2;
  const length = Math.ceil((start + text.length + 1) / ALIGNMENT) * ALIGNMENT - start;
  return concatenate([Uint8Array.of(...MAGIC, length & 0xff, length >> 8), `${text.padEnd(length - 1)}\n`]);
}

export function npyRows(columns: readonly Column[], count: number): Parts {
  return binaryRows(columns, count, !columns.every(isSingle));
}
