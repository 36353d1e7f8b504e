import { cached } from '../../base/cache.js';
import { allocate } from '../../base/memory.js';
import { multiIndices, multinomials, rankOf } from '../multi-index.js';
import type { Shape } from './shape.js';

/** What takes each Bernstein coefficient to the modified form, in which a product of polynomials is a convolution. */
export const multinomialsOf = cached(({ factors }: Shape): Float64Array => {
  const products = factors.reduce(
    (heads, { dimension, degree }) =>
      heads.flatMap((head) => Array.from(multinomials(dimension, degree), (own) => head * own)),
    [1],
  );
  return new Float64Array(products);
});

/**
 * Where the terms of a product of two polynomials on one cell fall: that of coefficients i and j at
 * `offsets[i] + ranks[rows[i] + j]`. Only the first factor needs a table, as the others are curves, whose ranks add.
 */
export interface ProductPlan {
  readonly shape: Shape;
  readonly offsets: Uint32Array;
  readonly rows: Uint32Array;
  readonly ranks: Uint32Array;
}

export const productPlan = cached((a: Shape, b: Shape): ProductPlan => {
  const shape = a.withDegrees(a.degrees.map((degree, f) => degree + b.degrees[f]));
  const [{ dimension, stride }] = shape.factors;
  const offsetsOf = ({ indices }: Shape): Uint32Array =>
    Uint32Array.from(indices, (index) => shape.rankOf(index.with(0, [0])));
  const heads = multiIndices(dimension, a.degrees[0]);
  const tails = offsetsOf(b);
  const ranks = allocate('the table of a product', Uint32Array, heads.length * b.size);
  const sum = new Array<number>(dimension + 1).fill(0);
  heads.forEach((head, row) =>
    b.indices.forEach(([own], j) => {
      for (let v = 0; v <= dimension; v++) sum[v] = head[v] + own[v];
      ranks[row * b.size + j] = stride * rankOf(sum) + tails[j];
    }),
  );
  return { shape, offsets: offsetsOf(a), rows: Uint32Array.from(a.indices, ([own]) => rankOf(own) * b.size), ranks };
});

/** Adds `scale` times the product of two scalar polynomials to `sum`. All three are in the modified form. */
export function addProduct(
  { offsets, rows, ranks }: ProductPlan,
  a: Float64Array,
  b: Float64Array,
  scale: number,
  sum: Float64Array,
): void {
  for (let i = 0; i < a.length; i++) {
    const factor = scale * a[i];
    const offset = offsets[i];
    for (let j = 0, at = rows[i]; j < b.length; j++, at++) sum[offset + ranks[at]] += factor * b[j];
  }
}
