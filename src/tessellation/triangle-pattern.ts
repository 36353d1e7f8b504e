/*
 * How a triangle is cut; shaders/tessellation/triangle-pattern.wgsl is the twin. The inner rate n cuts it into n² like
 * triangles. Each side's rate is a multiple of n, and a triangle along a finer side is fanned out, from its opposite
 * corner or, with two such sides, from its centre. So every triangle lies within one of the n², whose error bound it
 * inherits.
 *
 * The inner vertices come by rows, and then come those centres.
 */
import type { Rates } from './cut.js';

function centreCount([a, b, c, , n]: Rates): number {
  const finer = Number(a > n) + Number(b > n) + Number(c > n);
  return finer === 3 && n > 1 ? 3 : Number(finer > 1);
}

function innerCount(rates: Rates): number {
  return ((rates[4] - 1) * (rates[4] - 2)) / 2 + centreCount(rates);
}

function placeInner(rates: Rates, points: Float64Array, at: number): void {
  const n = rates[4];
  for (let row = 2; row < n; row++) {
    for (let j = 1; j < row; j++) {
      points[at++] = (row - j) / n;
      points[at++] = j / n;
    }
  }
  const centres = centreCount(rates);
  for (let centre = 0; centre < centres; centre++) {
    const corner = centres === 3 ? centre : (rates.indexOf(n) + 2) % 3;
    for (const v of [1, 2]) points[at++] = corner === v ? 1 - 2 / (3 * n) : 1 / (3 * n);
  }
}

function connect(rates: Rates, triangles: Uint32Array): void {
  const n = rates[4];
  const boundary = rates[0] + rates[1] + rates[2];
  const pieces = rates.map((rate) => rate / n);
  const starts = [0, rates[0], rates[0] + rates[1]];
  const vertices = boundary + innerCount(rates);
  const centres = centreCount(rates);
  let at = 0;
  const add = (a: number, b: number, c: number): void => {
    triangles[at++] = a;
    triangles[at++] = b;
    triangles[at++] = c;
  };
  /** The grid point (n - row, row - j, j) / n. */
  const vertex = (row: number, j: number): number => {
    if (j === 0 && row < n) return row * pieces[0];
    if (row === n && j < n) return starts[1] + j * pieces[1];
    return j === row ? starts[2] + (n - row) * pieces[2] : boundary + ((row - 2) * (row - 1)) / 2 + j - 1;
  };
  const addAtBoundary = (corners: number[], onSides: number): void => {
    const finer = [0, 1, 2].filter((side) => (onSides >> side) & 1 && pieces[side] > 1);
    const corner = (([0, 1, 2].find((side) => !finer.includes(side)) ?? 0) + 2) % 3;
    const centre = vertices - centres + (centres === 3 ? corner : 0);
    for (const side of finer.length > 1 ? [0, 1, 2] : [finer[0] ?? 0]) {
      const apex = finer.length > 1 ? centre : corners[(side + 2) % 3];
      const count = finer.includes(side) ? pieces[side] : 1;
      for (let piece = 0; piece < count; piece++) {
        add(corners[side] + piece, piece + 1 < count ? corners[side] + piece + 1 : corners[(side + 1) % 3], apex);
      }
    }
  };
  for (let row = 0; row < n; row++) {
    for (let j = 0; j <= row; j++) {
      const onSides = Number(j === 0) | (Number(row === n - 1) << 1) | (Number(j === row) << 2);
      if (onSides) addAtBoundary([vertex(row, j), vertex(row + 1, j), vertex(row + 1, j + 1)], onSides);
      else add(vertex(row, j), vertex(row + 1, j), vertex(row + 1, j + 1));
      if (j < row) add(vertex(row + 1, j + 1), vertex(row, j + 1), vertex(row, j));
    }
  }
}

export const trianglePattern = { innerCount, placeInner, connect };
