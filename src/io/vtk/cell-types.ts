import type { ErrorCode } from '../../base/errors.js';
import { coefficientCount } from '../../math/multi-index.js';
import { degreeLimit, lagrangeBasis, quadBasis, SHAPES, simplexBasis } from '../cells/basis.js';
import type { Basis, Family, Shape } from '../cells/basis.js';
import { incompleteBasis } from '../cells/incomplete.js';
import { triangulate } from '../cells/polygon.js';
import { bubbleBasis } from './bubbles.js';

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
}

export type Refusal = (problem: string, code?: ErrorCode) => Error;

const linear = (shape: Shape): Basis => lagrangeBasis('vtk', shape, 1);
const quadratic = (shape: Shape): Basis => lagrangeBasis('vtk', shape, 2);

const FIXED_SIZE: Record<number, (() => CellKind) | undefined> = {
  3: () => ({ basis: linear('curve') }),
  5: () => ({ basis: linear('triangle') }),
  8: () => ({ basis: linear('quad'), split: () => [0, 1, 3, 2] }),
  9: () => ({ basis: linear('quad') }),
  10: () => ({ basis: linear('tetrahedron') }),
  21: () => ({ basis: quadratic('curve') }),
  22: () => ({ basis: quadratic('triangle') }),
  23: () => ({ basis: incompleteBasis('quad', 2) }),
  24: () => ({ basis: quadratic('tetrahedron') }),
  28: () => ({ basis: quadratic('quad') }),
  30: () => ({ basis: quadBasis('lagrange', 'vtk', 2, 1) }),
  34: () => ({ basis: bubbleBasis(2) }),
  35: () => ({ basis: lagrangeBasis('vtk', 'curve', 3) }),
};

const ANY_DEGREE: Record<number, [Family, Shape] | undefined> = {
  68: ['lagrange', 'curve'],
  69: ['lagrange', 'triangle'],
  70: ['lagrange', 'quad'],
  71: ['lagrange', 'tetrahedron'],
  75: ['bezier', 'curve'],
  76: ['bezier', 'triangle'],
  77: ['bezier', 'quad'],
  78: ['bezier', 'tetrahedron'],
};

const SKIPPED: [noun: string, types: number[]][] = [
  ['empty cell', [0]],
  ['vertex', [1]],
  ['poly-vertex', [POLY_VERTEX]],
  ['hexahedron', [11, 12, 25, 29, 33, 67, 72, 79]],
  ['prism', [13, 15, 16, 26, 31, 32, 65, 73, 80]],
  ['pyramid', [14, 27, 37, 66, 74, 81]],
  ['polyhedron', [41, 42]],
  ['quadratic polygon', [36]],
];

function compositeKind(type: number, size: number): CellKind | SkippedKind {
  const basis = linear(type === POLY_LINE ? 'curve' : 'triangle');
  if (size < basis.nodeCount) return { noun: 'degenerate cell' };
  if (type === POLYGON) return { basis, split: triangulate };
  const piece = (i: number): number[] =>
    type === POLY_LINE ? [i, i + 1] : i % 2 ? [i + 1, i, i + 2] : [i, i + 1, i + 2];
  const nodes = Array.from({ length: size - basis.nodeCount + 1 }, (_, i) => piece(i)).flat();
  return { basis, split: () => nodes };
}

function checkDegree(shape: Shape, degree: number, refuse: Refusal): void {
  if (degree <= degreeLimit(shape)) return;
  throw refuse(`expected a ${shape} of total degree at most ${degreeLimit(shape)}, got ${degree}`, 'limit-exceeded');
}

function simplexOfSize(family: Family, shape: Shape, size: number, refuse: Refusal): Basis {
  const { dimension } = SHAPES[shape];
  if (family === 'lagrange' && dimension !== 1 && size === 2 ** (dimension + 1) - 1) return bubbleBasis(dimension);
  let degree = 1;
  while (coefficientCount(dimension, degree) < size) degree++;
  if (coefficientCount(dimension, degree) !== size) throw refuse(`no degree gives such a ${shape} ${size} points`);
  checkDegree(shape, degree, refuse);
  return simplexBasis(family, 'vtk', dimension, degree);
}

function quadOfSize(family: Family, size: number, degrees: ArrayLike<number> | undefined, refuse: Refusal): Basis {
  const [p, q] = degrees ? [degrees[0], degrees[1]] : [Math.sqrt(size) - 1, Math.sqrt(size) - 1];
  if (!(Number.isInteger(p) && Number.isInteger(q) && p > 0 && q > 0 && (p + 1) * (q + 1) === size)) {
    throw refuse(
      `a quad of ${size} points ${degrees ? `cannot have the degrees ${p} and ${q}` : 'needs HigherOrderDegrees'}`,
    );
  }
  checkDegree('quad', p + q, refuse);
  return quadBasis(family, 'vtk', p, q);
}

export function needsDegrees(type: number): boolean {
  return ANY_DEGREE[type]?.[1] === 'quad';
}

/** What a cell of a type with `size` points is. `degrees` are its HigherOrderDegrees, if the file has them. */
export function cellKind(
  type: number,
  size: number,
  degrees: ArrayLike<number> | undefined,
  refuse: Refusal,
): CellKind | SkippedKind {
  if (!(Number.isInteger(type) && type >= 0 && type < 256)) throw refuse(`expected a VTK cell type, got ${type}`);
  const fixed = FIXED_SIZE[type]?.();
  const expected = type === 1 ? 1 : (fixed?.basis.nodeCount ?? size);
  if (size !== expected) throw refuse(`expected ${expected} points for VTK type ${type}, got ${size}`);
  if (fixed) return fixed;
  if ([POLY_LINE, TRIANGLE_STRIP, POLYGON].includes(type)) return compositeKind(type, size);
  const [family, shape] = ANY_DEGREE[type] ?? [];
  if (!family || !shape) return { noun: SKIPPED.find(([, types]) => types.includes(type))?.[0] ?? 'cell' };
  const basis =
    shape === 'quad' ? quadOfSize(family, size, degrees, refuse) : simplexOfSize(family, shape, size, refuse);
  return { basis, rational: family === 'bezier' };
}
