import type { AffineMap } from '../../math/algebra/affine-map.js';
import { interpolate, interpolateTensor, onePassMap } from '../../math/algebra/interpolation.js';
import { tensorToTriangles } from '../../math/algebra/tensor.js';
import { cached } from '../../base/cache.js';
import { maxDegree } from '../../math/limits.js';
import { wrapPatches, type Patches } from '../../math/patches.js';
import { gmshQuadNodes, nodeRanks, vtkQuadNodes, type Convention } from '../node-order.js';

export type Shape = 'curve' | 'triangle' | 'tetrahedron' | 'quad';

/** A cell becomes `pieces` simplices, whose vertices are the cell's nodes `corners`. */
export const SHAPES = {
  curve: { dimension: 1, pieces: 1, corners: [0, 1] },
  triangle: { dimension: 2, pieces: 1, corners: [0, 1, 2] },
  tetrahedron: { dimension: 3, pieces: 1, corners: [0, 1, 2, 3] },
  quad: { dimension: 2, pieces: 2, corners: [0, 1, 2, 0, 2, 3] },
} as const;

/** How the numbers that a file gives for a cell make a function on it. Equal bases are the same object. */
export interface Basis {
  readonly shape: Shape;
  readonly nodeCount: number;
  /** The node to put in each slot that `convert` takes. */
  readonly order: Uint32Array;
  /** Takes [cell][slot][component], and for Bézier cells their weights. The result may share those arrays. */
  convert(values: Float64Array, components: number, weights?: Float64Array): Patches;
  /** The degree, and a map from slots to coefficients, where that is all that `convert` does. */
  direct?(): { degree: number; map: AffineMap } | undefined;
}

/** Whether a file's numbers are values at equispaced nodes, or Bernstein coefficients. */
export type Family = 'lagrange' | 'bezier';

/** The highest degree of a cell. For a quad it bounds the sum of the two degrees. */
export function degreeLimit(shape: Shape): number {
  return maxDegree(SHAPES[shape].dimension);
}

/** From the slot of each node to the node of each slot. */
export function invert(slots: ArrayLike<number>): Uint32Array {
  const order = new Uint32Array(slots.length);
  for (let node = 0; node < slots.length; node++) order[slots[node]] = node;
  return order;
}

export const simplexBasis = cached(
  (family: Family, convention: Convention, dimension: number, degree: number): Basis => {
    const order = invert(nodeRanks(convention, dimension, degree));
    return {
      shape: (['curve', 'triangle', 'tetrahedron'] as const)[dimension - 1],
      nodeCount: order.length,
      order,
      convert: (values, components, weights) =>
        family === 'bezier'
          ? wrapPatches({ dimension, degree, components }, values, weights)
          : interpolate({ dimension, degree, components, values }),
      direct() {
        const map = family === 'lagrange' ? onePassMap(dimension, degree) : undefined;
        return map && { degree, map };
      },
    };
  },
);

/** Slot i (q + 1) + j is i steps along u and j along v. */
export const quadBasis = cached((family: Family, convention: Convention, p: number, q: number): Basis => {
  const nodes = convention === 'gmsh' ? gmshQuadNodes(p) : vtkQuadNodes(p, q);
  return {
    shape: 'quad',
    nodeCount: nodes.length,
    order: invert(nodes.map(([i, j]) => i * (q + 1) + j)),
    convert(values, components, weights) {
      const coefficients = family === 'bezier' ? values : interpolateTensor([p, q], components, values);
      return tensorToTriangles({ degrees: [p, q], components, coefficients, weights });
    },
  };
});

/** Values at all the equispaced nodes of a cell. */
export function lagrangeBasis(convention: Convention, shape: Shape, degree: number): Basis {
  return shape === 'quad'
    ? quadBasis('lagrange', convention, degree, degree)
    : simplexBasis('lagrange', convention, SHAPES[shape].dimension, degree);
}

/** One value for the whole cell. */
export const constantBasis = cached((shape: Shape): Basis => ({
  shape,
  nodeCount: 1,
  order: new Uint32Array(SHAPES[shape].pieces),
  convert: (values, components) => wrapPatches({ dimension: SHAPES[shape].dimension, degree: 0, components }, values),
}));
