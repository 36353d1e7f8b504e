import { invalidFile, quote } from '../file-error.js';
import type { Convention } from '../node-order.js';
import type { Reading } from '../reading.js';
import { Scanner } from '../scanner.js';
import { POLY_LINE, POLY_VERTEX, POLYGON, TRIANGLE_STRIP } from './cell-types.js';
import { groupArrayOf } from './labels.js';
import { NUMBER_TYPES, skippedArray, warnOfRounding } from './number-types.js';
import { countCells, type CellList, type DataArray, type Piece } from './piece.js';
import { XmlArrays } from './xml-arrays.js';
import { childrenNamed, parseXml, type XmlElement } from './xml-tree.js';

/** The lists of cells in each kind of data set, in the order in which VTK numbers them, and their cell types. */
const CELL_LISTS = {
  UnstructuredGrid: { Cells: undefined },
  PolyData: { Verts: POLY_VERTEX, Lines: POLY_LINE, Polys: POLYGON, Strips: TRIANGLE_STRIP },
};
type DataSet = keyof typeof CELL_LISTS;

const arraysIn = (parent: XmlElement, section: string): XmlElement[] =>
  childrenNamed(parent, section).flatMap(({ children }) => children.filter(({ name }) => /^(Data)?Array$/.test(name)));

async function readPoints(file: XmlArrays, piece: XmlElement): Promise<Float64Array> {
  const count = file.size(piece, 'NumberOfPoints');
  const [array] = arraysIn(piece, 'Points');
  if (!array && count === 0) return new Float64Array(0);
  if (!array) throw file.error(piece, 'expected <Points> with a <DataArray>');
  const components = file.size(array, 'NumberOfComponents', 3);
  if (components !== 3) throw file.error(array, `expected points of 3 components, got ${components}`);
  return file.read(array, 3 * count);
}

async function readCells(file: XmlArrays, piece: XmlElement, section: string, type?: number): Promise<CellList[]> {
  const count = file.size(piece, `NumberOf${section}`, type && 0);
  const arrays = arraysIn(piece, section);
  if (count === 0 && arrays.length === 0) return [];
  const read = (name: string, length: number): Promise<Float64Array> => {
    const array = arrays.find(({ attributes }) => attributes.Name === name);
    if (!array) throw file.error(piece, `expected <${section}> with an array named ${name}`);
    return file.read(array, length);
  };
  const ends = await read('offsets', count);
  const size = ends.at(-1) ?? 0;
  if (!(Number.isSafeInteger(size) && size >= 0)) throw file.error(piece, `expected whole offsets from 0, got ${size}`);
  return [{ ends, connectivity: await read('connectivity', size), types: type ?? (await read('types', count)) }];
}

async function readData(file: XmlArrays, piece: XmlElement, section: string, count: number): Promise<DataArray[]> {
  const arrays: DataArray[] = [];
  for (const array of arraysIn(piece, section)) {
    const name = array.attributes.Name || section;
    const components = file.size(array, 'NumberOfComponents', 1);
    if (components === 0) throw file.error(array, 'expected at least 1 component, got 0');
    // VTK writes an array of variants without a type.
    const { type = array.name === 'Array' ? 'variant' : '' } = array.attributes;
    const known = Object.entries(NUMBER_TYPES).find(([key]) => key.toLowerCase() === type.trim().toLowerCase());
    if (type && !known) {
      file.scanner.reading.warnings.add(skippedArray(name, type));
      continue;
    }
    const values = await file.read(array, count * components);
    if (known) warnOfRounding(file.scanner, name, known[1], values);
    arrays.push({ name, components, values });
  }
  return arrays;
}

async function readPiece(file: XmlArrays, element: XmlElement, kind: DataSet, convention: Convention): Promise<Piece> {
  const piece: Piece = {
    name: file.scanner.reading.name,
    convention,
    points: await readPoints(file, element),
    cells: [],
    pointData: [],
    cellData: [],
    weights: childrenNamed(element, 'PointData')[0]?.attributes.RationalWeights,
    pedigree: childrenNamed(element, 'PointData')[0]?.attributes.PedigreeIds,
    degrees: childrenNamed(element, 'CellData')[0]?.attributes.HigherOrderDegrees,
  };
  for (const [section, type] of Object.entries(CELL_LISTS[kind])) {
    piece.cells.push(...(await readCells(file, element, section, type)));
  }
  piece.pointData = await readData(file, element, 'PointData', piece.points.length / 3);
  piece.cellData = await readData(file, element, 'CellData', countCells(piece));
  return piece;
}

/** The field data that defines groups. Any other is skipped. */
async function readGroups(file: XmlArrays, dataSet: XmlElement, pieces: readonly Piece[]): Promise<DataArray[]> {
  const cellArrays = new Set<string | undefined>(pieces.flatMap(({ cellData }) => cellData.map(({ name }) => name)));
  const groups: DataArray[] = [];
  for (const array of [dataSet, ...dataSet.children].flatMap((parent) => arraysIn(parent, 'FieldData'))) {
    const name = array.attributes.Name ?? '';
    if (cellArrays.has(groupArrayOf(name))) {
      groups.push({ name, components: 1, values: await file.read(array, file.size(array, 'NumberOfTuples')) });
    } else file.scanner.reading.warnings.add(`skipped the array ${quote(name)}, which is not one of points or cells`);
  }
  return groups;
}

function findDataSet(file: XmlArrays, root: XmlElement): XmlElement {
  const type = root.attributes.type ?? '';
  if (!Object.hasOwn(CELL_LISTS, type)) {
    const advice = /^(P[A-Z]|Collection|vtkMulti)/.test(type) ? '; it only lists other files, so read those' : '';
    throw file.error(root, `expected an UnstructuredGrid or PolyData, got ${quote(type)}${advice}`, 'unsupported');
  }
  const dataSets = childrenNamed(root, type);
  if (dataSets.length !== 1) throw file.error(root, `expected one <${type}>, got ${dataSets.length}`);
  return dataSets[0];
}

/** The markup of any VTK XML file. */
export function parseVtkFile(bytes: Uint8Array, reading: Reading): XmlElement {
  const roots = parseXml(new Scanner(bytes, reading));
  if (roots.length !== 1 || roots[0].name !== 'VTKFile') {
    throw invalidFile(
      reading.name,
      `expected one <VTKFile>, got ${quote(roots.map(({ name }) => `<${name}>`).join(' '))}`,
    );
  }
  return roots[0];
}

/** Reads the arrays of a .vtu or .vtp file. */
export async function readXmlPieces(bytes: Uint8Array, root: XmlElement, reading: Reading): Promise<Piece[]> {
  const file = new XmlArrays(new Scanner(bytes, reading), root);
  const dataSet = findDataSet(file, root);
  const convention = parseFloat(root.attributes.version ?? '') >= 2.1 ? 'vtk' : 'vtk 8';
  const pieces: Piece[] = [];
  for (const piece of childrenNamed(dataSet, 'Piece'))
    pieces.push(await readPiece(file, piece, dataSet.name as DataSet, convention));
  const groups = await readGroups(file, dataSet, pieces);
  return pieces.map((piece) => ({ ...piece, groups }));
}
