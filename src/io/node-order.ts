import { cached } from '../base/cache.js';
import { rankOf, type MultiIndex } from '../math/multi-index.js';

export type Convention = 'gmsh' | 'vtk';

/** Each group of digits lists vertices. The inner nodes of an edge or face start from its first vertex. */
const TETRAHEDRON_PARTS = {
  gmsh: '01 12 20 30 32 31 021 013 032 312',
  vtk: '01 12 20 03 13 23 013 231 032 021',
};

/** The nodes strictly inside a simplex. */
function innerNodes(convention: Convention, dimension: number, degree: number): MultiIndex[] {
  if (dimension === 1) return Array.from({ length: degree - 1 }, (_, i) => [degree - 1 - i, i + 1]);
  return simplexNodes(convention, dimension, degree - dimension - 1).map((node) => node.map((n) => n + 1));
}

/** The multi-index of each node of a curve, triangle or tetrahedron, in the order of the file. */
export const simplexNodes = cached(
  (convention: Convention, dimension: number, degree: number): readonly MultiIndex[] => {
    const zero = new Array<number>(dimension + 1).fill(0);
    if (degree <= 0) return degree === 0 ? [zero] : [];
    const parts = ['01', '01 12 20 012', `${TETRAHEDRON_PARTS[convention]} 0123`][dimension - 1].split(' ');
    const others = parts.flatMap((part) =>
      innerNodes(convention, part.length - 1, degree).map((node) =>
        zero.map((_, vertex) => node[part.indexOf(String(vertex))] ?? 0),
      ),
    );
    return [...zero.map((_, vertex) => zero.with(vertex, degree)), ...others];
  },
);

/** For each node of a simplex in the order of the file, its position in coefficient order. */
export const nodeRanks = cached((convention: Convention, dimension: number, degree: number): Uint32Array =>
  Uint32Array.from(simplexNodes(convention, dimension, degree), rankOf),
);

/** A node of a quad: its steps along the side from corner 0 to 1, and along the side from corner 0 to 3. */
export type QuadNode = readonly [u: number, v: number];

const between = (degree: number): number[] => Array.from({ length: Math.max(degree - 1, 0) }, (_, i) => i + 1);

const quadCorners = (p: number, q: number): QuadNode[] => [
  [0, 0],
  [p, 0],
  [p, q],
  [0, q],
];

/** Corners, then the sides once around, then a quad of two degrees less in the same way. */
export function gmshQuadNodes(p: number): QuadNode[] {
  if (p <= 0) return p === 0 ? [[0, 0]] : [];
  return [
    ...quadCorners(p, p),
    ...between(p).map((i): QuadNode => [i, 0]),
    ...between(p).map((i): QuadNode => [p, i]),
    ...between(p).map((i): QuadNode => [p - i, p]),
    ...between(p).map((i): QuadNode => [0, p - i]),
    ...gmshQuadNodes(p - 2).map(([u, v]): QuadNode => [u + 1, v + 1]),
  ];
}

/** Corners, then the sides, each in the increasing direction, then the inside row by row. */
export function vtkQuadNodes(p: number, q: number): QuadNode[] {
  return [
    ...quadCorners(p, q),
    ...between(p).map((u): QuadNode => [u, 0]),
    ...between(q).map((v): QuadNode => [p, v]),
    ...between(p).map((u): QuadNode => [u, q]),
    ...between(q).map((v): QuadNode => [0, v]),
    ...between(q).flatMap((v) => between(p).map((u): QuadNode => [u, v])),
  ];
}
