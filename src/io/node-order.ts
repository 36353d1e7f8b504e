/*
 * Gmsh and VTK list a cell's corners, then the nodes inside each edge, inside each face and inside the cell. They differ
 * in the order of those parts, and in the order within one.
 */
import { cached } from '../base/cache.js';
import type { Shape } from '../math/shapes/shape.js';

/** VTK 9 exchanged two edges of the hexahedron. */
export type Convention = 'gmsh' | 'vtk' | 'vtk 8';

/** A node's steps along each parameter. A pyramid's layer k has p - k steps a side. */
export type Node = readonly number[];

const digits = (groups: string): number[][] => groups.split(' ').map((group) => Array.from(group, Number));

const CORNERS: Record<string, number[][]> = {
  curve: digits('0 1'),
  triangle: digits('00 10 01'),
  quad: digits('00 10 11 01'),
  tetrahedron: digits('000 100 010 001'),
  hex: digits('000 100 110 010 001 101 111 011'),
  prism: digits('000 100 010 001 101 011'),
  pyramid: digits('000 100 110 010 001'),
};

/** Edges and faces, by their corners. A part's first axis runs to its second corner, and a face's other to its last. */
const GMSH_PARTS = {
  triangle: '01 12 20',
  quad: '01 12 23 30',
  tetrahedron: '01 12 20 30 32 31 021 013 032 312',
  hex: '01 03 04 12 15 23 26 37 45 47 56 67 0321 0154 0473 1265 2376 4567',
  prism: '01 02 03 12 14 25 34 35 45 021 345 0143 0352 1254',
  pyramid: '01 03 04 12 14 23 24 34 014 304 124 234 0321',
};
const VTK_PARTS = {
  triangle: '01 12 20',
  quad: '01 12 32 03',
  tetrahedron: '01 12 20 03 13 23 013 231 032 021',
  hex: '01 12 32 03 45 56 76 47 04 15 26 37 0374 1265 0154 3267 0123 4567',
  prism: '01 12 20 34 45 53 03 14 25 012 345 0143 1254 2035',
};
const PARTS: Record<Convention, Record<string, string | undefined>> = {
  gmsh: GMSH_PARTS,
  vtk: VTK_PARTS,
  'vtk 8': { ...VTK_PARTS, hex: VTK_PARTS.hex.replace('26 37', '37 26') },
};

/** The inner nodes of a cell are those of the same cell at this many degrees less. */
const SHRINKAGE: Record<string, number> = { triangle: 3, quad: 2, tetrahedron: 4, hex: 2, pyramid: 3 };

/** The inner nodes row by row, with the first axis running fastest. `degrees` has one for each axis. */
function innerRows(cell: string, degrees: readonly number[]): Node[] {
  const box = degrees.reduce<Node[]>(
    (heads, degree) => Array.from({ length: degree - 1 }, (_, i) => heads.map((head) => [...head, i + 1])).flat(),
    [[]],
  );
  return cell === 'triangle' || cell === 'prism' ? box.filter(([i, j]) => i + j < degrees[0]) : box;
}

/** The inner nodes in shells, from the outside in. */
function innerShells(convention: Convention, cell: string, degrees: readonly number[]): Node[] {
  if (cell === 'curve') return innerRows(cell, degrees);
  const shrunk = (name: string, by: number): Node[] =>
    nodesOf(convention, name, ...CORNERS[name][0].map(() => degrees[0] - by)).map((node) => node.map((n) => n + 1));
  if (cell !== 'prism') return shrunk(cell, SHRINKAGE[cell]);
  return shrunk('triangle', 3).flatMap((foot) => shrunk('curve', 2).map((height) => [...foot, ...height]));
}

const nodesOf = cached((convention: Convention, cell: string, ...degrees: number[]): readonly Node[] => {
  if (degrees[0] <= 0) return degrees[0] === 0 ? [degrees] : [];
  const inRows = convention !== 'gmsh' && cell !== 'triangle' && cell !== 'tetrahedron';
  const inner = (part: string, own: readonly number[]): Node[] =>
    inRows ? innerRows(part, own) : innerShells(convention, part, own);
  const units = CORNERS[cell];
  const corners = units.map((unit) => unit.map((n, axis) => n * degrees[axis]));
  const parts = PARTS[convention][cell];
  const onParts = (parts ? digits(parts) : []).flatMap(([origin, ...others]) => {
    const ends = others.length === 1 ? others : [others[0], others[others.length - 1]];
    const axes = ends.map((end) => units[end].map((n, axis) => n - units[origin][axis]));
    const lengths = axes.map((direction) => degrees[direction.findIndex((n) => n !== 0)]);
    return inner(['curve', 'triangle', 'quad'][others.length - 1], lengths).map((steps) =>
      corners[origin].map((start, axis) => steps.reduce((sum, n, i) => sum + n * axes[i][axis], start)),
    );
  });
  return [...corners, ...onParts, ...inner(cell, degrees)];
});

/** The nodes of a cell of degree at least 1, in the order of the file. Gmsh's cells have one degree. */
export function fileNodes(convention: Convention, shape: Shape): readonly Node[] {
  const degrees = shape.factors.flatMap(({ dimension, degree }) => new Array<number>(dimension).fill(degree));
  return nodesOf(convention, shape.name, ...degrees);
}

/** For each node in the order of the file, its position in coefficient order. A pyramid's nodes have none. */
export const nodeRanks = cached((convention: Convention, shape: Shape): Uint32Array =>
  Uint32Array.from(fileNodes(convention, shape), (node) =>
    shape.rankOf(
      shape.factors.map(({ dimension, degree, axis }) => {
        const steps = node.slice(axis - 1, axis - 1 + dimension);
        return [steps.reduce((rest, n) => rest - n, degree), ...steps];
      }),
    ),
  ),
);
