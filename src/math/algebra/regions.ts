import { cached } from '../../base/cache.js';
import { gridPoints } from '../multi-index.js';
import type { Shape } from '../shapes/shape.js';
import { forEachSubsimplex } from './subsimplices.js';

/** A part of a reference cell that has the cell's own shape: a simplex within each factor. */
export interface Region {
  /** [factor][vertex][barycentric coordinate]. */
  readonly vertices: readonly Float64Array[];
  /** Of the cell's volume. */
  readonly share: number;
}

export function wholeRegion({ factors }: Shape): Region {
  return { vertices: factors.map(({ dimension }) => gridPoints(dimension, 1)), share: 1 };
}

export function placeInSimplex(vertices: Float64Array, points: Float64Array, corners: number): Float64Array {
  const placed = new Float64Array(points.length);
  for (let first = 0; first < points.length; first += corners) {
    for (let v = 0; v < corners; v++) {
      for (let c = 0; c < corners; c++) placed[first + c] += points[first + v] * vertices[v * corners + c];
    }
  }
  return placed;
}

/** Takes each factor's barycentric points in a region to those in the whole cell. */
export function placeIn({ factors }: Shape, { vertices }: Region, lists: readonly Float64Array[]): Float64Array[] {
  return factors.map(({ dimension }, f) => placeInSimplex(vertices[f], lists[f], dimension + 1));
}

/** [4][3]: the cell's u1..u3 at the region's corner 0, and then their growth with each of the region's own u1..u3. */
export function affineOf({ factors }: Shape, { vertices }: Region): Float64Array {
  const affine = new Float64Array(12);
  factors.forEach(({ dimension, axis }, f) => {
    for (let c = 1; c <= dimension; c++) {
      const start = (affine[axis + c - 2] = vertices[f][c]);
      for (let v = 1; v <= dimension; v++)
        affine[3 * (axis + v - 1) + axis + c - 2] = vertices[f][v * (dimension + 1) + c] - start;
    }
  });
  return affine;
}

const halves = cached(({ factors }: Shape) =>
  factors.reduce<Float64Array[][]>(
    (heads, { dimension }) => {
      const own: Float64Array[] = [];
      forEachSubsimplex(dimension, 2, (vertices) => own.push(Float64Array.from(vertices, (twice) => twice / 2)));
      return heads.flatMap((head) => own.map((vertices) => [...head, vertices]));
    },
    [[]],
  ),
);

/** The 2^dimension equal regions that halving every edge gives. */
export function halvesOf(shape: Shape, region: Region): Region[] {
  const share = region.share / 2 ** shape.dimension;
  return halves(shape.linear).map((half) => ({ vertices: placeIn(shape, region, half), share }));
}
