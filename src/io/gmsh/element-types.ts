import { cached } from '../../base/cache.js';
import { lagrangeBasis, type Basis, type Shape } from '../cells/basis.js';
import { incompleteBasis } from '../cells/incomplete.js';

/** Type numbers by order, from 1. */
const COMPLETE: Record<Shape, number[]> = {
  curve: [1, 8, 26, 27, 28, 62, 63, 64, 65, 66],
  triangle: [2, 9, 21, 23, 25, 42, 43, 44, 45, 46],
  tetrahedron: [4, 11, 29, 30, 31, 71, 72, 73, 74, 75],
  quad: [3, 10, 36, 37, 38, 47, 48, 49, 50, 51],
};

/** Type numbers by order, from 2. */
const INCOMPLETE: Record<Shape, number[]> = {
  curve: [],
  triangle: [9, 20, 22, 24, 52, 53, 54, 55, 56],
  tetrahedron: [11, 137, 32, 33, 79, 80, 81, 82, 83],
  quad: [16, 39, 40, 41, 57, 58, 59, 60, 61],
};

/** The types that a model cannot hold, by order p from 1. A binary file can be read past them only by their size. */
const OTHERS: [noun: string, types: number[], nodeCount: (p: number) => number][] = [
  ['point', [15], () => 1],
  ['trihedron', [140], () => 4],
  ['hexahedron', [5, 12, 92, 93, 94, 95, 96, 97, 98], (p) => (p + 1) ** 3],
  ['hexahedron', [5, 17, 99, 100, 101, 102, 103, 104, 105], (p) => 8 + 12 * (p - 1)],
  ['prism', [6, 13, 90, 91, 106, 107, 108, 109, 110], (p) => ((p + 1) ** 2 * (p + 2)) / 2],
  ['prism', [6, 18, 111, 112, 113, 114, 115, 116, 117], (p) => 6 + 9 * (p - 1)],
  ['pyramid', [7, 14, 118, 119, 120, 121, 122, 123, 124], (p) => ((p + 1) * (p + 2) * (2 * p + 3)) / 6],
  ['pyramid', [7, 19, 125, 126, 127, 128, 129, 130, 131], (p) => 5 + 8 * (p - 1)],
];

export const MAX_TYPE = 140;
export const MAX_ORDER = 10;

export interface ElementType {
  readonly noun: string;
  /** Undefined for a type that is not known here. */
  readonly nodeCount?: number;
  /** Undefined for a type that is skipped. */
  readonly basis?: Basis;
}

export const elementType = cached((type: number): ElementType => {
  for (const shape of Object.keys(COMPLETE) as Shape[]) {
    const [complete, incomplete] = [COMPLETE[shape].indexOf(type), INCOMPLETE[shape].indexOf(type)];
    if (complete < 0 && incomplete < 0) continue;
    const basis = complete >= 0 ? lagrangeBasis('gmsh', shape, complete + 1) : incompleteBasis(shape, incomplete + 2);
    return { noun: shape, nodeCount: basis.nodeCount, basis };
  }
  for (const [noun, types, nodeCount] of OTHERS) {
    if (types.includes(type)) return { noun, nodeCount: nodeCount(types.indexOf(type) + 1) };
  }
  return { noun: 'element' };
});
