/* Cells that lack the last nodes of their complete kind. */
import { cached } from '../../base/cache.js';
import { applyAffineMap, createAffineMap } from '../../math/algebra/affine-map.js';
import { interpolateOn } from '../../math/algebra/interpolation.js';
import type { Term } from '../../math/linear-map.js';
import { rankOf, type MultiIndex } from '../../math/multi-index.js';
import { edgesOf } from '../../math/shapes/parts.js';
import type { Shape } from '../../math/shapes/shape.js';
import type { Convention } from '../node-order.js';
import { derivedBasis, lagrangeBasis, type Basis } from './basis.js';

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

function incompleteSimplex(complete: Basis, nodeCount: number): Basis {
  const { shape } = complete;
  const rows = shape.indices.map(([index]) => simplexTerms(index, shape.degree));
  const fillIn = createAffineMap(shape.size, rows);
  return {
    ...complete,
    nodeCount,
    // Any value will do in the slots of the missing nodes, since the edges do not depend on them.
    order: complete.order.map((node) => (node < nodeCount ? node : 0)),
    convert: (values, components) =>
      applyAffineMap(fillIn, interpolateOn(shape, components, values).coefficients, components),
  };
}

/** The value at a node, interpolated linearly from the vertices of these factors. */
function linearTerms(shape: Shape, index: readonly MultiIndex[], [f, ...others]: readonly number[]): Term[] {
  if (f === undefined) return [[shape.rankOf(index), 1]];
  const degree = shape.degrees[f];
  return index[f].flatMap((steps, vertex) => {
    const atVertex = index[f].map((_, other) => (other === vertex ? degree : 0));
    return linearTerms(shape, index.with(f, atVertex), others).map(([slot, share]): Term => [
      slot,
      (share * steps) / degree,
    ]);
  });
}

/** A serendipity cell is a Coons patch: each of its terms is linear in all but one of the first `blended` factors. */
export function blendedBasis(complete: Basis, nodeCount: number, blended: number): Basis {
  const { shape, order } = complete;
  const factors = [...Array(blended).keys()];
  const termsAt = (index: readonly MultiIndex[]): Term[] => [
    ...factors.flatMap((kept) => linearTerms(shape, index, factors.toSpliced(kept, 1))),
    ...linearTerms(shape, index, factors).map(([slot, share]): Term => [slot, (1 - blended) * share]),
  ];
  return derivedBasis(complete, nodeCount, () =>
    shape.indices.map((index, slot) =>
      order[slot] < nodeCount ? [[order[slot], 1]] : termsAt(index).map(([from, share]) => [order[from], share]),
    ),
  );
}

/** A cell with nodes at its corners and on its edges only. Prisms have it at degree 2, and pyramids not at all. */
export const incompleteBasis = cached((convention: Convention, shape: Shape): Basis => {
  const complete = lagrangeBasis(convention, shape);
  const nodeCount = shape.corners.length + edgesOf(shape).length * (shape.degree - 1);
  return shape.product
    ? blendedBasis(complete, nodeCount, shape.factors.length)
    : incompleteSimplex(complete, nodeCount);
});
