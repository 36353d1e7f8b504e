import { cached } from '../../base/cache.js';
import type { ErrorCode } from '../../base/errors.js';
import { maxDegree } from '../../math/limits.js';
import { product, simplex, type Shape } from '../../math/shapes/shape.js';
import { bezierBasis, lagrangeBasis, nounOf, type Basis } from '../cells/basis.js';
import { blendedBasis, incompleteBasis } from '../cells/incomplete.js';
import { triangulate } from '../cells/polygon.js';
import { pyramidBasis } from '../cells/pyramid.js';
import type { Convention } from '../node-order.js';
import { bubbleBasis, bubbleWedgeBasis } from './bubbles.js';
import { quadraticPyramidBasis } from './pyramids.js';

export const [POLY_VERTEX, POLY_LINE, TRIANGLE_STRIP, POLYGON] = [2, 4, 6, 7];

/** How to read the cells of one type and size. */
export interface CellKind {
  basis: Basis;
  rational?: boolean;
  /** For a cell that becomes several of the basis, or is in another order: their nodes, as positions in the cell. */
  split?(points: Float64Array, cell: ArrayLike<number>): number[];
}

export interface SkippedKind {
  noun: string;
  /** Whether `openModel` would have read it. */
  openable?: boolean;
}

export type Refusal = (problem: string, code?: ErrorCode) => Error;

const quad = (...degrees: number[]): Shape => product('quad', degrees);
const hex = (degree: number): Shape => product('hex', [degree, degree, degree]);
const prism = (...degrees: number[]): Shape => product('prism', degrees);
const complete = (shape: Shape): CellKind => ({ basis: lagrangeBasis('vtk', shape) });
const incomplete = (shape: Shape): CellKind => ({ basis: incompleteBasis('vtk', shape) });

const FIXED_SIZE: Record<number, (() => CellKind) | undefined> = {
  3: () => complete(simplex(1, 1)),
  5: () => complete(simplex(2, 1)),
  8: () => ({ ...complete(quad(1, 1)), split: () => [0, 1, 3, 2] }),
  9: () => complete(quad(1, 1)),
  10: () => complete(simplex(3, 1)),
  11: () => ({ ...complete(hex(1)), split: () => [0, 1, 3, 2, 4, 5, 7, 6] }),
  12: () => complete(hex(1)),
  13: () => complete(prism(1, 1)),
  14: () => ({ basis: pyramidBasis(1) }),
  21: () => complete(simplex(1, 2)),
  22: () => complete(simplex(2, 2)),
  23: () => incomplete(quad(2, 2)),
  24: () => complete(simplex(3, 2)),
  25: () => incomplete(hex(2)),
  26: () => incomplete(prism(2, 2)),
  27: () => ({ basis: quadraticPyramidBasis() }),
  28: () => complete(quad(2, 2)),
  29: () => complete(hex(2)),
  30: () => complete(quad(2, 1)),
  31: () => complete(prism(2, 1)),
  32: () => complete(prism(2, 2)),
  33: () => ({ basis: blendedBasis(lagrangeBasis('vtk', hex(2)), 24, 2) }),
  34: () => ({ basis: bubbleBasis(2) }),
  35: () => complete(simplex(1, 3)),
};
const fixedKind = cached((type: number) => FIXED_SIZE[type]?.());

/** The cells of any degree, in the order of their types from the first Lagrange one and from the first Bézier one. */
const ANY_DEGREE = [simplex(1, 1), simplex(2, 1), quad(1, 1), simplex(3, 1), hex(1), prism(1, 1)];
const [FIRST_LAGRANGE, FIRST_BEZIER] = [68, 75];

const cellOfType = (type: number): Shape | undefined =>
  ANY_DEGREE[type - FIRST_LAGRANGE] ?? ANY_DEGREE[type - FIRST_BEZIER];

/** The Bézier cell that stands for a shape, and the number of its type. */
export function bezierCell(shape: Shape): { cell: Shape; type: number } {
  const cell = shape.product === 'pyramid' ? product('hex', shape.degrees) : shape;
  return { cell, type: FIRST_BEZIER + ANY_DEGREE.indexOf(cell.linear) };
}

export const BEZIER_HEXAHEDRON = bezierCell(hex(1)).type;

const SOLIDS: Record<string, number[]> = {
  hexahedron: [11, 12, 25, 29, 33, 67, 72, 79],
  prism: [13, 15, 16, 26, 31, 32, 65, 73, 80],
  pyramid: [14, 27, 37, 66, 74, 81],
};
const OTHERS: Record<string, number[]> = {
  'empty cell': [0],
  vertex: [1],
  'poly-vertex': [POLY_VERTEX],
  polyhedron: [41, 42],
  'quadratic polygon': [36],
};
const nounIn = (table: Record<string, number[]>, type: number): string | undefined =>
  Object.keys(table).find((noun) => table[noun].includes(type));

/** How `readModel` skips a hexahedron, prism or pyramid, however many points it has. */
export function skippedSolid(type: number): SkippedKind | undefined {
  const noun = nounIn(SOLIDS, type);
  return noun ? { noun, openable: (FIXED_SIZE[type] ?? cellOfType(type)) !== undefined } : undefined;
}

function compositeKind(type: number, size: number): CellKind | SkippedKind {
  const { basis } = complete(simplex(type === POLY_LINE ? 1 : 2, 1));
  if (size < basis.nodeCount) return { noun: 'degenerate cell' };
  if (type === POLYGON) return { basis, split: triangulate };
  const piece = (i: number): number[] =>
    type === POLY_LINE ? [i, i + 1] : i % 2 ? [i + 1, i, i + 2] : [i, i + 1, i + 2];
  const nodes = Array.from({ length: size - basis.nodeCount + 1 }, (_, i) => piece(i)).flat();
  return { basis, split: () => nodes };
}

/** A cell as a file gives it. */
export interface CellHeader {
  type: number;
  /** Its number of points. */
  size: number;
  /** Its HigherOrderDegrees, where `needsDegrees` and the file has them. */
  degrees?: ArrayLike<number>;
  convention: Convention;
}

export const needsDegrees = (type: number): boolean => cellOfType(type)?.product !== undefined;

function checkDegree(cell: Shape, degree: number, refuse: Refusal): void {
  const limit = maxDegree(cell.dimension);
  if (degree > limit) throw refuse(`expected a ${nounOf(cell)} of degree at most ${limit}`, 'limit-exceeded');
}

function shapeOfSize(cell: Shape, size: number, refuse: Refusal): Shape {
  let degree = 1;
  while (cell.withDegrees(degree).size < size) checkDegree(cell, ++degree, refuse);
  if (cell.withDegrees(degree).size === size) return cell.withDegrees(degree);
  throw refuse(
    cell.product
      ? `a ${nounOf(cell)} of ${size} points needs HigherOrderDegrees`
      : `no degree gives such a ${nounOf(cell)} ${size} points`,
  );
}

/** `stated` has a degree for each parameter. */
function shapeOfDegrees(cell: Shape, size: number, stated: number[], refuse: Refusal): Shape {
  const degrees = cell.factors.map(({ axis }) => stated[axis - 1]);
  const agree = cell.factors.every(({ axis, dimension }) => stated[axis - 1] === stated[axis + dimension - 2]);
  if (agree && degrees.every((degree) => Number.isInteger(degree) && degree > 0 && degree < size)) {
    checkDegree(cell, Math.max(...degrees), refuse);
    if (cell.withDegrees(degrees).size === size) return cell.withDegrees(degrees);
  }
  const list = `${stated.slice(0, -1).join(', ')} and ${stated.at(-1)}`;
  throw refuse(`a ${nounOf(cell)} of ${size} points cannot have the degrees ${list}`);
}

function kindOfAnyDegree(cell: Shape, { type, size, degrees, convention }: CellHeader, refuse: Refusal): CellKind {
  const rational = type >= FIRST_BEZIER;
  const { dimension } = cell;
  if (!rational && !cell.product && dimension > 1 && size === 2 ** (dimension + 1) - 1) {
    return { basis: bubbleBasis(dimension) };
  }
  if (!rational && cell.product === 'prism' && size === 21 && (degrees?.[0] ?? 2) === 2) {
    return { basis: bubbleWedgeBasis() };
  }
  const shape = degrees
    ? shapeOfDegrees(
        cell,
        size,
        Array.from({ length: dimension }, (_, axis) => degrees[axis]),
        refuse,
      )
    : shapeOfSize(cell, size, refuse);
  // Cells that read alike must share a basis, to share a block.
  const order = cell.product === 'hex' && shape.degrees[2] > 1 ? convention : 'vtk';
  return { basis: (rational ? bezierBasis : lagrangeBasis)(order, shape), rational };
}

export function cellKind(header: CellHeader, refuse: Refusal): CellKind | SkippedKind {
  const { type, size } = header;
  if (!(Number.isInteger(type) && type >= 0 && type < 256)) throw refuse(`expected a VTK cell type, got ${type}`);
  const fixed = fixedKind(type);
  const expected = type === 1 ? 1 : (fixed?.basis.nodeCount ?? size);
  if (size !== expected) throw refuse(`expected ${expected} points for VTK type ${type}, got ${size}`);
  if (fixed) return fixed;
  if ([POLY_LINE, TRIANGLE_STRIP, POLYGON].includes(type)) return compositeKind(type, size);
  const cell = cellOfType(type);
  return cell ? kindOfAnyDegree(cell, header, refuse) : { noun: nounIn({ ...SOLIDS, ...OTHERS }, type) ?? 'cell' };
}
