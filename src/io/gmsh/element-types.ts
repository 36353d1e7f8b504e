import { cached } from '../../base/cache.js';
import { product, simplex, type Shape } from '../../math/shapes/shape.js';
import { lagrangeBasis, nounOf, type Basis } from '../cells/basis.js';
import { incompleteBasis } from '../cells/incomplete.js';
import { incompletePyramidBasis, pyramidBasis } from '../cells/pyramid.js';

interface Kind {
  readonly cell: Shape;
  /** Its number in an interpolation scheme. */
  readonly topology: number;
  /** Type numbers by order, from 1. */
  readonly complete: readonly number[];
  /** The same for the cells that have nodes on their edges only. */
  readonly incomplete: readonly number[];
  /** The nodes of an incomplete cell of order p, where those above order 2 are skipped. */
  readonly skippedNodes?: (p: number) => number;
}

export const KINDS: readonly Kind[] = [
  { cell: simplex(1, 1), topology: 2, complete: [1, 8, 26, 27, 28, 62, 63, 64, 65, 66], incomplete: [] },
  {
    cell: simplex(2, 1),
    topology: 3,
    complete: [2, 9, 21, 23, 25, 42, 43, 44, 45, 46],
    incomplete: [2, 9, 20, 22, 24, 52, 53, 54, 55, 56],
  },
  {
    cell: product('quad', [1, 1]),
    topology: 4,
    complete: [3, 10, 36, 37, 38, 47, 48, 49, 50, 51],
    incomplete: [3, 16, 39, 40, 41, 57, 58, 59, 60, 61],
  },
  {
    cell: simplex(3, 1),
    topology: 5,
    complete: [4, 11, 29, 30, 31, 71, 72, 73, 74, 75],
    incomplete: [4, 11, 137, 32, 33, 79, 80, 81, 82, 83],
  },
  {
    cell: product('pyramid', [1, 1, 1]),
    topology: 6,
    complete: [7, 14, 118, 119, 120, 121, 122, 123, 124],
    incomplete: [7, 19, 125, 126, 127, 128, 129, 130, 131],
    skippedNodes: (p) => 5 + 8 * (p - 1),
  },
  {
    cell: product('prism', [1, 1]),
    topology: 7,
    complete: [6, 13, 90, 91, 106, 107, 108, 109, 110],
    incomplete: [6, 18, 111, 112, 113, 114, 115, 116, 117],
    skippedNodes: (p) => 6 + 9 * (p - 1),
  },
  {
    cell: product('hex', [1, 1, 1]),
    topology: 8,
    complete: [5, 12, 92, 93, 94, 95, 96, 97, 98],
    incomplete: [5, 17, 99, 100, 101, 102, 103, 104, 105],
  },
];

export const MAX_TYPE = 140;
export const MAX_ORDER = 10;

export interface ElementType {
  readonly noun: string;
  /** Undefined for a type that is not known here. A binary file can be read past a skipped one only by its size. */
  readonly nodeCount?: number;
  /** Undefined for a type that is skipped. */
  readonly basis?: Basis;
}

const OTHERS: Record<number, ElementType | undefined> = {
  15: { noun: 'point', nodeCount: 1 },
  140: { noun: 'trihedron', nodeCount: 4 },
};

export function completeBasis(cell: Shape, order: number): Basis {
  return cell.product === 'pyramid' ? pyramidBasis(order) : lagrangeBasis('gmsh', cell.withDegrees(order));
}

const withBasis = (basis: Basis): ElementType => ({ noun: nounOf(basis.shape), nodeCount: basis.nodeCount, basis });

export const elementType = cached((type: number): ElementType => {
  for (const { cell, complete, incomplete, skippedNodes } of KINDS) {
    if (complete.includes(type)) return withBasis(completeBasis(cell, complete.indexOf(type) + 1));
    const order = incomplete.indexOf(type) + 1;
    if (order === 0) continue;
    if (skippedNodes && order > 2) return { noun: `incomplete ${cell.name}`, nodeCount: skippedNodes(order) };
    if (cell.product === 'pyramid') return withBasis(incompletePyramidBasis());
    return withBasis(incompleteBasis('gmsh', cell.withDegrees(order)));
  }
  return OTHERS[type] ?? { noun: 'element' };
});
