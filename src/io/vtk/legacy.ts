import { BernsteinError } from '../../base/errors.js';
import type { Block } from '../../model/model.js';
import { quote } from '../file-error.js';
import type { Reading } from '../reading.js';
import { Scanner } from '../scanner.js';
import { POLY_LINE, POLY_VERTEX, POLYGON, TRIANGLE_STRIP } from './cell-types.js';
import { blocksOfPieces } from './grid.js';
import { numberType, readNumbers } from './legacy-arrays.js';
import { isAttribute, readAttribute } from './legacy-attributes.js';
import { NUMBER_TYPES } from './number-types.js';
import { countCells, countPoints, type CellList, type DataArray, type Piece } from './piece.js';

/** The lists of a POLYDATA, in the order in which VTK numbers their cells. */
const POLY_LISTS = { VERTICES: POLY_VERTEX, LINES: POLY_LINE, POLYGONS: POLYGON, TRIANGLE_STRIPS: TRIANGLE_STRIP };

type Connections = Omit<CellList, 'types'>;

/** Reads on after the first line. Returns whether the data set is an unstructured grid, rather than a POLYDATA. */
function readHeader(scanner: Scanner): boolean {
  // The title may be anything, even "ASCII", but some writers leave its line out.
  const titleAt = scanner.at;
  scanner.skipLine();
  if (scanner.peek().toUpperCase() === 'DATASET') scanner.at = titleAt;
  // In a file with doubled line breaks the title comes later.
  else if (!/^(ascii|binary)$/i.test(scanner.peek()) && scanner.hasMore()) scanner.skipLine();
  const encoding = scanner.word();
  if (!/^(ascii|binary)$/i.test(encoding)) throw scanner.unexpected('ASCII or BINARY', encoding);
  scanner.expect('DATASET');
  const kind = scanner.word();
  if (/^(structured_(points|grid)|rectilinear_grid)$/i.test(kind)) {
    throw scanner.error(`expected UNSTRUCTURED_GRID or POLYDATA, got ${quote(kind)}`, 'unsupported');
  }
  if (!/^(unstructured_grid|polydata)$/i.test(kind)) throw scanner.unexpected('UNSTRUCTURED_GRID or POLYDATA', kind);
  scanner.binary = encoding.toUpperCase() === 'BINARY';
  return kind.toUpperCase() !== 'POLYDATA';
}

/** Version 5.1: the offsets, with a leading 0, and then the points. */
function readOffsetCells(scanner: Scanner, offsetCount: number, size: number): Connections {
  const readList = (keyword: string, length: number): Float64Array => {
    scanner.expect(keyword);
    return readNumbers(scanner, numberType(scanner, scanner.word()), length, 1, keyword);
  };
  const offsets = readList('OFFSETS', offsetCount);
  const [first = 0, last = 0] = [offsets.at(0), offsets.at(-1)];
  if (first !== 0 || last !== size) throw scanner.error(`expected offsets from 0 to ${size}, got ${first} to ${last}`);
  return { ends: offsets.subarray(1), connectivity: readList('CONNECTIVITY', size) };
}

/** Earlier versions: each cell's size, then its points. */
function readCountedCells(scanner: Scanner, count: number, size: number): Connections {
  const header = scanner.start;
  const list = readNumbers(scanner, NUMBER_TYPES.Int32, size, 1, 'the cells');
  const ends = new Float64Array(Math.min(count, size));
  let [at, cell] = [0, 0];
  for (; cell < count && Number.isInteger(list[at]) && list[at] >= 0; cell++) {
    const next = at + 1 + list[at];
    list.copyWithin(at - cell, at + 1, next);
    ends[cell] = next - cell - 1;
    at = next;
  }
  if (cell === count && at === size) return { ends, connectivity: list.subarray(0, size - count) };
  scanner.start = header;
  throw scanner.error(`the ${size} numbers that follow do not make ${count} cells`);
}

function readCells(scanner: Scanner): Connections {
  const count = scanner.size('a number of cells');
  const size = scanner.size('the size of the cell list');
  return (scanner.startsWith('OFFSETS') ? readOffsetCells : readCountedCells)(scanner, count, size);
}

function readTypes(scanner: Scanner, cells: Connections | undefined): Float64Array {
  const count = scanner.size('a number of cell types');
  const expected = cells?.ends.length ?? 0;
  if (count !== expected)
    throw scanner.error(`expected ${expected} cell types, one for each of the CELLS, got ${count}`);
  const types = readNumbers(scanner, NUMBER_TYPES.Int32, count, 1, 'CELL_TYPES');
  // These types take any number of points, and each is the first digit of others.
  const isStub = Object.values(POLY_LISTS).includes(types[count - 1]) && types[count - 2] !== types[count - 1];
  if (isStub && scanner.at === scanner.end && !scanner.binary) {
    throw scanner.error('the file seems cut within its last cell type; if it is whole, end it with a line break');
  }
  return types;
}

/** Reads up to the first POINT_DATA or CELL_DATA. */
function readGeometry(scanner: Scanner, isGrid: boolean): Pick<Piece, 'points' | 'cells'> {
  const lists = new Map<string, Connections>();
  const listNames = isGrid ? ['CELLS'] : Object.keys(POLY_LISTS);
  let points: Float64Array | undefined;
  let types: Float64Array | undefined;
  while (scanner.hasMore() && !/^(point|cell)_data$/i.test(scanner.peek())) {
    const word = scanner.word();
    const keyword = word.toUpperCase();
    if (keyword === 'POINTS' && !points) {
      const count = scanner.size('a number of points');
      points = readNumbers(scanner, numberType(scanner, scanner.word()), count, 3, 'POINTS');
    } else if (listNames.includes(keyword) && !lists.has(keyword) && !types) lists.set(keyword, readCells(scanner));
    else if (keyword === 'CELL_TYPES' && isGrid && !types) types = readTypes(scanner, lists.get('CELLS'));
    else if (isAttribute(keyword)) readAttribute(scanner, keyword, undefined);
    else throw scanner.unexpected('the next section, such as CELLS or POINT_DATA', word);
  }
  if (!points) throw scanner.unexpected('POINTS', scanner.word());
  if (points.length > 0 && lists.size === 0) throw scanner.unexpected(listNames.join(' or '), scanner.word());
  if (lists.get('CELLS')?.ends.length && !types) throw scanner.unexpected('CELL_TYPES', scanner.word());
  const cells = Object.entries(isGrid ? { CELLS: types ?? 0 } : POLY_LISTS).flatMap(([keyword, own]) => {
    const list = lists.get(keyword);
    return list ? [{ ...list, types: own }] : [];
  });
  return { points, cells };
}

function readData(scanner: Scanner, piece: Piece): void {
  while (scanner.hasMore()) {
    const word = scanner.word();
    const section = word.toUpperCase();
    if (section !== 'POINT_DATA' && section !== 'CELL_DATA')
      throw scanner.unexpected('the next array, such as SCALARS', word);
    const [arrays, expected]: [DataArray[], number] =
      section === 'POINT_DATA' ? [piece.pointData, countPoints(piece)] : [piece.cellData, countCells(piece)];
    const count = scanner.size(`the size of ${section}`);
    if (count !== expected) throw scanner.error(`expected ${section} ${expected}, got ${count}`);
    if (!scanner.hasMore() && count > 0)
      scanner.reading.warnings.add(`no array follows ${section}; the file may be cut`);
    while (isAttribute(scanner.peek().toUpperCase())) {
      for (const array of readAttribute(scanner, scanner.word().toUpperCase(), count)) arrays.push(array);
    }
  }
}

/** Reads the legacy format up to version 5.1, text or binary. */
export async function readLegacyVtk(bytes: Uint8Array, reading: Reading): Promise<Block[]> {
  const scanner = new Scanner(bytes, reading);
  scanner.hasMore();
  const convention = Number(/\d+\.\d+/.exec(scanner.line())?.[0]) >= 5.1 ? 'vtk' : 'vtk 8';
  const { at } = scanner;
  const isFromGmsh = scanner.line().includes('Created by Gmsh');
  scanner.at = at;
  const geometry = readGeometry(scanner, readHeader(scanner));
  const piece: Piece = { name: reading.name, convention, ...geometry, pointData: [], cellData: [] };
  readData(scanner, piece);
  return blocksOfPieces([piece], reading).catch((error: unknown) => {
    if (!(isFromGmsh && error instanceof BernsteinError && error.code === 'invalid-file')) throw error;
    throw new BernsteinError(
      error.code,
      `${error.message}; Gmsh exports some curved cells wrongly, so open the .msh file`,
    );
  });
}
