import { cached } from '../base/cache.js';
import { multinomial, type MultiIndex } from '../math/multi-index.js';
import { facetsOf } from '../math/shapes/parts.js';
import type { Shape } from '../math/shapes/shape.js';

/** [facet][4]: the coefficients at the ends of two chords that span it. Of a side, both are the side's own. */
export const facetChords = cached((shape: Shape): Uint32Array => {
  const ends = (corners: readonly number[]): number[] =>
    (corners.length === 4 ? [0, 3, 1, 2] : [0, 1, 0, corners.length - 1]).map((i) => shape.cornerRanks[corners[i]]);
  return new Uint32Array(facetsOf(shape).flatMap(({ corners }) => ends(corners)));
});

/** The shape of the square of a polynomial. */
export const squareShape = (shape: Shape): Shape => shape.withDegrees(shape.degrees.map((degree) => 2 * degree));

/** Coefficient k of a square sums, for the terms from starts[k] on, a share of the product of two coefficients. */
export interface SquareTerms {
  starts: Uint32Array;
  lefts: Uint32Array;
  rights: Uint32Array;
  shares: Float64Array;
}

export const squareTerms = cached((shape: Shape): SquareTerms => {
  const square = squareShape(shape);
  const countOf = (index: readonly MultiIndex[]): number => index.reduce((all, own) => all * multinomial(own), 1);
  const { indices } = shape;
  const [counts, divisors] = [indices.map(countOf), square.indices.map(countOf)];
  const rows = divisors.map((): number[][] => []);
  indices.forEach((left, i) => {
    for (let j = i; j < shape.size; j++) {
      const rank = square.rankOf(left.map((own, f) => own.map((n, v) => n + indices[j][f][v])));
      rows[rank].push([i, j, ((i === j ? 1 : 2) * counts[i] * counts[j]) / divisors[rank]]);
    }
  });
  const terms = rows.flat();
  let start = 0;
  return {
    starts: Uint32Array.from([[], ...rows], (row) => (start += row.length)),
    lefts: Uint32Array.from(terms, ([left]) => left),
    rights: Uint32Array.from(terms, ([, right]) => right),
    shares: Float64Array.from(terms, ([, , share]) => share),
  };
});

/**
 * Each derivative's Bernstein coefficients are `factor` times the first coefficient of a row of `ranks` less the second,
 * or with four, less the second and third and plus the fourth.
 */
export interface Differences {
  ranks: Uint32Array;
  factor: number;
}

/** Of the derivative in one or two of u1..uk. */
export const differencesOf = cached((shape: Shape, ...axes: number[]): Differences => {
  const degrees = [...shape.degrees];
  let factor = 1;
  const steps = axes.map((axis) => {
    const f = shape.factors.findLastIndex((each) => each.axis <= axis);
    factor *= degrees[f]--;
    return { f, vertex: axis - shape.factors[f].axis + 1 };
  });
  const ranks = shape
    .withDegrees(degrees)
    .indices.flatMap((lowered) =>
      steps
        .reduce(
          (indices, { f, vertex }) =>
            indices.flatMap((index) => [vertex, 0].map((v) => index.with(f, index[f].with(v, index[f][v] + 1)))),
          [lowered],
        )
        .map((index) => shape.rankOf(index)),
    );
  return { ranks: new Uint32Array(ranks), factor };
});

/** A square's second derivatives: in u1 twice and, on a surface, in u1 and u2 and in u2 twice. */
export const bendsOf = (shape: Shape): Differences[] =>
  [
    [1, 1],
    [1, 2],
    [2, 2],
  ]
    .slice(0, 2 * shape.dimension - 1)
    .map((axes) => differencesOf(squareShape(shape), ...axes));

/** u1..u3 at the middle of the cell. */
export const middleOf = cached((shape: Shape): Float64Array => {
  const middle = new Float64Array(3);
  middle.set(shape.withDegrees(0).domainPoints().subarray(1));
  return middle;
});
