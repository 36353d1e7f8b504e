import type { Block } from '../../model/model.js';
import { invalidFile, quote } from '../file-error.js';
import type { Reading } from '../reading.js';
import { Scanner } from '../scanner.js';
import type { DataFile } from '../source.js';
import { readAttributeSets, readCells, readVertexCount, type Cells } from './cells.js';
import { blocksOfElements } from './elements.js';
import { readGridFunction, type GridFunction } from './grid-function.js';
import { blocksOfNurbs } from './nurbs.js';
import { readNurbs } from './read-nurbs.js';

const CONFORMING = 'save it for ParaView with MFEM, with SetHighOrderOutput(true)';

const REFUSED: [RegExp, string][] = [
  [/\bNC\b|^MFEM mesh v1\.1$/i, `a non-conforming mesh, which is not read; ${CONFORMING}`],
  [/\bINLINE\b/i, 'an inline mesh, which is only a recipe and is not read; let MFEM load it and print it'],
  [/^/, 'a version that is not read; expected MFEM mesh v1.0, v1.2 or v1.3, or MFEM NURBS mesh v1.0'],
];

function readHeader(scanner: Scanner): { isNurbs: boolean; version: number } {
  scanner.hasMore();
  const line = scanner.line().replace(/#.*/, '').replace(/\s+/g, ' ').trim();
  const known = /^MFEM (?:(NURBS) mesh v1\.0|mesh v1\.([023]))$/i.exec(line);
  if (known) return { isNurbs: known[1] !== undefined, version: Number(known[2] ?? 0) };
  if (/FiniteElementSpace|Quadrature/i.test(line)) {
    throw scanner.error('this is an MFEM grid function: open its mesh, and give this as data');
  }
  throw scanner.error(`${quote(line)} is ${REFUSED.find(([pattern]) => pattern.test(line))?.[1]}`, 'unsupported');
}

function checkNodes({ file, components, collection }: GridFunction, { dimension }: Cells): void {
  if (components < dimension || components > 3) {
    throw invalidFile(file, `expected points of ${dimension} to 3 coordinates, got ${components}`);
  }
  if (collection.degree === 0) throw invalidFile(file, `expected nodes of degree 1 or more, got ${collection.name}`);
}

/** Plain vertices are the nodes of degree 1. */
async function readNodes(scanner: Scanner, { vertexCount }: Cells): Promise<GridFunction> {
  if (scanner.startsWith('nodes')) {
    scanner.expect('nodes');
    return readGridFunction(scanner);
  }
  const components = scanner.size('a number of coordinates, or the word nodes');
  scanner.checkRoom(vertexCount, 2 * components, 'vertices');
  const numbers = new Float64Array(vertexCount * components);
  for (let i = 0; i < numbers.length; i++) {
    if (scanner.isDue) await scanner.pause();
    numbers[i] = scanner.finite('a coordinate');
  }
  const collection = { name: 'Linear', kind: 'H1', nodes: 'uniform', degree: 1 } as const;
  return { file: scanner.reading.name, collection, components, byComponent: false, numbers };
}

function readEnd(scanner: Scanner, isMarked: boolean): void {
  if (scanner.startsWith('mfem_serial_mesh_end')) {
    return void scanner.reading.warnings.add('this is the part of one process; the rest of the mesh is in other files');
  }
  if (isMarked || scanner.startsWith('mfem_mesh_end')) scanner.expect('mfem_mesh_end');
  if (scanner.hasMore()) throw scanner.unexpected('the end of the file', scanner.word());
}

async function readData(files: readonly DataFile[], { checkpoint, warnings }: Reading): Promise<GridFunction[]> {
  const functions: GridFunction[] = [];
  for (const { bytes, reading } of files) {
    const scanner = new Scanner(bytes, { name: reading.name, checkpoint, warnings }, { comments: true });
    if (/^MFEM$/i.test(scanner.peek()) && !scanner.startsWith('MFEM FiniteElementSpace')) {
      throw invalidFile(reading.name, 'expected an MFEM grid function as data, got a mesh');
    }
    functions.push(await readGridFunction(scanner));
    if (scanner.hasMore()) throw scanner.unexpected('a value', scanner.word());
  }
  return functions;
}

/** A cell is in the group of its attribute, and in each set that has the attribute. */
function groupNames({ attributes }: Cells, sets?: Map<number, Set<string>>): (cell: number) => readonly string[] {
  const names = new Map<number, string[]>();
  for (const attribute of new Set(attributes)) {
    names.set(attribute, [...new Set([String(attribute), ...(sets?.get(attribute) ?? [])])]);
  }
  return (cell) => names.get(attributes[cell]) ?? [];
}

/** Reads an MFEM mesh, with a field for each grid function. Its boundary elements repeat faces, and are left out. */
export async function readMfem(bytes: Uint8Array, reading: Reading, files: readonly DataFile[]): Promise<Block[]> {
  const scanner = new Scanner(bytes, reading, { comments: true });
  const { isNurbs, version } = readHeader(scanner);
  scanner.expect('dimension');
  const dimension = scanner.size('a dimension');
  if (dimension < 1 || dimension > 3) throw scanner.unexpected('a dimension from 1 to 3', String(dimension));
  const elements = await readCells(scanner, 'elements', dimension);
  const sets = version === 3 ? readAttributeSets(scanner, 'attribute_sets') : undefined;
  await readCells(scanner, 'boundary', dimension - 1);
  if (version === 3) readAttributeSets(scanner, 'bdr_attribute_sets');
  if (isNurbs) {
    const mesh = await readNurbs(scanner, elements);
    if (!Array.isArray(mesh.points)) checkNodes(mesh.points.nodes, mesh.cells);
    readEnd(scanner, false);
    return blocksOfNurbs(mesh, await readData(files, reading), groupNames(mesh.cells), reading);
  }
  const cells = { ...elements, vertexCount: readVertexCount(scanner, elements) };
  const nodes = await readNodes(scanner, cells);
  checkNodes(nodes, cells);
  readEnd(scanner, version > 0);
  return blocksOfElements(cells, nodes, await readData(files, reading), groupNames(cells, sets), reading);
}
