import { cached } from '../base/cache.js';
import { binomial, multinomial } from '../math/multi-index.js';
import { derivativeMap, derivativeShape, factorOfAxis } from '../math/partials.js';
import type { Patches } from '../math/patches.js';
import { shapeOf, type Shape } from '../math/shapes/shape.js';

/** The place in a list of bounds of the derivative taken i times in u1 and j times in u2. */
export const placeOf = (i: number, j: number): number => 4 * i + j;

export const [UU, UV, VV, UUU, UUV, UVV, VVV] = [8, 5, 2, 12, 9, 6, 3];

/**
 * A bound on the third derivative along any step that changes no barycentric coordinate by more than 1. Only polynomial
 * triangles have one; for others it is Infinity.
 */
export const ANY_THIRD = 15;

interface Step {
  i: number;
  j: number;
  /** Where its coefficients lie in the work array, and for each the two there whose difference it is. */
  first: number;
  pairs: Uint32Array;
  degree: number;
}

/** Every derivative up to the third order that is not zero, each from one before it. */
const stepsOf = cached((shape: Shape): { steps: Step[]; size: number } => {
  const known = new Map([[0, { shape, first: 0 }]]);
  const steps: Step[] = [];
  let size = shape.size;
  for (let i = 0; i <= 3; i++) {
    for (let j = i > 0 ? 0 : 1; i + j <= 3 && (j === 0 || shape.dimension > 1); j++) {
      const axis = j > 0 ? 2 : 1;
      const source = known.get(j > 0 ? placeOf(i, j - 1) : placeOf(i - 1, 0));
      const degree = source?.shape.degrees[factorOfAxis(shape, axis)];
      if (!source || !degree) continue;
      const pairs = derivativeMap(source.shape, axis).columns.map((rank) => 4 * (source.first + rank));
      known.set(placeOf(i, j), { shape: derivativeShape(source.shape, axis), first: size });
      steps.push({ i, j, first: 4 * size, pairs, degree });
      size += pairs.length / 2;
    }
  }
  return { steps, size };
});

/** [coefficient][corner]: where the product of their Bernstein polynomials lies, a degree higher, and its share there. */
const productsOf = cached((shape: Shape): { raised: Shape; ranks: Uint32Array; shares: Float64Array } => {
  const raised = shape.withDegrees(shape.degrees.map((degree) => degree + 1));
  const sums = shape.indices.flatMap((index) =>
    shape.corners.map((corner) => ({ index, sum: index.map((own, f) => own.with(corner[f], own[corner[f]] + 1)) })),
  );
  return {
    raised,
    ranks: Uint32Array.from(sums, ({ sum }) => raised.rankOf(sum)),
    shares: Float64Array.from(sums, ({ index, sum }) =>
      index.reduce((share, own, f) => (share * multinomial(own)) / multinomial(sum[f]), 1),
    ),
  };
});

/**
 * Bounds the lengths of the second and third derivatives of curves, triangles or quads with three components, by their
 * coefficients. A rational cell goes by Leibniz's rule, once the interpolant of its corners has been taken off: that
 * keeps the length of a straight direction out of the bounds.
 */
export class DerivativeBounds {
  /** By UU and the like, for the last cell given to `of`. */
  readonly sizes = new Float64Array(16);
  private readonly weightSizes = new Float64Array(16);
  private readonly shape: Shape;
  private readonly cornerRanks: readonly number[];
  private readonly products?: ReturnType<typeof productsOf>;
  private readonly steps: Step[];
  /** A polynomial triangle's steps of third order, from VVV to UUU. */
  private readonly thirds: Step[];
  private readonly work: Float64Array;

  constructor(private readonly patches: Patches) {
    this.shape = shapeOf(patches);
    this.cornerRanks = this.shape.cornerRanks;
    this.products = patches.weights && productsOf(this.shape);
    const { steps, size } = stepsOf(this.products?.raised ?? this.shape);
    this.steps = steps;
    this.thirds = this.products || this.shape.product ? [] : steps.filter(({ i, j }) => i + j === 3);
    this.work = new Float64Array(4 * size);
  }

  of(cell: number): Float64Array {
    const { sizes, weightSizes, work, products } = this;
    const { coefficients } = this.patches;
    const { size } = this.shape;
    sizes.fill(0);
    let leastWeight = 1;
    if (products) leastWeight = this.loadRational(cell, products);
    else {
      for (let rank = 0, from = 3 * cell * size; rank < size; rank++)
        for (let axis = 0; axis < 3; axis++) work[4 * rank + axis] = coefficients[from++];
    }
    for (const { i, j, first, pairs, degree } of this.steps) {
      let most = 0;
      let mostWeight = 0;
      for (let pair = 0, at = first; pair < pairs.length; pair += 2, at += 4) {
        const to = pairs[pair];
        const from = pairs[pair + 1];
        const x = (work[at] = degree * (work[to] - work[from]));
        const y = (work[at + 1] = degree * (work[to + 1] - work[from + 1]));
        const z = (work[at + 2] = degree * (work[to + 2] - work[from + 2]));
        const w = (work[at + 3] = degree * (work[to + 3] - work[from + 3]));
        if (x * x + y * y + z * z > most) most = x * x + y * y + z * z;
        if (Math.abs(w) > mostWeight) mostWeight = Math.abs(w);
      }
      sizes[placeOf(i, j)] = Math.sqrt(most);
      weightSizes[placeOf(i, j)] = mostWeight;
    }
    if (products) this.divide(cell, leastWeight);
    sizes[ANY_THIRD] = this.thirds.length === 4 ? this.largestThird() : Infinity;
    return sizes;
  }

  /** Such a step is a mean of steps along two of the sides, the third of which runs along u1 - u2. */
  private largestThird(): number {
    const { sizes, work, thirds } = this;
    let most = 0;
    for (let first = 0; first < 2 * thirds[0].pairs.length; first += 4) {
      // prettier-ignore
      let uuw = 0, vvw = 0, uww = 0, vww = 0, www = 0;
      for (let at = first; at < first + 3; at++) {
        const uu = work[thirds[3].first + at] - work[thirds[2].first + at];
        const uv = work[thirds[2].first + at] - work[thirds[1].first + at];
        const vv = work[thirds[1].first + at] - work[thirds[0].first + at];
        uuw += uu * uu;
        vvw += vv * vv;
        uww += (uu - uv) ** 2;
        vww += (uv - vv) ** 2;
        www += (uu - 2 * uv + vv) ** 2;
      }
      most = Math.max(most, uuw, vvw, uww, vww, www);
    }
    return Math.max(Math.sqrt(most), sizes[UUU], sizes[UUV], sizes[UVV], sizes[VVV]);
  }

  /** Loads W (X - A) and W, where A interpolates the corners, and bounds X - A. Returns the least weight. */
  private loadRational(cell: number, { raised, ranks, shares }: ReturnType<typeof productsOf>): number {
    const { work, cornerRanks } = this;
    const { coefficients, weights = [] } = this.patches;
    const first = cell * this.shape.size;
    work.fill(0, 0, 4 * raised.size);
    for (let point = first, entry = 0; entry < ranks.length; point++) {
      for (let corner = 0; corner < cornerRanks.length; corner++, entry++) {
        const share = (shares[entry] * weights[point]) / weights[first];
        const at = 4 * ranks[entry];
        for (let axis = 0; axis < 3; axis++) {
          work[at + axis] +=
            share * (coefficients[3 * point + axis] - coefficients[3 * (first + cornerRanks[corner]) + axis]);
        }
        work[at + 3] += share;
      }
    }
    let least = Infinity;
    for (let at = 0; at < 4 * raised.size; at += 4) {
      const length = Math.sqrt(work[at] ** 2 + work[at + 1] ** 2 + work[at + 2] ** 2);
      this.sizes[0] = Math.max(this.sizes[0], length / work[at + 3]);
      least = Math.min(least, work[at + 3]);
    }
    return least;
  }

  private divide(cell: number, leastWeight: number): void {
    const { sizes, weightSizes, cornerRanks } = this;
    for (let i = 0; i <= 3; i++) {
      for (let j = i > 0 ? 0 : 1; i + j <= 3; j++) {
        let sum = sizes[placeOf(i, j)];
        for (let a = 0; a <= i; a++) {
          for (let b = a > 0 ? 0 : 1; b <= j; b++)
            sum += binomial(i, a) * binomial(j, b) * weightSizes[placeOf(a, b)] * sizes[placeOf(i - a, j - b)];
        }
        sizes[placeOf(i, j)] = sum / leastWeight;
      }
    }
    if (cornerRanks.length < 4) return;
    const [a, b, c, d] = cornerRanks.map((rank) => 3 * (cell * this.shape.size + rank));
    const points = this.patches.coefficients;
    sizes[UV] += Math.hypot(...[0, 1, 2].map((x) => points[a + x] - points[b + x] - points[c + x] + points[d + x]));
  }
}
