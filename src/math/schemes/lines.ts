import { coefficientCount } from '../multi-index.js';
import type { Shape } from '../shapes/shape.js';

/** Some adjacent points of a lattice, on one of its lines. */
export interface Stretch {
  /** The line's first point, u0..uk; on a product, u0 is not set. The array is reused. */
  start: Float64Array;
  /** Point j of the line is j / segments along it. A line of one point counts as having one segment. */
  segments: number;
  first: number;
  count: number;
}

/** For each axis, the sum of a lattice point's exponents from there to the end of its factor. These count up in order. */
function tailsAt({ factors }: Shape, rank: number): number[] {
  return factors.flatMap(({ dimension, degree, size, stride }) => {
    let left = Math.floor(rank / stride) % size;
    return Array.from({ length: dimension }, (_, v) => {
      const before = (tail: number): number => coefficientCount(dimension - v, tail - 1);
      let [low, high] = [0, degree];
      while (low < high) {
        const middle = Math.ceil((low + high) / 2);
        if (before(middle) <= left) low = middle;
        else high = middle - 1;
      }
      left -= before(low);
      return low;
    });
  });
}

/** Visits `count` points of a lattice from number `first` on, a line at a time. The lattice's degrees are its grids. */
export function forEachStretch(lattice: Shape, first: number, count: number, visit: (stretch: Stretch) => void): void {
  const tails = tailsAt(lattice, first);
  const last = tails.length - 1;
  const factors = lattice.factors.flatMap((factor) => new Array<typeof factor>(factor.dimension).fill(factor));
  const limitOf = (v: number): number => (factors[v].axis === v + 1 ? factors[v].degree : tails[v - 1]);
  const stretch = { start: new Float64Array(tails.length + 1), segments: 0, first: tails[last], count: 0 };
  tails[last] = 0;
  for (let left = count; left > 0; left -= stretch.count, stretch.first = 0) {
    for (let v = 0; v < last; v++) {
      const next = factors[v + 1] === factors[v] ? tails[v + 1] : 0;
      stretch.start[v + 1] = (tails[v] - next) / factors[v].degree;
    }
    stretch.start[0] = (factors[0].degree - tails[0]) / factors[0].degree;
    stretch.segments = Math.max(1, limitOf(last));
    stretch.count = Math.min(left, limitOf(last) + 1 - stretch.first);
    visit(stretch);
    let v = last - 1;
    for (; v >= 0 && tails[v] === limitOf(v); v--) tails[v] = 0;
    if (v >= 0) tails[v]++;
  }
}

export interface LineArrays {
  /** [line][u0..uk]: each line's first point. */
  starts: Float64Array;
  /** [line]: where its points end. */
  ends: Uint32Array;
  /** [s, t, t / s][point]: its place on its line, in three equal parts. The ratio is 0 at a line's end. */
  along: Float64Array;
}

/** Writes out `count` points of a lattice from number `first` on, and returns the number of their lines. */
export function layOutLines(lattice: Shape, first: number, count: number, { starts, ends, along }: LineArrays): number {
  const room = along.length / 3;
  let lines = 0;
  forEachStretch(lattice, first, count, ({ start, segments, first: from, count: points }) => {
    let point = lines && ends[lines - 1];
    for (let v = 0; v < start.length; v++) starts[lines * start.length + v] = start[v];
    for (let j = from; j < from + points; j++, point++) {
      along[point] = (segments - j) / segments;
      along[room + point] = j / segments;
      along[2 * room + point] = j < segments ? j / (segments - j) : 0;
    }
    ends[lines++] = point;
  });
  return lines;
}
