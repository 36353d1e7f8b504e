import { checkChoice } from '../../base/checks.js';
import { gridPoints, multiIndices } from '../multi-index.js';
import { gaussJacobi } from './quadrature.js';

/** Where a cell's values are given. With 'bernstein' they are the coefficients themselves. */
export type NodeFamily = 'uniform' | 'gauss-lobatto' | 'gauss-legendre' | 'bernstein';

const NODE_FAMILIES: readonly NodeFamily[] = ['uniform', 'gauss-lobatto', 'gauss-legendre', 'bernstein'];

export function checkNodes(nodes: unknown): NodeFamily {
  return checkChoice('nodes', nodes ?? 'uniform', NODE_FAMILIES);
}

/**
 * A simplex's barycentric nodes, in coefficient order. With c the family's points on [0, 1], the node of the multi-index
 * i is (c[i0], .., c[ik]) divided by its sum, as in MFEM.
 */
export function nodePoints(dimension: number, degree: number, nodes: NodeFamily): Float64Array {
  if (degree === 0 || nodes === 'uniform' || nodes === 'bernstein') return gridPoints(dimension, degree);
  const line =
    nodes === 'gauss-lobatto'
      ? [0, ...gaussJacobi(degree - 1, 1, 1).map(({ node }) => node), 1]
      : gaussJacobi(degree + 1, 0, 0).map(({ node }) => node);
  return Float64Array.from(
    multiIndices(dimension, degree).flatMap((index) => {
      const sum = index.reduce((total, step) => total + line[step], 0);
      return index.map((step) => line[step] / sum);
    }),
  );
}
