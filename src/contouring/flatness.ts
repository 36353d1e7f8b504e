import { tripleProduct } from '../math/shapes/frames.js';
import { WHOLE, type Piece } from './piece.js';

/**
 * A level that bends by less than this share of its rise between the corners has no bowl in the simplex: a quadratic
 * with its extremum there bends by a quarter or more.
 */
const MOST_BEND = 1 / 5;

/** [3][xyz]: edges or tangents from one corner, and the level's rise along each. */
const tangents = new Float64Array(9);
const rises = new Float64Array(3);

function crossSquared(a: number, b: number): number {
  const t = tangents;
  const x = t[a + 1] * t[b + 2] - t[a + 2] * t[b + 1];
  const y = t[a + 2] * t[b] - t[a] * t[b + 2];
  const z = t[a] * t[b + 1] - t[a + 1] * t[b];
  return x * x + y * y + z * z;
}

/** The square of the distance over which the level rises by 1, within the span of `count` tangents. Destroys them. */
function squaredRun(count: number): number {
  const t = tangents;
  // Eliminating the rises along all other tangents leaves the distance of the steepest from their span.
  let steepest = 0;
  for (let i = 1; i < count; i++) if (Math.abs(rises[i]) > Math.abs(rises[steepest])) steepest = i;
  const rise = rises[steepest];
  const a = 3 * steepest;
  const b = 3 * ((steepest + 1) % count);
  const c = 3 * ((steepest + 2) % count);
  for (let i = 0; i < count; i++) {
    if (i === steepest) continue;
    const ratio = rises[i] / rise;
    for (let axis = 0; axis < 3; axis++) t[3 * i + axis] -= ratio * t[a + axis];
  }
  if (count === 3) return (tripleProduct(t, a, b, c) / rise) ** 2 / crossSquared(b, c);
  const length = t[b] * t[b] + t[b + 1] * t[b + 1] + t[b + 2] * t[b + 2];
  return (count === 2 ? crossSquared(a, b) / length : length) / (rise * rise);
}

/** The longest edge of the straight simplex between the corners. */
export function diameterOf({ corners, shape }: Piece): number {
  let most = 0;
  for (let a = 0; a < 3 * shape.dimension; a += 3) {
    for (let b = a + 3; b <= 3 * shape.dimension; b += 3) {
      const x = corners[a] - corners[b];
      const y = corners[a + 1] - corners[b + 1];
      const z = corners[a + 2] - corners[b + 2];
      most = Math.max(most, x * x + y * y + z * z);
    }
  }
  return Math.sqrt(most);
}

/** At most the least height of that simplex. */
export function thicknessOf({ corners, shape }: Piece, diameter: number): number {
  for (let i = 0; i < 9; i++) tangents[i] = corners[i + 3] - corners[i % 3];
  if (shape.dimension === 2) return Math.sqrt(crossSquared(0, 3)) / diameter;
  return Math.abs(tripleProduct(tangents, 0, 3, 6)) / (diameter * diameter);
}

/**
 * The width in space of the slab that holds the level's zeros on a simplex or one of its faces: the level's bend over
 * its gradient. Infinite until the level is nearly linear. A quick bound is returned if it is within `enough`.
 */
export function slabWidth(level: Piece, geometry: Piece, face: number, diameter: number, enough: number): number {
  const { corners, components } = level;
  const { dimension } = level.shape;
  level.boundBend(0, face);
  const { low } = level;
  if (components > 1) level.boundBend(1, face);
  const bend = level.high - low;
  let least = Infinity;
  let most = -Infinity;
  for (let v = 0; v <= dimension; v++) {
    if (v === face) continue;
    least = Math.min(least, corners[v * components]);
    most = Math.max(most, corners[v * components]);
  }
  if (!(bend < MOST_BEND * (most - least))) return Infinity;
  const longestRun = diameter / (most - least - bend);
  if (bend * longestRun <= enough) return bend * longestRun;

  // The true gradients at the corners: that of the linear interpolation is wild on a sliver.
  let run = 0;
  for (let from = 0; from <= dimension; from++) {
    if (from === face) continue;
    for (let to = 0, i = 0; to <= dimension; to++) {
      if (to === from || to === face) continue;
      for (let axis = 0; axis < 3; axis++) tangents[3 * i + axis] = geometry.slope(axis, from, to);
      rises[i++] = level.slope(components - 1, from, to);
    }
    const own = squaredRun(face === WHOLE ? dimension : dimension - 1);
    if (own > run) run = own;
  }
  return bend * (run > 0 ? Math.min(longestRun, Math.sqrt(run)) : longestRun);
}
