import { allocate } from '../base/memory.js';
import { quadPattern } from './quad-pattern.js';
import { Flag, sideCount } from './topology.js';
import { trianglePattern } from './triangle-pattern.js';

/** The segments of four sides, with zeros for those that a cell lacks; then the inner rates along u1 and u2. */
export type Rates = readonly [number, number, number, number, number, number];

export interface Counts {
  vertices: number;
  triangles: number;
}

/** One cell's share of a mesh. The first vertices are those of its sides, evenly spaced, going round from corner 0. */
export interface Cut {
  /** [vertex][u1, u2] */
  points: Float64Array;
  /** [triangle][corner] */
  triangles: Uint32Array;
}

/** The u1 and u2 at which each side starts, and those at which the last ends. */
const OUTLINES = { triangle: [0, 0, 1, 0, 0, 1, 0, 0], quad: [0, 0, 1, 0, 1, 1, 0, 1, 0, 0] };

export const outlineOf = (flags: number): readonly number[] => (flags & Flag.QUAD ? OUTLINES.quad : OUTLINES.triangle);

const patternOf = (flags: number): typeof quadPattern => (flags & Flag.QUAD ? quadPattern : trianglePattern);

/** Those along a collapsed side count. */
export function countsOf(rates: Rates, flags: number): Counts {
  if (flags & Flag.CURVE) return { vertices: rates[0] + 1, triangles: 0 };
  const boundary = rates[0] + rates[1] + rates[2] + rates[3];
  const inner = patternOf(flags).innerCount(rates);
  return { vertices: boundary + inner, triangles: boundary + 2 * inner - 2 };
}

/** Writes the sides' vertices, and returns how many there are. */
export function placeBoundary(rates: ArrayLike<number>, flags: number, points: Float64Array): number {
  const outline = outlineOf(flags);
  let at = 0;
  for (let side = 0; side < sideCount(flags); side++) {
    const rate = rates[side];
    for (let step = 0; step < (flags & Flag.CURVE ? rate + 1 : rate); step++) {
      points[at++] = (outline[2 * side] * (rate - step) + outline[2 * side + 2] * step) / rate;
      points[at++] = (outline[2 * side + 1] * (rate - step) + outline[2 * side + 3] * step) / rate;
    }
  }
  return at / 2;
}

/** Whether an edge between two vertices is a segment of a side that is a single point. */
export function isCollapsed(rates: ArrayLike<number>, flags: number, from: number, to: number): boolean {
  const boundary = rates[0] + rates[1] + rates[2] + rates[3];
  if (from >= boundary || to !== (from + 1) % boundary) return false;
  let side = 0;
  for (let end = rates[0]; end <= from; end += rates[side]) side++;
  return Boolean(flags & (Flag.COLLAPSED << side));
}

/** Leaves out the triangles along collapsed sides, in place. */
export function withoutCollapsed(rates: ArrayLike<number>, flags: number, triangles: Uint32Array): Uint32Array {
  if (!(flags & (15 * Flag.COLLAPSED))) return triangles;
  let length = 0;
  for (let at = 0; at < triangles.length; at += 3) {
    const a = triangles[at];
    const b = triangles[at + 1];
    const c = triangles[at + 2];
    if (isCollapsed(rates, flags, a, b) || isCollapsed(rates, flags, b, c) || isCollapsed(rates, flags, c, a)) continue;
    triangles[length++] = a;
    triangles[length++] = b;
    triangles[length++] = c;
  }
  return triangles.subarray(0, length);
}

/** The cut that follows from the rates alone, as frames make it. */
export function patternCut(rates: Rates, flags: number): Cut {
  const counts = countsOf(rates, flags);
  const points = allocate('the mesh', Float64Array, 2 * counts.vertices);
  const triangles = allocate('the mesh', Uint32Array, 3 * counts.triangles);
  const boundary = placeBoundary(rates, flags, points);
  if (flags & Flag.CURVE) return { points, triangles };
  patternOf(flags).placeInner(rates, points, 2 * boundary);
  patternOf(flags).connect(rates, triangles);
  return { points, triangles: withoutCollapsed(rates, flags, triangles) };
}
