import { allocate } from '../../math/memory.js';
import type { NumberList } from '../../math/number-list.js';
import type { Scanner } from '../scanner.js';

export interface NumberType {
  readonly bits: number;
  readonly isReal?: boolean;
  get(view: DataView, index: number, littleEndian: boolean): number;
}

const halves = (view: DataView, index: number, little: boolean, high: 'getInt32' | 'getUint32'): number =>
  view[high](8 * index + (little ? 4 : 0), little) * 2 ** 32 + view.getUint32(8 * index + (little ? 0 : 4), little);

/** By their names in XML files. */
export const NUMBER_TYPES = {
  Bit: { bits: 1, get: (view, i) => (view.getUint8(Math.floor(i / 8)) >> (7 - (i % 8))) & 1 },
  Int8: { bits: 8, get: (view, i) => view.getInt8(i) },
  UInt8: { bits: 8, get: (view, i) => view.getUint8(i) },
  Int16: { bits: 16, get: (view, i, little) => view.getInt16(2 * i, little) },
  UInt16: { bits: 16, get: (view, i, little) => view.getUint16(2 * i, little) },
  Int32: { bits: 32, get: (view, i, little) => view.getInt32(4 * i, little) },
  UInt32: { bits: 32, get: (view, i, little) => view.getUint32(4 * i, little) },
  Int64: { bits: 64, get: (view, i, little) => halves(view, i, little, 'getInt32') },
  UInt64: { bits: 64, get: (view, i, little) => halves(view, i, little, 'getUint32') },
  Float32: { bits: 32, isReal: true, get: (view, i, little) => view.getFloat32(4 * i, little) },
  Float64: { bits: 64, isReal: true, get: (view, i, little) => view.getFloat64(8 * i, little) },
} satisfies Record<string, NumberType>;

export function byteLength(type: NumberType, count: number): number {
  return Math.ceil((count * type.bits) / 8);
}

/** `bytes` must hold that many numbers. */
export function decodeNumbers(bytes: Uint8Array, type: NumberType, count: number, littleEndian: boolean): Float64Array {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const values = allocate('an array', Float64Array, count);
  for (let i = 0; i < count; i++) values[i] = type.get(view, i, littleEndian);
  return values;
}

/** Adds a number from text. One declared as 32 bits is rounded to that, so that text and binary files agree. */
export function scanNumber(scanner: Scanner, type: NumberType, what: string, values: NumberList<Float64Array>): void {
  const value = scanner.real(what);
  values.push(type.isReal && type.bits === 32 ? Math.fround(value) : value);
}
