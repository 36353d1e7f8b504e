/* Quadratic cells with a node, and a bubble, inside each triangle and tetrahedron. */
import { cached } from '../../base/cache.js';
import type { Term } from '../../math/linear-map.js';
import type { MultiIndex } from '../../math/multi-index.js';
import { product, simplex } from '../../math/shapes/shape.js';
import { derivedBasis, lagrangeBasis, type Basis } from '../cells/basis.js';

/** By dimension, the vertices around each node, in VTK's order: vertices, edges, faces, and the whole tetrahedron. */
const NODES = ['', '', '0 1 2 01 12 20 012', '0 1 2 3 01 12 20 03 13 23 012 013 123 023 0123'];

/** By a node's number of vertices: the factor of each product of 1, 2, 3 or 4 coordinates that includes them all. */
const PRODUCT_FACTORS = [
  [-1, 0, 3, -4],
  [0, 4, -12, 32],
  [0, 0, 27, -108],
  [0, 0, 0, 256],
];

function shapeFunction(node: number[], nodes: number[][], point: number[]): number {
  const square = node.length === 1 ? 2 * point[node[0]] ** 2 : 0;
  return nodes
    .filter((other) => node.every((vertex) => other.includes(vertex)))
    .map((other) => other.reduce((total, v) => total * point[v], PRODUCT_FACTORS[node.length - 1][other.length - 1]))
    .reduce((sum, term) => sum + term, square);
}

/** The share of each node in a domain point of the cubic triangle or the quartic tetrahedron. */
function sharesAt(index: MultiIndex): number[] {
  const nodes = NODES[index.length - 1].split(' ').map((vertices) => Array.from(vertices, Number));
  const point = index.map((n) => n / index.length);
  return nodes.map((node) => shapeFunction(node, nodes, point));
}

/** The 7-node triangle and the 15-node tetrahedron, which are exactly a cubic and a quartic. */
export const bubbleBasis = cached((dimension: number): Basis => {
  const shape = simplex(dimension, dimension + 1);
  return derivedBasis(lagrangeBasis('vtk', shape), 2 ** (dimension + 1) - 1, () =>
    shape.indices.map(([index]) => sharesAt(index).map((share, node): Term => [node, share])),
  );
});

const WEDGE_LAYERS = [
  [0, 1, 2, 6, 7, 8, 15],
  [12, 13, 14, 17, 18, 19, 20],
  [3, 4, 5, 9, 10, 11, 16],
];

/** The 21-node wedge: three layers of 7-node triangles. */
export const bubbleWedgeBasis = cached((): Basis => {
  const shape = product('prism', [3, 2]);
  return derivedBasis(lagrangeBasis('vtk', shape), 21, () =>
    shape.indices.map(([index, [, layer]]) => sharesAt(index).map((share, i): Term => [WEDGE_LAYERS[layer][i], share])),
  );
});
