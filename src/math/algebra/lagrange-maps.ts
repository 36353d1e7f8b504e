import { cached } from '../../base/cache.js';
import { BernsteinError } from '../../base/errors.js';
import { binomial, coefficientCount, multiIndices, multinomials, rankOf, type MultiIndex } from '../multi-index.js';
import type { AffineMap } from './affine-map.js';
import { sumRanks } from './sum-ranks.js';
import { basisAt } from '../shapes/basis.js';
import { simplex } from '../shapes/shape.js';

/** Every shape up to dimension 3 stays far below this. */
const MAX_ENTRIES = 2 ** 24;

/** The pairs of multi-indices of which the second lies on the smallest face that holds the first. */
function countEntries(dimension: number, degree: number): number {
  let entries = 0;
  for (let face = 0; face <= dimension; face++) {
    entries += binomial(dimension + 1, face + 1) * binomial(degree - 1, face) * coefficientCount(face, degree);
  }
  if (entries > MAX_ENTRIES) {
    throw new BernsteinError(
      'limit-exceeded',
      `degree: expected an interpolation matrix of at most ${MAX_ENTRIES} entries, ` +
        `got ${entries} for degree ${degree} in dimension ${dimension}`,
    );
  }
  return entries;
}

/**
 * The Bernstein coefficients of the Lagrange polynomial of a node a. It is the product over the vertices v and over
 * j < a_v of (d u_v - j (u_0 + .. + u_k)) / (j + 1), which integers multiply out exactly.
 */
function lagrangePolynomial(node: MultiIndex, degree: number): Float64Array {
  const dimension = node.length - 1;
  let product = [1n];
  let divisor = 1n;
  let reached = 0;
  node.forEach((exponent, vertex) => {
    for (let j = 0; j < exponent; j++) {
      const factor = node.map((_, v) => BigInt(v === vertex ? degree - j : -j));
      const ranks = sumRanks(dimension, reached++, 1);
      const next = new Array<bigint>(coefficientCount(dimension, reached)).fill(0n);
      product.forEach((term, i) => factor.forEach((scale, v) => (next[ranks[i * node.length + v]] += term * scale)));
      product = next;
      divisor *= BigInt(j + 1);
    }
  });
  return multinomials(dimension, degree).map((scale, i) => Number(product[i]) / Number(divisor * BigInt(scale)));
}

/** Looks up entry (row, column) of a matrix over the multi-indices. */
type Entries = (row: number) => (column: number) => number;

/** The square map with these entries, which are zero wherever the column lies off the row's face. */
function faceLocalMap(dimension: number, degree: number, createEntries: () => Entries): AffineMap {
  const columns = new Uint32Array(countEntries(dimension, degree));
  const factors = new Float64Array(columns.length);
  const supports = multiIndices(dimension, degree).map((index) =>
    index.reduce((bits, exponent, v) => bits | (Math.sign(exponent) << v), 0),
  );
  const size = supports.length;
  const rowStarts = new Uint32Array(size + 1);
  const entries = createEntries();
  for (let row = 0, at = 0; row < size; row++) {
    const entry = entries(row);
    for (let column = 0; column < size; column++) {
      if (column === row || supports[column] & ~supports[row]) continue;
      columns[at] = column;
      factors[at++] = entry(column);
    }
    rowStarts[row + 1] = at;
  }
  const anchors = Uint32Array.from(supports.keys());
  return { inputs: size, outputs: size, rowStarts, columns, factors, anchors };
}

/** Takes values at the domain points to Bernstein coefficients. */
export const interpolationMap = cached((dimension: number, degree: number): AffineMap => {
  return faceLocalMap(dimension, degree, () => {
    // Renumbering the vertices turns each Lagrange polynomial into one whose node has falling exponents.
    const indices = multiIndices(dimension, degree);
    const ofSortedNode = cached((...node: number[]) => lagrangePolynomial(node, degree));
    const orders = indices.map((node) => [...node.keys()].sort((a, b) => node[b] - node[a]));
    const polynomials = indices.map((node, column) => ofSortedNode(...orders[column].map((v) => node[v])));
    const renumbered = new Array<number>(dimension + 1).fill(0);
    return (row) => (column) => {
      for (let v = 0; v <= dimension; v++) renumbered[v] = indices[row][orders[column][v]];
      return polynomials[column][rankOf(renumbered)];
    };
  });
});

/** Takes Bernstein coefficients to values at the domain points. */
export const collocationMap = cached((dimension: number, degree: number): AffineMap => {
  return faceLocalMap(dimension, degree, () => (row) => {
    const point = multiIndices(dimension, degree)[row].map((exponent) => exponent / degree);
    const basis = basisAt(simplex(dimension, degree), point);
    return (column) => basis[column];
  });
});
