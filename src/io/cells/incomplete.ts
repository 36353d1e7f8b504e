import { cached } from '../../base/cache.js';
import { applyAffineMap, createAffineMap, mapToPatches } from '../../math/algebra/affine-map.js';
import type { Term } from '../../math/linear-map.js';
import { multiIndices, rankOf, type MultiIndex } from '../../math/multi-index.js';
import { lagrangeBasis, SHAPES, type Basis, type Shape } from './basis.js';

/**
 * Gmsh spans an incomplete simplex with the powers of each of u1..uk, and the products of two of them of full degree.
 * Those products are the Bernstein polynomials of the edges away from vertex 0, so every coefficient off the edges
 * is a sum of coefficients on the edges through vertex 0.
 */
function simplexTerms(index: MultiIndex, degree: number): Term[] {
  if (index.filter((exponent) => exponent > 0).length <= 2) return [[rankOf(index), 1]];
  const zero = index.map(() => 0);
  const alongAxes = index.slice(1).map((n, axis): Term => [rankOf(zero.with(0, degree - n).with(axis + 1, n)), 1]);
  return [...alongAxes, [0, 1 - alongAxes.length]];
}

/** A serendipity quad is the Coons patch of its four sides. */
function quadTerms(slot: number, p: number): Term[] {
  const [i, j] = [Math.floor(slot / (p + 1)), slot % (p + 1)];
  if (i % p === 0 || j % p === 0) return [[slot, 1]];
  const share = (steps: number, side: number): number => 1 - Math.abs(steps - side) / p;
  return [0, p].flatMap((side): Term[] => [
    [side * (p + 1) + j, share(i, side)],
    [i * (p + 1) + side, share(j, side)],
    ...[0, p].map((other): Term => [side * (p + 1) + other, -share(i, side) * share(j, other)]),
  ]);
}

const EDGE_COUNTS = { curve: 1, triangle: 3, tetrahedron: 6, quad: 4 };

/** A cell with nodes at its vertices and on its edges only, in Gmsh's order. */
export const incompleteBasis = cached((shape: Shape, degree: number): Basis => {
  const complete = lagrangeBasis('gmsh', shape, degree);
  const { dimension, corners } = SHAPES[shape];
  const nodeCount = new Set(corners).size + EDGE_COUNTS[shape] * (degree - 1);
  // Any value will do in the slots of the missing nodes, since the edges do not depend on them.
  const order = complete.order.map((node) => (node < nodeCount ? node : 0));
  const rows =
    shape === 'quad'
      ? Array.from(order, (_, slot) => quadTerms(slot, degree))
      : multiIndices(dimension, degree).map((index) => simplexTerms(index, degree));
  const fillIn = createAffineMap(order.length, rows);
  return {
    shape,
    nodeCount,
    order,
    convert: (values, components) =>
      shape === 'quad'
        ? complete.convert(applyAffineMap(fillIn, values, components), components)
        : mapToPatches(fillIn, complete.convert(values, components), dimension, degree),
  };
});
