import { allocate } from '../../base/memory.js';
import type { NumberList } from '../../base/number-list.js';
import { quote } from '../file-error.js';
import type { Scanner } from '../scanner.js';

type Widen = (bytes: ArrayBuffer, values: Float64Array) => void;

export interface NumberType {
  readonly bits: number;
  readonly isReal?: boolean;
  /** Fills `values` from little-endian bytes. */
  readonly widen: Widen;
}

const from =
  (Type: new (bytes: ArrayBuffer, offset: number, length: number) => ArrayLike<number>): Widen =>
  (bytes, values) =>
    values.set(new Type(bytes, 0, values.length));

const fromHalves =
  (Type: typeof Int32Array | typeof Uint32Array): Widen =>
  (bytes, values) => {
    const halves = new Type(bytes);
    for (let i = 0; i < values.length; i++) values[i] = halves[2 * i + 1] * 2 ** 32 + (halves[2 * i] >>> 0);
  };

const fromBits: Widen = (bytes, values) => {
  const octets = new Uint8Array(bytes);
  for (let i = 0; i < values.length; i++) values[i] = (octets[i >> 3] >> (7 - (i & 7))) & 1;
};

/** By their names in XML files. */
export const NUMBER_TYPES = {
  Bit: { bits: 1, widen: fromBits },
  Int8: { bits: 8, widen: from(Int8Array) },
  UInt8: { bits: 8, widen: from(Uint8Array) },
  Int16: { bits: 16, widen: from(Int16Array) },
  UInt16: { bits: 16, widen: from(Uint16Array) },
  Int32: { bits: 32, widen: from(Int32Array) },
  UInt32: { bits: 32, widen: from(Uint32Array) },
  Int64: { bits: 64, widen: fromHalves(Int32Array) },
  UInt64: { bits: 64, widen: fromHalves(Uint32Array) },
  Float32: { bits: 32, isReal: true, widen: from(Float32Array) },
  Float64: { bits: 64, isReal: true, widen: from(Float64Array) },
} satisfies Record<string, NumberType>;

export function byteLength(type: NumberType, count: number): number {
  return Math.ceil((count * type.bits) / 8);
}

/** Numbers pass through a small buffer, where they are aligned. */
const NUMBERS_AT_A_TIME = 4096;

/** `bytes` must hold that many numbers. */
export function decodeNumbers(bytes: Uint8Array, type: NumberType, count: number, littleEndian: boolean): Float64Array {
  const values = allocate('an array', Float64Array, count);
  const aligned = new Uint8Array(byteLength(type, Math.min(count, NUMBERS_AT_A_TIME)));
  // Reversing all the bytes turns each number around, and their order too.
  const reversed = !littleEndian && type.bits > 8;
  for (let first = 0; first < count; first += NUMBERS_AT_A_TIME) {
    const part = values.subarray(first, first + NUMBERS_AT_A_TIME);
    const source = bytes.subarray(byteLength(type, first), byteLength(type, first + part.length));
    aligned.set(source);
    if (reversed) aligned.subarray(0, source.length).reverse();
    type.widen(aligned.buffer, part);
    if (reversed) part.reverse();
  }
  return values;
}

export const skippedArray = (name: string, type: string): string =>
  `skipped the array ${quote(name)}, ${type === 'String' ? 'which holds text' : `whose type ${quote(type)} is not read`}`;

/** Warns of 64-bit integers that f64 may not have held exactly. */
export function warnOfRounding(scanner: Scanner, name: string, type: NumberType, values: Float64Array): void {
  if (type.bits < 64 || type.isReal || !values.some((value) => Math.abs(value) > Number.MAX_SAFE_INTEGER)) return;
  scanner.reading.warnings.add(`the array ${quote(name)} has integers of 2^53 or more, which are rounded`);
}

/** Adds a number from text. One declared as 32 bits is rounded to that, so that text and binary files agree. */
export function scanNumber(scanner: Scanner, type: NumberType, what: string, values: NumberList<Float64Array>): void {
  const value = scanner.real(what);
  values.push(type.isReal && type.bits === 32 ? Math.fround(value) : value);
}
