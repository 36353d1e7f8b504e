import { NumberList } from '../../base/number-list.js';
import { product, simplex, type Shape } from '../../math/shapes/shape.js';
import { nounOf } from '../cells/basis.js';
import type { Scanner } from '../scanner.js';

/** One of MFEM's reference cells. */
export interface Geometry {
  /** Of degree 1. */
  readonly shape: Shape;
  readonly vertexCount: number;
  /** MFEM's vertex at each of the shape's corners. */
  readonly corners: readonly number[];
  /** The vertices of each, in MFEM's order. The cell itself is neither. */
  readonly edges: readonly (readonly number[])[];
  readonly faces: readonly (readonly number[])[];
}

const digits = (word: string): number[] => Array.from(word, Number);

function geometry(shape: Shape, corners: string, edges = '', faces = ''): Geometry {
  const lists = (words: string): number[][] => (words ? words.split(' ').map(digits) : []);
  return {
    shape,
    vertexCount: new Set(corners).size,
    corners: digits(corners),
    edges: lists(edges),
    faces: lists(faces),
  };
}

/** By MFEM's number. Pyramids are read only at degrees that put no value on an edge or a face. */
const GEOMETRIES: readonly Geometry[] = [
  geometry(simplex(0, 1), '0'),
  geometry(simplex(1, 1), '01'),
  geometry(simplex(2, 1), '012', '01 12 20'),
  geometry(product('quad', [1, 1]), '0312', '01 12 23 30'),
  geometry(simplex(3, 1), '0123', '01 02 03 12 13 23', '123 032 013 021'),
  geometry(
    product('hex', [1, 1, 1]),
    '04371526',
    '01 12 32 03 45 56 76 47 04 15 26 37',
    '3210 0154 1265 2376 3047 4567',
  ),
  geometry(product('prism', [1, 1]), '031425', '01 12 20 34 45 53 03 14 25', '021 345 0143 1254 2035'),
  geometry(product('pyramid', [1, 1, 1]), '04341424'),
];

/** The cells of a mesh, or the patches of a NURBS mesh. */
export interface Cells {
  readonly dimension: number;
  readonly geometries: readonly Geometry[];
  readonly attributes: Float64Array;
  /** [cell]: where its vertices start. */
  readonly starts: Uint32Array;
  readonly vertices: Uint32Array;
  readonly vertexCount: number;
}

/** Reads the section `elements` or `boundary`. */
export async function readCells(
  scanner: Scanner,
  section: string,
  dimension: number,
): Promise<Omit<Cells, 'vertexCount'>> {
  scanner.expect(section);
  const count = scanner.size('a number of elements');
  scanner.checkRoom(count, 6, 'elements');
  const [attributes, starts] = [new Float64Array(count), new Uint32Array(count)];
  const vertices = new NumberList(Uint32Array);
  const own: Geometry[] = [];
  for (let cell = 0; cell < count; cell++) {
    if (scanner.isDue) await scanner.pause();
    attributes[cell] = scanner.integer('an attribute');
    const number = scanner.size('a geometry');
    if (number >= GEOMETRIES.length) throw scanner.unexpected('a geometry from 0 to 7', String(number));
    const { shape, vertexCount } = (own[cell] = GEOMETRIES[number]);
    if (shape.dimension !== dimension) {
      throw scanner.error(`expected an element of dimension ${dimension}, got a ${nounOf(shape)} (geometry ${number})`);
    }
    starts[cell] = vertices.length;
    for (let i = 0; i < vertexCount; i++) vertices.push(readVertex(scanner));
  }
  return { dimension, geometries: own, attributes, starts, vertices: vertices.view() };
}

export function readVertex(scanner: Scanner): number {
  const vertex = scanner.size('a vertex number');
  if (vertex >= 2 ** 31) throw scanner.unexpected('a vertex number below 2^31', String(vertex));
  return vertex;
}

/** Reads the count of the section `vertices`. */
export function readVertexCount(scanner: Scanner, { vertices }: Pick<Cells, 'vertices'>): number {
  scanner.expect('vertices');
  const count = scanner.size('a number of vertices');
  scanner.checkRoom(count, 2, 'vertices');
  const beyond = vertices.find((vertex) => vertex >= count);
  if (beyond === undefined) return count;
  throw scanner.error(`there are ${count} vertices, counted from 0, but an element has vertex ${beyond}`);
}

/** Reads the count and the lines `"name" count attributes` of version 1.3, and adds each name to its attributes. */
export function readAttributeSets(scanner: Scanner, section: string): Map<number, Set<string>> {
  scanner.expect(section);
  const names = new Map<number, Set<string>>();
  for (let left = scanner.size('a number of sets'); left > 0; left--) {
    scanner.hasMore();
    const start = (scanner.start = scanner.at);
    const name = /^"([^"]*)"/.exec(scanner.line())?.[1];
    if (name === undefined) throw scanner.error('expected the name of a set, in double quotes');
    scanner.at = scanner.bytes.indexOf(scanner.bytes[start], start + 1) + 1;
    for (let count = scanner.size('a number of attributes'); count > 0; count--) {
      const attribute = scanner.integer('an attribute');
      names.set(attribute, (names.get(attribute) ?? new Set<string>()).add(name));
    }
  }
  return names;
}
