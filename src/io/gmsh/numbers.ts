import type { NumberList } from '../../base/number-list.js';
import type { Scanner } from '../scanner.js';

/** The numbers of a section, in text or binary. */
export interface Numbers {
  /** In binary, 32 bits. */
  integer(what: string): number;
  /** At least 0. In binary, a size_t. */
  size(what: string): number;
  real(what: string): number;
  /**
   * Fills `target` with plain integers from 0 to 2^31 - 1, in binary as sizes if `wide`. It stops before anything else,
   * without an error, and returns how many it has read.
   */
  smallIntegers(target: Int32Array, wide: boolean): number;
  /** Adds `count` reals to the list. */
  reals(list: NumberList<Float64Array>, count: number, what: string): void;
}

/** A file that is being read, and what its header says. */
export interface Source {
  readonly scanner: Scanner;
  readonly numbers: Numbers;
  readonly version: 2 | 4 | 4.1;
}

/** Shorter runs of reals are read faster one by one than copied as bytes. */
const LEAST_COPIED = 64;

export class BinaryNumbers implements Numbers {
  private readonly view: DataView;

  constructor(
    private readonly scanner: Scanner,
    private readonly littleEndian: boolean,
    private readonly sizeBytes: number,
  ) {
    const { bytes } = scanner;
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  }

  private take(length: number, what: string): number {
    const { scanner } = this;
    scanner.start = scanner.at;
    if (scanner.at + length > scanner.end) throw scanner.unexpected(what, '');
    scanner.at += length;
    return scanner.start;
  }

  integer(what: string): number {
    return this.view.getInt32(this.take(4, what), this.littleEndian);
  }

  size(what: string): number {
    const { view, littleEndian } = this;
    const at = this.take(this.sizeBytes, what);
    if (this.sizeBytes === 4) return view.getUint32(at, littleEndian);
    const low = view.getUint32(littleEndian ? at : at + 4, littleEndian);
    const high = view.getUint32(littleEndian ? at + 4 : at, littleEndian);
    if (high >= 2 ** 21) throw this.scanner.unexpected(what, String(view.getBigUint64(at, littleEndian)));
    return high === 0 ? low : high * 2 ** 32 + low;
  }

  real(what: string): number {
    return this.view.getFloat64(this.take(8, what), this.littleEndian);
  }

  smallIntegers(target: Int32Array, wide: boolean): number {
    const { scanner, view, littleEndian } = this;
    const width = wide ? this.sizeBytes : 4;
    const low = littleEndian ? 0 : width - 4;
    const fitting = Math.min(target.length, Math.floor((scanner.end - scanner.at) / width));
    let count = 0;
    for (let { at } = scanner; count < fitting; count++, at += width) {
      const value = view.getInt32(at + low, littleEndian);
      if (value < 0 || (width === 8 && view.getInt32(at + 4 - low) !== 0)) break;
      target[count] = value;
    }
    scanner.at += count * width;
    return count;
  }

  reals(list: NumberList<Float64Array>, count: number, what: string): void {
    const { scanner, view, littleEndian } = this;
    // In a cut file, the error names the first number that is missing.
    if (scanner.at + 8 * count > scanner.end) scanner.at = scanner.end - ((scanner.end - scanner.at) % 8);
    const start = this.take(8 * count, what);
    const first = list.extend(count);
    const { data } = list;
    if (littleEndian && count >= LEAST_COPIED) {
      new Uint8Array(data.buffer, data.byteOffset).set(scanner.bytes.subarray(start, start + 8 * count), 8 * first);
    } else for (let i = 0; i < count; i++) data[first + i] = view.getFloat64(start + 8 * i, littleEndian);
  }
}

/** Binary data starts on the line after the text before it. */
export function startData({ scanner }: Source): void {
  if (scanner.binary) scanner.skipLine();
}

/** The tag of a node or an element in $Nodes or $Elements. */
export function readTag({ numbers, version }: Source, what: string): number {
  return version === 4.1 ? numbers.size(what) : numbers.integer(what);
}

/** Tags are read in batches of about this many, which stay in the cache. */
const batch = new Int32Array(2048);

/**
 * The fast way through `count` rows of `width` tags. `take` gets whole rows, and returns how many it has accepted.
 * Returns the number of rows before the first that is unusual or refused; the scanner is left there, for `readTag`.
 */
export async function readTagRows(
  source: Source,
  count: number,
  width: number,
  take: (tags: Int32Array) => number,
): Promise<number> {
  const { numbers, scanner } = source;
  const wide = source.version === 4.1;
  for (let done = 0; done < count;) {
    if (scanner.isDue) await scanner.pause();
    const { at } = scanner;
    const wanted = Math.min(count - done, Math.floor(batch.length / width));
    const whole = Math.floor(numbers.smallIntegers(batch.subarray(0, wanted * width), wide) / width);
    const taken = take(batch.subarray(0, whole * width));
    done += taken;
    if (taken === wanted) continue;
    scanner.at = at;
    numbers.smallIntegers(batch.subarray(0, taken * width), wide);
    return done;
  }
  return count;
}

/** Refuses `count` items of `numbersEach` numbers if the file is too short for them. */
export function checkRoom({ scanner }: Source, count: number, numbersEach: number, items: string): number {
  if (count < 0) throw scanner.unexpected(`a number of ${items}`, String(count));
  scanner.checkRoom(count, numbersEach * (scanner.binary ? 4 : 2), items);
  return count;
}

export function readCount(source: Source, numbersEach: number, items: string): number {
  return checkRoom(source, source.numbers.size(`a number of ${items}`), numbersEach, items);
}

/** A count that is a line of text in binary files too. */
export function readTextCount(source: Source, numbersEach: number, items: string): number {
  const count = checkRoom(source, source.scanner.size(`a number of ${items}`), numbersEach, items);
  startData(source);
  return count;
}

/** The rest of this line or, if that is empty, the next one, without its quotes. */
export function readName(scanner: Scanner): string {
  if (!scanner.hasMore()) throw scanner.unexpected('a name', scanner.word());
  const line = scanner.line();
  return /^"(.*)"$/s.exec(line)?.[1] ?? line;
}

export interface BlockHeader {
  dimension: number;
  entity: number;
  /** The element type, or for nodes whether they are parametric. */
  kind: number;
  count: number;
}

/** Visits the blocks of a $Nodes or $Elements section of version 4. `reserve` hears the total first. */
export async function readBlocks(
  source: Source,
  items: 'nodes' | 'elements',
  reserve: (total: number) => void,
  readBlock: (header: BlockHeader) => Promise<void>,
): Promise<void> {
  const { numbers, scanner, version } = source;
  const numbersEach = items === 'nodes' ? 4 : 2;
  const blocks = readCount(source, 4, 'blocks');
  const total = readCount(source, numbersEach, items);
  if (version === 4.1) for (const bound of ['the least tag', 'the greatest tag']) numbers.size(bound);
  reserve(total);
  let found = 0;
  for (let block = 0; block < blocks; block++) {
    const pair = [numbers.integer('an entity'), numbers.integer('an entity')];
    const [dimension, entity] = version === 4.1 ? pair : pair.reverse();
    if (dimension < 0 || dimension > 3) throw scanner.unexpected('a dimension from 0 to 3', String(dimension));
    const kind = numbers.integer(items === 'nodes' ? 'a parametric flag' : 'an element type');
    const count = readCount(source, numbersEach, items);
    await readBlock({ dimension, entity, kind, count });
    found += count;
  }
  if (found !== total) throw scanner.error(`the section announces ${total} ${items}, but its blocks hold ${found}`);
}
