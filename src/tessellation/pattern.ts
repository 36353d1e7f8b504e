/*
 * How one cell is cut; shaders/tessellation/pattern.wgsl is the twin. The inner rate n cuts it into n² like triangles.
 * Each side's rate is a multiple of n, and a triangle along a finer side is fanned out, from its opposite corner or,
 * with two such sides, from its centre. So every triangle lies within one of the n², whose error bound it inherits.
 *
 * The vertices are those of the boundary, going round from corner 0; then the inner ones by rows; then those centres.
 */

/** The three sides' rates, then the inner one. */
export type Rates = readonly [number, number, number, number];

export interface Counts {
  vertices: number;
  triangles: number;
}

function centreCount([a, b, c, n]: Rates): number {
  const finer = Number(a > n) + Number(b > n) + Number(c > n);
  return finer === 3 && n > 1 ? 3 : Number(finer > 1);
}

/** A curve has the vertices of side 0 alone. */
export function countsOf(rates: Rates, curve: boolean): Counts {
  const [a, b, c, n] = rates;
  if (curve) return { vertices: a + 1, triangles: 0 };
  const centres = centreCount(rates);
  return {
    vertices: a + b + c + ((n - 1) * (n - 2)) / 2 + centres,
    triangles: n * n + a + b + c - 3 * n + 2 * centres,
  };
}

/** The number of the first vertex of a side. */
export function sideStart(rates: ArrayLike<number>, side: number, first = 0): number {
  return (side > 0 ? rates[first] : 0) + (side > 1 ? rates[first + 1] : 0);
}

/** [vertex][barycentric coordinate]. */
export function patternPoints(rates: Rates, curve: boolean): Float64Array {
  const n = rates[3];
  const points = new Float64Array(3 * countsOf(rates, curve).vertices);
  let at = 0;
  for (let side = 0; side < 3; side++) {
    for (let step = 0; step < rates[side] && at < points.length; step++, at += 3) {
      points[at + side] = (rates[side] - step) / rates[side];
      points[at + ((side + 1) % 3)] = step / rates[side];
    }
  }
  if (curve) return points;
  for (let row = 2; row < n; row++) {
    for (let j = 1; j < row; j++) [points[at++], points[at++], points[at++]] = [(n - row) / n, (row - j) / n, j / n];
  }
  const centres = centreCount(rates);
  for (let centre = 0; centre < centres; centre++, at += 3) {
    const corner = centres === 3 ? centre : (rates.indexOf(n) + 2) % 3;
    points.fill(1 / (3 * n), at, at + 3)[at + corner] = 1 - 2 / (3 * n);
  }
  return points;
}

/** [triangle][corner]. Bit s of `collapsed` marks side s as a single point, and the triangles along it are left out. */
export function patternTriangles(rates: Rates, collapsed: number): Uint32Array {
  const n = rates[3];
  const boundary = rates[0] + rates[1] + rates[2];
  const pieces = rates.map((rate) => rate / n);
  const starts = [0, 1, 2].map((side) => sideStart(rates, side));
  const { vertices, triangles: most } = countsOf(rates, false);
  const centres = centreCount(rates);
  const triangles = new Uint32Array(3 * most);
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
    if (onSides & collapsed) return;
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
  return triangles.subarray(0, at);
}
