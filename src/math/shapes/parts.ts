import { cached } from '../../base/cache.js';
import { shapeWithFactors, simplex, type Shape } from './shape.js';

/** A corner, edge or face of a cell, or the whole of it, with its corners in any order that keeps its shape. */
export interface Part {
  /** With the degrees that the cell has along it. */
  readonly shape: Shape;
  /** The cell's corner at each of the part's own. */
  readonly corners: readonly number[];
  /** The position in the cell of each of the part's coefficients. */
  readonly ranks: readonly number[];
}

/** For each of the part's factors, the cell's factor that it lies in and its vertices there. */
function spansOf(shape: Shape, corners: readonly number[]): { factor: number; vertices: number[] }[] | undefined {
  if (corners.length === 1) return [{ factor: 0, vertices: [shape.corners[corners[0]][0]] }];
  const places = corners.map((corner) => shape.corners[corner]);
  const spans = [];
  for (let step = 1; step < places.length; step *= spans[0].vertices.length) {
    const factor = places[step].findIndex((vertex, f) => vertex !== places[0][f]);
    if (factor < 0) return undefined;
    const vertices: number[] = [];
    const isAlong = (place?: readonly number[]): boolean =>
      place?.every((vertex, f) => (f === factor ? !vertices.includes(vertex) : vertex === places[0][f])) ?? false;
    while (isAlong(places[vertices.length * step])) vertices.push(places[vertices.length * step][factor]);
    if (vertices.length < 2) return undefined;
    spans.unshift({ factor, vertices });
  }
  const dimensions = spans.map(({ vertices }) => vertices.length - 1);
  // A prism's triangle is its first factor.
  return dimensions.slice(1).every((dimension) => dimension === 1) ? spans : undefined;
}

const parts = cached((shape: Shape, ...corners: number[]): Part | undefined => {
  const spans = spansOf(shape, corners);
  if (!spans || new Set(spans.map(({ factor }) => factor)).size < spans.length) return undefined;
  const own = shapeWithFactors(
    spans.map(({ vertices }) => vertices.length - 1),
    spans.map(({ factor }) => shape.degrees[factor]),
  );
  const ranksIn = (whole: Shape, part: Shape): number[] =>
    part.indices.map((onPart) => {
      const index = whole.indices[whole.cornerRanks[corners[0]]].slice();
      spans.forEach(({ factor, vertices }, f) => {
        index[factor] = index[factor].map((_, vertex) => onPart[f][vertices.indexOf(vertex)] ?? 0);
      });
      return whole.rankOf(index);
    });
  if (ranksIn(shape.linear, own.linear).join() !== corners.join()) return undefined;
  const isWhole = corners.length === shape.corners.length && corners.every((corner, i) => corner === i);
  return { shape: isWhole ? shape : own, corners, ranks: ranksIn(shape, own) };
});

/** The part with these corners, listed in its own corner order; undefined if they span none. */
export function findPart(shape: Shape, corners: readonly number[]): Part | undefined {
  return parts(shape, ...corners);
}

/** The same, for corners that are known to span one. */
export function partOf(shape: Shape, corners: readonly number[]): Part {
  const part = findPart(shape, corners);
  if (!part) throw new TypeError(`corners ${corners.join(', ')} span no part of a ${shape.name}`);
  return part;
}

/** The corners of a cell of at least one dimension, in an order that has the opposite orientation. */
export function mirroredCorners(shape: Shape, corners: readonly number[]): number[] {
  const last = shape.factors[0].dimension;
  const mirrored = (vertex: number): number => (vertex === last ? last - 1 : vertex === last - 1 ? last : vertex);
  const stride = shape.linear.factors[0].stride;
  return shape.corners.map(([vertex], corner) => corners[corner + stride * (mirrored(vertex) - vertex)]);
}

/** The part of one dimension less where the coordinate of one factor's vertex is zero. */
export interface Facet extends Part {
  readonly factor: number;
  readonly opposite: number;
}

/**
 * Each is oriented as the boundary of the reference cell is: a face's normal points out of a solid, and a side has the
 * surface on its left.
 */
export const facetsOf = cached((shape: Shape): readonly Facet[] =>
  shape.factors.flatMap(({ dimension, axis }, factor) =>
    Array.from({ length: dimension + 1 }, (_, i): Facet => {
      const opposite = dimension - i;
      const corners = shape.corners.flatMap((place, corner) => (place[factor] === opposite ? [] : [corner]));
      const part = partOf(shape, corners);
      const inward = shape.dimension > 1 && (axis - 1 + opposite) % 2 === 1;
      return { ...(inward ? partOf(shape, mirroredCorners(part.shape, corners)) : part), factor, opposite };
    }),
  ),
);

export const edgesOf = cached((shape: Shape): readonly Part[] =>
  shape.corners.flatMap((_, from) =>
    shape.corners.flatMap((_, to) => (to > from && findPart(shape, [from, to])) || []),
  ),
);

/** A surface's sides, anticlockwise from corner 0, each starting where the last ends. A curve is its own one side. */
export const sidesOf = cached((shape: Shape): readonly Part[] => {
  if (shape.linear === simplex(1, 1)) return [partOf(shape, [0, 1])];
  const facets = facetsOf(shape);
  let corner = 0;
  return facets.map(() => {
    const side = facets.filter(({ corners }) => corners[0] === corner)[0];
    corner = side.corners[1];
    return side;
  });
});
