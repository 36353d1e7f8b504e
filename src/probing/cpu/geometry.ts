import type { Shape } from '../../math/shapes/shape.js';

export const dot = (a: Float64Array, i: number, b: Float64Array, j: number): number =>
  a[i] * b[j] + a[i + 1] * b[j + 1] + a[i + 2] * b[j + 2];

/** Writes the cross product of the vectors of `v` that start at a and b. */
export function cross(v: Float64Array, a: number, b: number, product: Float64Array, at: number): void {
  product[at] = v[a + 1] * v[b + 2] - v[a + 2] * v[b + 1];
  product[at + 1] = v[a + 2] * v[b] - v[a] * v[b + 2];
  product[at + 2] = v[a] * v[b + 1] - v[a + 1] * v[b];
}

/** The squared length of the longest tangent in a jet. */
export const longestSquare = (jet: Float64Array): number =>
  Math.max(dot(jet, 4, jet, 4), dot(jet, 8, jet, 8), dot(jet, 12, jet, 12));

/** The gradients of a cell's parameters at one point: the inverse of its tangents. */
export class Duals {
  /** [parameter][xyz]; where the cell is singular, before the division by the determinant. */
  readonly rows = new Float64Array(9);
  /** The parameter along which the cell is thinnest. */
  thinnest = 0;

  /** Returns false if the cell is singular. A jet of fewer dimensions gains tangents at right angles to its own. */
  invert(jet: Float64Array, dimension: number): boolean {
    const { rows } = this;
    if (dimension === 1) {
      const square = dot(jet, 4, jet, 4);
      for (let i = 0; i < 9; i++) rows[i] = i < 3 ? jet[4 + i] / square : 0;
      return square > 0;
    }
    if (dimension === 2) {
      cross(jet, 4, 8, jet, 12);
      const scale = Math.sqrt(Math.max(dot(jet, 4, jet, 4), dot(jet, 8, jet, 8)) / dot(jet, 12, jet, 12));
      for (let at = 12; at < 15; at++) jet[at] = scale < Infinity ? jet[at] * scale : 0;
    }
    cross(jet, 8, 12, rows, 0);
    cross(jet, 12, 4, rows, 3);
    cross(jet, 4, 8, rows, 6);
    let widest = -1;
    for (let v = 0; v < dimension; v++) {
      const square = dot(rows, 3 * v, rows, 3 * v);
      if (square <= widest) continue;
      widest = square;
      this.thinnest = v;
    }
    const volume = dot(jet, 4, rows, 0);
    if (!(volume * volume > 2 ** -96 * widest * longestSquare(jet))) return false;
    for (let i = 0, scale = 1 / volume; i < 9; i++) rows[i] *= scale;
    return true;
  }
}

/** The least barycentric coordinate of u1..u3 in any factor. */
export function depthAt({ factors }: Shape, u: Float64Array): number {
  let least = 1;
  for (let f = 0; f < factors.length; f++) {
    let rest = 1;
    for (let v = factors[f].axis - 1, end = v + factors[f].dimension; v < end; v++) {
      rest -= u[v];
      least = Math.min(least, u[v]);
    }
    least = Math.min(least, rest);
  }
  return least;
}

/** Moves u1..u3 into the cell. */
export function holdInside({ factors }: Shape, u: Float64Array): void {
  for (let f = 0; f < factors.length; f++) {
    const first = factors[f].axis - 1;
    const end = first + factors[f].dimension;
    let sum = 0;
    for (let v = first; v < end; v++) sum += u[v] = Math.max(0, u[v]);
    for (let v = first; sum > 1 && v < end; v++) u[v] /= sum;
  }
}

/** Whether all the control points lie more than `margin` to one side of the plane through the origin with this normal. */
function liesAside(points: Float64Array, x: number, y: number, z: number, margin: number): boolean {
  const last = points.length - 4;
  const first = x * points[0] + y * points[1] + z * points[2];
  // The first and the last are opposite corners, which mostly settle it.
  if (!(first * (x * points[last] + y * points[last + 1] + z * points[last + 2]) > 0)) return false;
  const least = margin * Math.sqrt(x * x + y * y + z * z);
  const sign = first < 0 ? -1 : 1;
  for (let at = 0; at < points.length; at += 4) {
    if (!(sign * (x * points[at] + y * points[at + 1] + z * points[at + 2]) > least * points[at + 3])) return false;
  }
  return true;
}

const spans = new Float64Array(9);

/**
 * Whether a solid's net is more than `margin` from the origin, or a surface's from the z axis, as seen across its own
 * facets or along the axes. `chords` are its `facetChords`.
 */
export function isClear(points: Float64Array, chords: Uint32Array, dimension: number, margin: number): boolean {
  for (let facet = 0; facet < chords.length; facet += 4) {
    for (let chord = 0; chord < dimension - 1; chord++) {
      const from = 4 * chords[facet + 2 * chord];
      const to = 4 * chords[facet + 2 * chord + 1];
      for (let axis = 0; axis < 3; axis++) {
        spans[3 * chord + axis] = points[to + axis] * points[from + 3] - points[from + axis] * points[to + 3];
      }
    }
    if (dimension === 2) {
      if (liesAside(points, spans[1], -spans[0], 0, margin)) return true;
      continue;
    }
    cross(spans, 0, 3, spans, 6);
    if (liesAside(points, spans[6], spans[7], spans[8], margin)) return true;
  }
  return (
    liesAside(points, 1, 0, 0, margin) ||
    liesAside(points, 0, 1, 0, margin) ||
    (dimension === 3 && liesAside(points, 0, 0, 1, margin))
  );
}
