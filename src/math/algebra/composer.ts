import { allocate } from '../../base/memory.js';
import { coefficientCount, multinomials } from '../multi-index.js';
import type { PatchLayout } from '../patches.js';
import { sumRanks } from './sum-ranks.js';

/*
 * The composition algorithms work on polynomials in homogeneous coordinates: an inner control point is any
 * `outer.dimension + 1` numbers, whatever their sum. That serves rational patches and changes of basis as well.
 */

/** Composes one pair of patches, and adds the Bernstein coefficients to `result`, which starts as zeros. */
export type Composer = (outer: Float64Array, inner: Float64Array, result: Float64Array) => void;

export type Domain = Pick<PatchLayout, 'dimension' | 'degree'>;

/** The partial de Casteljau levels of one patch. Level r has had r arguments of its blossom filled in. */
export class BlossomLevels {
  readonly levels: Float64Array[] = [];
  private readonly children: Uint32Array[] = [];
  private readonly corners: number;
  private readonly components: number;

  constructor({ dimension, degree, components }: PatchLayout) {
    this.corners = dimension + 1;
    this.components = components;
    for (let left = degree; left >= 0; left--) {
      this.levels.push(allocate('a de Casteljau level', Float64Array, coefficientCount(dimension, left) * components));
      if (left > 0) this.children.push(sumRanks(dimension, left - 1, 1));
    }
  }

  /** Computes level `depth + 1` from level `depth`, with point number `point` of `points` as the argument. */
  step(depth: number, points: Float64Array, point: number): void {
    const { corners, components } = this;
    const from = this.levels[depth];
    const to = this.levels[depth + 1];
    const children = this.children[depth];
    for (let first = 0, at = 0; first < children.length; first += corners) {
      for (let c = 0; c < components; c++) {
        let sum = 0;
        for (let v = 0; v < corners; v++) {
          sum += points[point * corners + v] * from[children[first + v] * components + c];
        }
        to[at++] = sum;
      }
    }
  }
}

/**
 * Called with a sorted tuple of `depth` inner control points: the rank of the sum of their multi-indices, and the
 * product of their multinomials times the number of the tuple's orderings.
 */
export type TupleVisitor = (depth: number, rank: number, weight: number) => void;

/**
 * Returns a walk over the sorted tuples, of every length, of the `chosen` inner control points. At each visit
 * `blossom.levels[depth]` holds the blossom at that tuple; tuples with a common prefix share the work for it.
 */
export function createTupleWalk(
  blossom: BlossomLevels,
  inner: Domain,
  visit: TupleVisitor,
): (points: Float64Array, chosen: readonly number[]) => void {
  const factors = multinomials(inner.dimension, inner.degree);
  const sums = blossom.levels.slice(1).map((_, depth) => sumRanks(inner.dimension, depth * inner.degree, inner.degree));
  return (points, chosen) => {
    const extend = (depth: number, last: number, repeats: number, rank: number, weight: number): void => {
      visit(depth, rank, weight);
      if (depth === sums.length) return;
      for (let next = last; next < chosen.length; next++) {
        const point = chosen[next];
        const run = next === last ? repeats + 1 : 1;
        const sum = sums[depth][rank * factors.length + point];
        blossom.step(depth, points, point);
        extend(depth + 1, next, run, sum, (weight * factors[point] * (depth + 1)) / run);
      }
    };
    extend(0, 0, 0, 0, 1);
  };
}
