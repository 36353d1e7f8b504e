import { cached } from '../../base/cache.js';
import { applyAffineMap, createAffineMap } from '../../math/algebra/affine-map.js';
import { interpolateOn } from '../../math/algebra/interpolation.js';
import type { Term } from '../../math/linear-map.js';
import type { Shape } from '../../math/shapes/shape.js';
import { nodeRanks, type Convention } from '../node-order.js';

/** How the numbers that a file gives for a cell make a function on it. Equal bases are the same object. */
export interface Basis {
  /** That of the function, with its degrees. */
  readonly shape: Shape;
  readonly nodeCount: number;
  /** The node at each of the shape's corners. */
  readonly corners: readonly number[];
  /** The node to put in each slot. */
  readonly order: Uint32Array;
  /** Takes [cell][slot][component] to the coefficients, which it may put in `spare`. Left out where they are the same. */
  convert?(values: Float64Array, components: number, spare?: Float64Array): Float64Array;
}

/** What messages call a cell. */
export const nounOf = ({ name }: Shape): string => (name === 'hex' ? 'hexahedron' : name);

/** Hexahedra, prisms and pyramids, of which `readModel` has no view. */
export const isProductSolid = ({ product, dimension }: Shape): boolean => product !== undefined && dimension === 3;

/** Bernstein coefficients, of which node n has the position `ranks[n]`. */
export function rankedBasis(shape: Shape, ranks: ArrayLike<number>): Basis {
  const order = new Uint32Array(ranks.length);
  for (let node = 0; node < ranks.length; node++) order[ranks[node]] = node;
  return { shape, nodeCount: order.length, corners: shape.cornerRanks.map((rank) => order[rank]), order };
}

/** Bernstein coefficients in their own order. */
export const plainBasis = cached((shape: Shape): Basis => rankedBasis(shape, [...Array(shape.size).keys()]));

export const bezierBasis = cached((convention: Convention, shape: Shape): Basis =>
  rankedBasis(shape, nodeRanks(convention, shape)),
);

/** Values at all the equispaced nodes of a cell. */
export const lagrangeBasis = cached((convention: Convention, shape: Shape): Basis => ({
  ...bezierBasis(convention, shape),
  ...(shape.degree > 1 && {
    convert: (values, components, spare) => interpolateOn(shape, components, values, 'uniform', spare).coefficients,
  }),
}));

/** One value for the whole cell. */
export const constantBasis = (shape: Shape): Basis => plainBasis(shape.withDegrees(0));

const cornerBases = new WeakMap<Basis, Basis>();

/** The same nodes, of which only the corners count. */
export function cornerBasis(basis: Basis): Basis {
  const { shape, nodeCount, corners } = basis;
  const linear = cornerBases.get(basis) ?? {
    shape: shape.linear,
    nodeCount,
    corners,
    order: Uint32Array.from(corners),
  };
  cornerBases.set(basis, linear);
  return linear;
}

/**
 * A basis with the corners of `full`, whose nodes give the slots of `full`. `rows` has the terms of each slot, which sum
 * to 1; it is called on first use.
 */
export function derivedBasis(full: Basis, nodeCount: number, rows: () => Term[][]): Basis {
  const toSlots = cached(() => createAffineMap(nodeCount, rows()));
  return {
    shape: full.shape,
    nodeCount,
    corners: full.corners,
    order: Uint32Array.from(Array(nodeCount).keys()),
    convert(values, components, spare) {
      const slots = applyAffineMap(toSlots(), values, components);
      return full.convert?.(slots, components, spare) ?? slots;
    },
  };
}
