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

/** Adds a[k] times b[k] to `sum` for each k, or subtracts every other. All are scalar polynomials in the modified form. */
export function addProducts(
  { offsets, rows, ranks }: ProductPlan,
  a: readonly Float64Array[],
  b: readonly Float64Array[],
  sum: Float64Array,
  isAlternating = false,
): void {
  // Loads cost more than the arithmetic, so three products and two coefficients of `a` share them. Spare ones add zero.
  for (let k = 0; k < a.length; k += 3) {
    const second = Math.min(k + 1, a.length - 1);
    const third = Math.min(k + 2, a.length - 1);
    const [a0, a1, a2] = [a[k], a[second], a[third]];
    const [b0, b1, b2] = [b[k], b[second], b[third]];
    const sign0 = isAlternating && k % 2 === 1 ? -1 : 1;
    const sign1 = second === k ? 0 : isAlternating ? -sign0 : 1;
    const sign2 = third === second ? 0 : sign0;
    const { length } = b0;
    for (let i = 0; i < a0.length; i += 2) {
      const next = Math.min(i + 1, a0.length - 1);
      const x = sign0 * a0[i];
      const y = sign1 * a1[i];
      const z = sign2 * a2[i];
      const nextX = (next - i) * sign0 * a0[next];
      const nextY = (next - i) * sign1 * a1[next];
      const nextZ = (next - i) * sign2 * a2[next];
      const offset = offsets[i] | 0;
      const nextOffset = offsets[next] | 0;
      for (let j = 0, at = rows[i] | 0, nextAt = rows[next] | 0; j < length; j++) {
        const p = b0[j];
        const q = b1[j];
        const r = b2[j];
        sum[(offset + ranks[at++]) | 0] += x * p + y * q + z * r;
        sum[(nextOffset + ranks[nextAt++]) | 0] += nextX * p + nextY * q + nextZ * r;
      }
    }
  }
}
