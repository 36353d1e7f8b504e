import { binomial } from '../../math/multi-index.js';
import type { Patches } from '../../math/patches.js';
import { shapeOf } from '../../math/shapes/shape.js';
import { placeOf } from '../derivatives.js';

/**
 * A polynomial in MBB form, whose products are plain convolutions. Term (i, j) has the powers i of u1 and j of u2. A
 * triangle has p = q and only the terms with i + j <= p; a curve has q = 0.
 */
interface Terms {
  p: number;
  q: number;
  values: Float64Array;
}

const zero = (p: number, q: number): Terms => ({ p, q, values: new Float64Array((p + 1) * (q + 1)) });

function addProduct(sum: Terms, factor: number, a: Terms, b: Terms, isTriangle: boolean): Terms {
  const [to, from] = [sum.values, a.values];
  for (let k = 0; k <= b.p; k++) {
    for (let l = 0; l <= b.q; l++) {
      const share = factor * b.values[k * (b.q + 1) + l];
      for (let i = 0; share !== 0 && i <= a.p; i++) {
        const shift = (i + k) * (sum.q + 1) + l - i * (a.q + 1);
        const last = i * (a.q + 1) + (isTriangle ? a.q - i : a.q);
        for (let at = i * (a.q + 1); at <= last; at++) to[at + shift] += share * from[at];
      }
    }
  }
  return sum;
}

/** The derivative in u1 (axis 0) or u2, at the same degrees. */
function derivativeOf({ p, q, values }: Terms, axis: number, isTriangle: boolean): Terms {
  const result = zero(p, q);
  const step = axis ? 1 : q + 1;
  for (let i = 0; i <= p; i++) {
    for (let j = 0; j <= q; j++) {
      const rest = isTriangle ? p - i - j : axis ? q - j : p - i;
      if (rest <= 0) break;
      const at = i * (q + 1) + j;
      const term = ((axis ? j : i) + 1) * values[at + step] - rest * values[at];
      result.values[at] += term;
      result.values[at + step] += term;
      if (isTriangle) result.values[at + q + 2 - step] += term;
    }
  }
  return result;
}

/** About the multiplications that `tightenBounds` takes for one cell. */
export const costOfTightening = (patches: Patches): number => 300 * shapeOf(patches).size ** 2;

/**
 * Lowers the bounds on a rational cell's derivatives, which Leibniz's rule leaves several times too high. One of order k
 * is N / W^(k + 1) for a polynomial N, and so is no longer than the longest ratio of their coefficients.
 */
export function tightenBounds(patches: Patches, cell: number, sizes: Float64Array): void {
  const { coefficients, weights = [] } = patches;
  const shape = shapeOf(patches);
  const isTriangle = shape.dimension === 2 && !shape.product;
  const [p, q = isTriangle ? p : 0] = shape.degrees;
  const [weight, ...numerators] = [0, 1, 2, 3].map(() => zero(p, q));
  const first = cell * shape.size;
  shape.indices.forEach((index, rank) => {
    const [i, j] = [index[0][1], index[0][2] ?? index[1]?.[1] ?? 0];
    const share = (binomial(p, i) * binomial(isTriangle ? p - i : q, j) * weights[first + rank]) / weights[first];
    weight.values[i * (q + 1) + j] = share;
    for (let c = 0; c < 3; c++)
      numerators[c].values[i * (q + 1) + j] =
        share * (coefficients[3 * (first + rank) + c] - coefficients[3 * first + c]);
  });
  const timesWeight = (a: Terms): Terms => addProduct(zero(a.p + p, a.q + q), 1, a, weight, isTriangle);
  const growths = [0, 1].map((axis) => derivativeOf(weight, axis, isTriangle));
  /** By the number of times that u2 is taken. */
  let partials = [numerators];
  for (let order = 1, power = weight; order <= 3; order++) {
    const step = (parts: Terms[], axis: number): Terms[] =>
      parts.map((part) =>
        addProduct(timesWeight(derivativeOf(part, axis, isTriangle)), -order, part, growths[axis], isTriangle),
      );
    const along = partials.map((parts) => step(parts, 0));
    partials = shape.dimension === 2 ? [...along, step(partials[order - 1], 1)] : along;
    power = timesWeight(power);
    partials.forEach(([{ values: x }, { values: y }, { values: z }], j) => {
      let most = 0;
      for (let at = 0; at < x.length; at++) {
        const divisor = power.values[at];
        if (divisor > 0)
          most = Math.max(most, (x[at] / divisor) ** 2 + (y[at] / divisor) ** 2 + (z[at] / divisor) ** 2);
      }
      if (Math.sqrt(most) < sizes[placeOf(order - j, j)]) sizes[placeOf(order - j, j)] = Math.sqrt(most);
    });
  }
}
