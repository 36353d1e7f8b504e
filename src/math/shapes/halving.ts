import { cached } from '../../base/cache.js';
import type { Shape } from './shape.js';

/** An edge of one factor, and so a direction in the cell: a tetrahedron has 6, a prism 4 and a hexahedron 3. */
export interface Direction {
  readonly factor: number;
  readonly from: number;
  readonly to: number;
  /** The coefficients, cut into the lines that run this way. Line l is `ranks` from starts[l] up to starts[l + 1]. */
  readonly ranks: Uint32Array;
  readonly starts: Uint32Array;
}

/** In the same order at all degrees. */
export const directionsOf = cached((shape: Shape): readonly Direction[] => {
  const directions: Direction[] = [];
  shape.factors.forEach(({ dimension }, factor) => {
    for (let from = 0; from < dimension; from++) {
      for (let to = from + 1; to <= dimension; to++) {
        const ranks: number[] = [];
        const starts = [0];
        for (const index of shape.indices) {
          const own = index[factor];
          if (own[to] > 0) continue;
          for (let step = 0; step <= own[from]; step++) {
            ranks.push(shape.rankOf(index.with(factor, own.with(from, own[from] - step).with(to, step))));
          }
          starts.push(ranks.length);
        }
        directions.push({ factor, from, to, ranks: new Uint32Array(ranks), starts: new Uint32Array(starts) });
      }
    }
  });
  return directions;
});

/**
 * Cuts one patch, [coefficient][lane], at the share `at` of the way along a direction. `net` becomes the piece that
 * keeps the vertex `to`, and `near` the one that keeps `from`; both have the shape and orientation of the whole.
 * Rational patches go in homogeneous form. Cutting the linear shape's domain points alike tells where each piece lies.
 */
export function cutNet(
  { ranks, starts }: Direction,
  net: Float64Array,
  lanes: number,
  near: Float64Array,
  at = 0.5,
): void {
  const rest = 1 - at;
  for (let line = 1; line < starts.length; line++) {
    const first = starts[line - 1];
    for (let last = starts[line] - 1, level = first; last >= first; last--, level++) {
      const head = ranks[first] * lanes;
      const kept = ranks[level] * lanes;
      for (let lane = 0; lane < lanes; lane++) near[kept + lane] = net[head + lane];
      for (let i = first; i < last; i++) {
        const own = ranks[i] * lanes;
        const next = ranks[i + 1] * lanes;
        for (let lane = 0; lane < lanes; lane++) net[own + lane] = rest * net[own + lane] + at * net[next + lane];
      }
    }
  }
}
