import { quote } from '../file-error.js';
import { NumberList } from '../../base/number-list.js';
import type { Scanner } from '../scanner.js';
import {
  byteLength,
  decodeNumbers,
  NUMBER_TYPES,
  scanNumber,
  skippedArray,
  warnOfRounding,
  type NumberType,
} from './number-types.js';

const TYPE_NAMES: Record<keyof typeof NUMBER_TYPES, string[]> = {
  Bit: ['bit'],
  Int8: ['char', 'signed_char', 'vtktypeint8'],
  UInt8: ['unsigned_char', 'vtktypeuint8'],
  Int16: ['short', 'vtktypeint16'],
  UInt16: ['unsigned_short', 'vtktypeuint16'],
  Int32: ['int', 'vtkidtype', 'vtktypeint32'],
  UInt32: ['unsigned_int', 'vtktypeuint32'],
  Int64: ['long', 'vtktypeint64'],
  UInt64: ['unsigned_long', 'vtktypeuint64'],
  Float32: ['float', 'vtktypefloat32'],
  Float64: ['double', 'vtktypefloat64'],
};

function findType(word: string): NumberType | undefined {
  const entry = Object.entries(TYPE_NAMES).find(([, names]) => names.includes(word.toLowerCase()));
  return entry && NUMBER_TYPES[entry[0] as keyof typeof NUMBER_TYPES];
}

const A_TYPE = 'a data type such as float or int';

export function numberType(scanner: Scanner, word: string): NumberType {
  const type = findType(word);
  if (!type) throw scanner.unexpected(A_TYPE, word);
  return type;
}

/** VTK writes a space or any unusual byte of a name as %20 and the like. */
export function readName(scanner: Scanner): string {
  const word = scanner.word();
  if (!word) throw scanner.unexpected("an array's name", word);
  try {
    return decodeURIComponent(word);
  } catch {
    // Other writers leave a percent sign as it is.
    return word;
  }
}

/** Metadata ends at an empty line or with the file, but the name of a component may be an empty line too. */
function skipMetadata(scanner: Scanner, components: number): void {
  if (!scanner.startsWith('METADATA') || scanner.peek().length > 'METADATA'.length) return;
  scanner.word();
  scanner.skipLine();
  for (;;) {
    const line = scanner.line();
    if (line === '') return;
    if (line !== 'COMPONENT_NAMES') continue;
    for (let i = 0; i < components && scanner.at < scanner.end; i++) scanner.skipLine();
  }
}

/** Reads the numbers that follow a header line. Binary ones are big-endian. */
export function readNumbers(
  scanner: Scanner,
  type: NumberType,
  count: number,
  components: number,
  of: string,
): Float64Array {
  const length = count * components;
  if (scanner.binary) scanner.skipLine();
  scanner.checkRoom(length, scanner.binary ? type.bits / 8 : 2, `numbers of ${of}`);
  let values: Float64Array;
  if (scanner.binary) {
    values = decodeNumbers(scanner.bytes.subarray(scanner.at), type, length, false);
    scanner.at += byteLength(type, length);
  } else {
    const list = new NumberList(Float64Array);
    list.reserve(length);
    const what = `a number of ${of}`;
    while (list.length < length) scanNumber(scanner, type, what, list);
    values = list.view();
  }
  skipMetadata(scanner, components);
  return values;
}

/** In binary, the top two bits of a string's length tell whether that takes 8, 4, 2 or 1 bytes. */
function skipString(scanner: Scanner): void {
  const { bytes, at } = scanner;
  if (at >= scanner.end) throw scanner.unexpected('a string', '');
  if (!scanner.binary) return scanner.skipLine();
  const prefix = bytes.subarray(at, at + (8 >> (bytes[at] >> 6)));
  const length = prefix.reduce((sum, byte, i) => sum * 256 + (i === 0 ? byte & 63 : byte), 0);
  scanner.at += prefix.length;
  scanner.checkRoom(length, 1, 'characters');
  scanner.at += length;
}

/** Each is a line of text, in a binary file too: the number of its type, then any value. */
function skipVariant(scanner: Scanner): void {
  scanner.size("a variant's type");
  scanner.skipLine();
}

/** After binary data come a line break, and then a line of words or the end. */
const AFTER_BINARY = /^\r?\n\s*($|METADATA|[!-~]+ [ -~]+\r?\n)/;

/** For items of an unknown type. In binary, their size is told by what would follow them. */
function skipUnknown(scanner: Scanner, word: string, length: number): void {
  if (!/^[a-z]\w*$/i.test(word)) throw scanner.unexpected(A_TYPE, word);
  if (!scanner.binary) {
    for (let left = length; left > 0; left--) if (!scanner.word()) throw scanner.unexpected(`a ${word}`, '');
    return;
  }
  const ends = [1, 2, 4, 8, 16].map((size) => scanner.at + size * length);
  const end = ends.find((at) => AFTER_BINARY.test(String.fromCharCode(...scanner.bytes.subarray(at, at + 512))));
  if (end === undefined) throw scanner.unexpected(A_TYPE, word);
  scanner.at = end;
}

/** An array of the type `word`. One that is not of numbers is skipped with a warning. */
export function readValues(
  scanner: Scanner,
  name: string,
  word: string,
  count: number,
  components: number,
): Float64Array | undefined {
  const type = findType(word);
  if (type) {
    const values = readNumbers(scanner, type, count, components, quote(name));
    warnOfRounding(scanner, name, type, values);
    return values;
  }
  const isText = /^(utf8_)?string$/i.test(word);
  const skipOne = isText ? skipString : /^variant$/i.test(word) && skipVariant;
  scanner.skipLine();
  if (skipOne) for (let left = count * components; left > 0; left--) skipOne(scanner);
  else skipUnknown(scanner, word, count * components);
  skipMetadata(scanner, components);
  scanner.reading.warnings.add(skippedArray(name, isText ? 'String' : word));
  return undefined;
}
