/* The part of the WebAssembly binary format that the kernels use. Code is nested lists of bytes, operands first. */

export type Code = number | readonly Code[];

function unsigned(value: number): number[] {
  return value < 128 ? [value] : [(value & 127) | 128, ...unsigned(value >>> 7)];
}

/** For values of at least 0. */
function signed(value: number): number[] {
  return value < 64 ? [value] : [(value & 127) | 128, ...signed(value >>> 7)];
}

const simd = (opcode: number): Code => [0xfd, unsigned(opcode)];
const flatten = (code: Code): number[] => ([code] as unknown[]).flat(Infinity) as number[];
const sized = (code: Code): Code => {
  const bytes = flatten(code);
  return [unsigned(bytes.length), bytes];
};
const list = (items: readonly Code[]): Code => [unsigned(items.length), items];
const name = (text: string): Code => sized([...new TextEncoder().encode(text)]);

export const get = (local: number): Code => [0x20, unsigned(local)];
export const set = (local: number, value: Code): Code => [value, 0x21, unsigned(local)];
/** Runs `body`, and again while `condition` is not 0. */
export const doWhile = (body: Code, condition: Code): Code => [0x03, 0x40, body, condition, 0x0d, 0, 0x0b];

export const i32 = {
  constant: (value: number): Code => [0x41, signed(value)],
  load: (address: Code, offset: number): Code => [address, 0x28, 2, unsigned(offset)],
  add: (a: Code, b: Code): Code => [a, b, 0x6a],
  subtract: (a: Code, b: Code): Code => [a, b, 0x6b],
  multiply: (a: Code, b: Code): Code => [a, b, 0x6c],
  /** Unsigned. */
  below: (a: Code, b: Code): Code => [a, b, 0x49],
};

export const increase = (local: number, by: number): Code => set(local, i32.add(get(local), i32.constant(by)));

const binary =
  (opcode: number) =>
  (a: Code, b: Code): Code => [a, b, simd(opcode)];

const loadNumber = (address: Code, offset: number): Code => [address, 0x2b, 3, unsigned(offset)];

export const f64x2 = {
  constant: (value: number): Code => [simd(0x0c), [...new Uint8Array(Float64Array.of(value, value).buffer)]],
  load: (address: Code, offset: number): Code => [address, simd(0x00), 3, unsigned(offset)],
  // These three use scalar loads and stores: V8 keeps the address of each lane access in a spilled register.
  loadSplat: (address: Code, offset: number): Code => [loadNumber(address, offset), simd(0x14)],
  /** One number from each of two addresses. */
  loadPair: (first: Code, firstOffset: number, second: Code, secondOffset: number): Code => [
    [loadNumber(first, firstOffset), simd(0x14)],
    [loadNumber(second, secondOffset), simd(0x22), 1],
  ],
  storeLane: (address: Code, offset: number, value: Code, lane: number): Code => [
    [address, value, simd(0x21), lane, 0x39, 3, unsigned(offset)],
  ],
  store: (address: Code, offset: number, value: Code): Code => [address, value, simd(0x0b), 3, unsigned(offset)],
  abs: (value: Code): Code => [value, simd(0xec)],
  add: binary(0xf0),
  subtract: binary(0xf1),
  multiply: binary(0xf2),
  divide: binary(0xf3),
  /** b where a < b, else a. */
  larger: binary(0xf7),
  /** b where b < a, else a. */
  smaller: binary(0xf6),
  atMost: binary(0x4b),
  and: binary(0x4e),
};

export interface FunctionBody {
  /** The locals are numbered in this order: i32 parameters, other i32s, vectors. */
  parameters: number;
  integers: number;
  vectors: number;
  code: Code;
}

/** A module that imports `kernel.memory` and exports one function without a result, `run`. */
export function encodeModule({ parameters, integers, vectors, code }: FunctionBody): Uint8Array<ArrayBuffer> {
  const [I32, V128] = [0x7f, 0x7b];
  const section = (id: number, item: Code): Code => [id, sized(list([item]))];
  const locals = list([
    [unsigned(integers), I32],
    [unsigned(vectors), V128],
  ]);
  return Uint8Array.from(
    flatten([
      [0, 0x61, 0x73, 0x6d, 1, 0, 0, 0],
      section(1, [0x60, list(new Array<number>(parameters).fill(I32)), 0]),
      section(2, [name('kernel'), name('memory'), 2, 0, 0]),
      section(3, 0),
      section(7, [name('run'), 0, 0]),
      section(10, sized([locals, code, 0x0b])),
    ]),
  );
}
