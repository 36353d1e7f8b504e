/*
 * Gmsh's pyramid of order p is spanned by B(p - k, i)(u1) B(p - k, j)(u2) B(p, k)(u3) on the cube, one function for each
 * of its nodes (i, j, k). Raising every layer to degree p gives a hexahedron whose top is one point.
 */
import { cached } from '../../base/cache.js';
import type { Term } from '../../math/linear-map.js';
import { binomial } from '../../math/multi-index.js';
import { product } from '../../math/shapes/shape.js';
import { fileNodes, type Node } from '../node-order.js';
import { derivedBasis, plainBasis, type Basis } from './basis.js';

const bernstein = (degree: number, i: number, u: number): number =>
  binomial(degree, i) * u ** i * (1 - u) ** (degree - i);

/** Without pivoting, the zeros stay exact that make each face depend on its own nodes alone. */
function invert(matrix: readonly Float64Array[]): readonly Float64Array[] {
  matrix.forEach((pivotRow, pivot) => {
    const scale = 1 / pivotRow[pivot];
    pivotRow[pivot] = 1;
    for (let i = 0; i < pivotRow.length; i++) pivotRow[i] *= scale;
    for (const row of matrix) {
      const factor = row[pivot];
      if (row === pivotRow || factor === 0) continue;
      row[pivot] = 0;
      for (let i = 0; i < row.length; i++) row[i] -= factor * pivotRow[i];
    }
  });
  return matrix;
}

/** From the values at the nodes to the coefficients of the layers. */
function interpolationRows(p: number, nodes: readonly Node[]): Term[][] {
  const collocation = nodes.map(([a, b, c]) => {
    const side = Math.max(p - c, 1);
    const valueOf = ([i, j, k]: Node): number =>
      bernstein(p - k, i, a / side) * bernstein(p - k, j, b / side) * bernstein(p, k, c / p);
    return Float64Array.from(nodes, valueOf);
  });
  return invert(collocation).map((row) => Array.from(row, (factor, node) => [node, factor]));
}

/** From the coefficients of the layers to those of the hexahedron. */
function raisingRows(p: number, nodes: readonly Node[]): Term[][] {
  return product('pyramid', [p, p, p]).indices.map(([[, a], [, b], [, c]]) => {
    const share = (from: number, to: number): number =>
      (binomial(p - c, from) * binomial(c, to - from)) / binomial(p, to);
    return nodes.flatMap(([i, j, k], node): Term[] => (k === c ? [[node, share(i, a) * share(j, b)]] : []));
  });
}

/** Values at the nodes of Gmsh's pyramid. */
export const pyramidBasis = cached((p: number): Basis => {
  const shape = product('pyramid', [p, p, p]);
  const nodes = fileNodes('gmsh', shape);
  const hexahedron = { ...plainBasis(shape), corners: [0, 4, 3, 4, 1, 4, 2, 4] };
  const layers = derivedBasis(hexahedron, nodes.length, () => raisingRows(p, nodes));
  return derivedBasis(layers, nodes.length, () => interpolationRows(p, nodes));
});

/** Gmsh's pyramid of 13 nodes, whose base is a serendipity quad. */
export const incompletePyramidBasis = cached((): Basis => {
  const given = Array.from({ length: 13 }, (_, node): Term[] => [[node, 1]]);
  const centre = [0, 1, 2, 3, 5, 6, 8, 10].map((node): Term => [node, node < 4 ? -1 / 4 : 1 / 2]);
  return derivedBasis(pyramidBasis(2), given.length, () => [...given, centre]);
});
