import type { BernsteinError, ErrorCode } from '../../base/errors.js';
import { quote } from '../file-error.js';
import { NumberList } from '../../base/number-list.js';
import type { Scanner } from '../scanner.js';
import { base64Stream, rawStream, type ByteStream } from './byte-streams.js';
import { COMPRESSORS, decompress } from './compression.js';
import { byteLength, decodeNumbers, NUMBER_TYPES, scanNumber, type NumberType } from './number-types.js';
import type { XmlElement } from './xml-tree.js';

/** Reads the attributes and the DataArray elements of one file. */
export class XmlArrays {
  private readonly littleEndian: boolean;
  private readonly headerType: NumberType;
  private readonly appended?: XmlElement;

  constructor(
    readonly scanner: Scanner,
    private readonly root: XmlElement,
  ) {
    this.littleEndian = this.choice(root, 'byte_order', ['LittleEndian', 'BigEndian']) === 'LittleEndian';
    this.headerType = NUMBER_TYPES[this.choice(root, 'header_type', ['UInt32', 'UInt64', 'Int32', 'Int64'])];
    this.appended = root.children.find((child) => child.name === 'AppendedData');
  }

  error(element: XmlElement, problem: string, code?: ErrorCode): BernsteinError {
    const { Name } = element.attributes;
    this.scanner.start = element.at;
    return this.scanner.error(`${Name ? `array ${quote(Name)}` : `<${element.name}>`}: ${problem}`, code);
  }

  private unexpected(element: XmlElement, key: string, expected: string): BernsteinError {
    const value = element.attributes[key];
    return this.error(element, `expected ${key} to be ${expected}, got ${value === undefined ? 'none' : quote(value)}`);
  }

  /** An attribute in any case; the first choice if it is left out and not required. */
  private choice<Choice extends string>(element: XmlElement, key: string, choices: Choice[], required = false): Choice {
    const value = element.attributes[key]?.trim() ?? (required ? '' : choices[0]);
    const choice = choices.find((candidate) => candidate.toLowerCase() === value.toLowerCase());
    if (!choice) throw this.unexpected(element, key, `one of ${choices.join(', ')}`);
    return choice;
  }

  size(element: XmlElement, key: string, fallback?: number): number {
    const value = element.attributes[key]?.trim();
    if (!value && fallback !== undefined) return fallback;
    if (!/^\d{1,15}$/.test(value ?? '')) throw this.unexpected(element, key, 'a whole number');
    return Number(value);
  }

  /** The numbers of an array, of which there must be `length`. */
  async read(array: XmlElement, length: number): Promise<Float64Array> {
    const typeNames = Object.keys(NUMBER_TYPES) as (keyof typeof NUMBER_TYPES)[];
    const type = NUMBER_TYPES[this.choice(array, 'type', typeNames, true)];
    const format = this.choice(array, 'format', ['ascii', 'binary', 'appended']);
    if (format === 'ascii') return this.readText(array, type, length);
    if (length === 0) return new Float64Array(0);
    const stream = format === 'binary' ? this.inlineStream(array) : this.appendedStream(array);
    const bytes = await this.readBytes(array, stream, byteLength(type, length));
    return decodeNumbers(bytes, type, length, this.littleEndian);
  }

  private async readText(array: XmlElement, type: NumberType, length: number): Promise<Float64Array> {
    const { scanner } = this;
    const room = array.text.reduce((sum, [start, end]) => sum + Math.ceil((end - start) / 2), 0);
    if (length > room) throw this.error(array, `expected ${length} numbers, but its text can hold at most ${room}`);
    const values = new NumberList(Float64Array);
    values.reserve(length);
    for (const range of array.text) {
      [scanner.at, scanner.end] = range;
      while (scanner.hasMore()) {
        if (scanner.isDue) await scanner.pause();
        scanNumber(scanner, type, 'a number', values);
      }
    }
    if (values.length !== length) throw this.error(array, `expected ${length} numbers, got ${values.length}`);
    return values.view();
  }

  private inlineStream(array: XmlElement): ByteStream {
    const { scanner } = this;
    [scanner.at, scanner.end] = array.text[0] ?? [array.at, array.at];
    scanner.start = array.at;
    return base64Stream(scanner);
  }

  private appendedStream(array: XmlElement): ByteStream {
    const { scanner, appended } = this;
    if (!appended?.text[0]) throw this.error(array, 'its data is appended, but the file has no <AppendedData>');
    const [start, end] = appended.text[0];
    const offset = this.size(array, 'offset');
    if (offset > end - start) throw this.error(array, `its offset ${offset} is past the ${end - start} appended bytes`);
    const encoding = this.choice(appended, 'encoding', ['base64', 'raw']);
    [scanner.start, scanner.at, scanner.end] = [array.at, start + offset, end];
    return encoding === 'raw' ? rawStream(scanner) : base64Stream(scanner);
  }

  private async readBytes(array: XmlElement, { take }: ByteStream, length: number): Promise<Uint8Array> {
    const { headerType, littleEndian } = this;
    const sizes = (count: number): Float64Array => {
      const values = decodeNumbers(take(byteLength(headerType, count)), headerType, count, littleEndian);
      if (values.some((size) => size < 0)) throw this.error(array, 'its header states a negative size');
      return values;
    };
    const name = this.root.attributes.compressor;
    if (!name) {
      const [stated] = sizes(1);
      if (stated !== length) throw this.error(array, `expected ${length} bytes, but its header states ${stated}`);
      return take(length);
    }
    const compressor = Object.hasOwn(COMPRESSORS, name) ? COMPRESSORS[name] : undefined;
    if (!compressor)
      throw this.error(this.root, `expected zlib, LZ4 or LZMA compression, got ${quote(name)}`, 'unsupported');
    return decompress({ sizes, take }, compressor, length, (problem) => this.error(array, problem));
  }
}
