import type { Criterion } from './criterion.js';
import type { Survey } from './survey.js';
import { Flag, type Topology } from './topology.js';

/* shaders/tessellation/needs.wgsl is the twin. */

/**
 * Writes rates m and n of at least 1, not yet whole, for which a / m² + 2 b / (m n) + c / n² is at most 1. Only a quad's
 * differ. They share the error evenly, unless one direction needs no cut, and leaves the other more.
 */
export function writeNeeds(a: number, b: number, c: number, isQuad: boolean, needs: Float64Array, at: number): void {
  let m = Math.sqrt(a + 2 * b + c);
  let n = m;
  if (isQuad && m > 1) {
    const pull = b / 64 + 1e-9 * (a + c);
    const ratio = Math.sqrt((c + pull) / (a + pull));
    n = Math.sqrt(a * ratio * ratio + 2 * b * ratio + c);
    m = n / ratio;
    if (n < 1) m = Math.min(m, (b + Math.sqrt(b * b + a * (1 - c))) / (1 - c));
    else if (m < 1) n = Math.min(n, (b + Math.sqrt(b * b + c * (1 - a))) / (1 - a));
  }
  needs[at] = Math.max(1, m);
  needs[at + 1] = Math.max(1, n);
}

/** A cell at the eye needs no end of segments. This many times `maxLevel` stands for that. */
export const BEYOND_CAP = 4;

/** [cell][2]: the inner rates that each needs, and no less than `floors`; zeros for one that is left out. */
export function findNeeds(
  { flags }: Topology,
  survey: () => Survey,
  { level, tolerance, depth, planes, maxLevel }: Criterion,
  floors?: Float64Array,
): Float64Array {
  const needs = new Float64Array(2 * flags.length).fill(level);
  const { balls, bends } = level > 0 ? { balls: undefined, bends: [] } : survey();
  const height = (row: number[], at: number, ball: Float64Array, first: number): number =>
    row[at] * ball[first] + row[at + 1] * ball[first + 1] + row[at + 2] * ball[first + 2] + row[at + 3];
  const slope = Math.hypot(depth[0], depth[1], depth[2]);
  for (let cell = 0; cell < flags.length; cell++) {
    let leftOut = Boolean(flags[cell] & Flag.ATTACHED);
    if (balls) {
      const radius = balls[4 * cell + 3];
      for (let at = 0; at < planes.length; at += 4) leftOut ||= height(planes, at, balls, 4 * cell) < -radius;
      const [a, b, c] = [bends[3 * cell], bends[3 * cell + 1], bends[3 * cell + 2]];
      const nearest = Math.abs(height(depth, 0, balls, 4 * cell)) - radius * slope;
      const allowed = Math.max(tolerance * nearest, (a + 2 * b + c) / (BEYOND_CAP * maxLevel) ** 2) || 1;
      writeNeeds(a / allowed, b / allowed, c / allowed, Boolean(flags[cell] & Flag.QUAD), needs, 2 * cell);
    }
    for (let at = 2 * cell; at < 2 * cell + 2; at++) needs[at] = leftOut ? 0 : Math.max(needs[at], floors?.[at] ?? 1);
  }
  return needs;
}
