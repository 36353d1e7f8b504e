import { quote } from '../file-error.js';
import type { Scanner } from '../scanner.js';
import { readName, readNumbers, readValues } from './legacy-arrays.js';
import { NUMBER_TYPES } from './number-types.js';
import type { DataArray } from './piece.js';

/** The attributes that are written as "KEYWORD name type", and their components. */
const PLAIN = { VECTORS: 3, NORMALS: 3, TENSORS: 9, TENSORS6: 6, GLOBAL_IDS: 1, PEDIGREE_IDS: 1, EDGE_FLAGS: 1 };
const OTHERS = ['SCALARS', 'COLOR_SCALARS', 'TEXTURE_COORDINATES', 'LOOKUP_TABLE', 'FIELD'];

export function isAttribute(keyword: string): boolean {
  return Object.hasOwn(PLAIN, keyword) || OTHERS.includes(keyword);
}

function readComponents(scanner: Scanner): number {
  const components = scanner.size('a number of components');
  if (components === 0) throw scanner.unexpected('at least 1 component', '0');
  return components;
}

function readArray(scanner: Scanner, name: string, type: string, count: number, components: number): DataArray[] {
  const values = readValues(scanner, name, type, count, components);
  return values ? [{ name, components, values }] : [];
}

/** Colours run from 0 to 1, and are bytes in a binary file. */
function readColours(scanner: Scanner, name: string, count: number, components: number): DataArray {
  const type = scanner.binary ? NUMBER_TYPES.UInt8 : NUMBER_TYPES.Float32;
  const values = readNumbers(scanner, type, count, components, quote(name));
  return { name, components, values: scanner.binary ? values.map((byte) => byte / 255) : values };
}

function readScalars(scanner: Scanner, name: string, count: number): DataArray[] {
  const type = scanner.word();
  const components = scanner.hasMoreInLine() && /^\d/.test(scanner.peek()) ? readComponents(scanner) : 1;
  if (scanner.binary || scanner.peek().toUpperCase() === 'LOOKUP_TABLE') {
    scanner.expect('LOOKUP_TABLE');
    readName(scanner);
  }
  return readArray(scanner, name, type, count, components);
}

/** Reads the arrays of a FIELD. Those without an entry for each of `count` points or cells are skipped. */
function readField(scanner: Scanner, count: number | undefined): DataArray[] {
  const arrays: DataArray[] = [];
  for (let left = scanner.size('a number of arrays'); left > 0; left--) {
    const name = readName(scanner);
    if (name === 'NULL_ARRAY') continue;
    const components = readComponents(scanner);
    const entries = scanner.size('a number of tuples');
    const [array] = readArray(scanner, name, scanner.word(), entries, components);
    if (array && entries === count) arrays.push(array);
    else if (array)
      scanner.reading.warnings.add(`skipped the array ${quote(name)}, which is not one of points or cells`);
  }
  return arrays;
}

/** Reads what follows an attribute's keyword. `count` is undefined outside POINT_DATA and CELL_DATA. */
export function readAttribute(scanner: Scanner, keyword: string, count: number | undefined): DataArray[] {
  if (count === undefined && keyword !== 'FIELD')
    throw scanner.error(`expected POINT_DATA or CELL_DATA before ${keyword}`);
  const name = readName(scanner);
  if (keyword === 'FIELD' || count === undefined) return readField(scanner, count);
  if (keyword === 'SCALARS') return readScalars(scanner, name, count);
  if (keyword === 'COLOR_SCALARS') return [readColours(scanner, name, count, readComponents(scanner))];
  if (keyword === 'LOOKUP_TABLE') {
    readColours(scanner, name, scanner.size('a number of colours'), 4);
    scanner.reading.warnings.add(`skipped the colour table ${quote(name)}`);
    return [];
  }
  const components = keyword === 'TEXTURE_COORDINATES' ? readComponents(scanner) : PLAIN[keyword as keyof typeof PLAIN];
  return readArray(scanner, name, scanner.word(), count, components);
}
