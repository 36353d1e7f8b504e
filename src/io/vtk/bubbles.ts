import { applyAffineMap, createAffineMap } from '../../math/algebra/affine-map.js';
import { cached } from '../../base/cache.js';
import type { Term } from '../../math/linear-map.js';
import { multiIndices } from '../../math/multi-index.js';
import { simplexBasis, type Basis } from '../cells/basis.js';

/** The vertices around each node, in VTK's order: vertices, edges, faces, and the whole tetrahedron. */
const NODES = { 2: '0 1 2 01 12 20 012', 3: '0 1 2 3 01 12 20 03 13 23 012 013 123 023 0123' };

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
    .map((other) =>
      other.reduce((product, v) => product * point[v], PRODUCT_FACTORS[node.length - 1][other.length - 1]),
    )
    .reduce((sum, term) => sum + term, square);
}

/** The 7-node triangle and the 15-node tetrahedron: quadratics with bubbles, so exactly a cubic and a quartic. */
export const bubbleBasis = cached((dimension: 2 | 3): Basis => {
  const degree = dimension + 1;
  const nodes = NODES[dimension].split(' ').map((vertices) => Array.from(vertices, Number));
  const lagrange = simplexBasis('lagrange', 'vtk', dimension, degree);
  const rows = multiIndices(dimension, degree).map((index) => {
    const point = index.map((n) => n / degree);
    return nodes.map((node, column): Term => [column, shapeFunction(node, nodes, point)]);
  });
  const toLagrange = createAffineMap(nodes.length, rows);
  return {
    shape: lagrange.shape,
    nodeCount: nodes.length,
    order: Uint32Array.from(nodes.keys()),
    convert: (values, components) => lagrange.convert(applyAffineMap(toLagrange, values, components), components),
  };
});
