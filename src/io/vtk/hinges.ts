/*
 * A model joins solids that touch and share no node, since pieces do that. Within one piece they are apart, as where a
 * slit cuts right through. To tell the model so, they get one vertex in common: a hinge.
 */
import { DisjointSets } from '../../base/disjoint-sets.js';
import { findRepresentatives } from '../../model/weld.js';

/** Solid cells with `width` points each, of which those at `corners` are their corners. */
export interface Solids {
  nodes: Uint32Array;
  width: number;
  corners: readonly number[];
}

/** More bodies in one piece are a solver's elements, each written as several cells, or its partitions. */
const MOST_BODIES = 7;
const [CORNER, SHARED] = [1, 2];

/** Pairs of points in one place that are to be one vertex. `counts` are the pieces' numbers of points. */
export function findHinges(points: Float64Array, solids: readonly Solids[], counts: readonly number[]): number[][] {
  if (solids.length === 0) return [];
  const bodies = new DisjointSets(points.length / 3);
  const marks = new Uint8Array(points.length / 3);
  for (const { nodes, width, corners } of solids) {
    for (let first = 0; first < nodes.length; first += width) {
      for (const corner of corners) if (marks[nodes[first + corner]]) marks[nodes[first + corner]] = SHARED;
      for (const corner of corners) {
        marks[nodes[first + corner]] ||= CORNER;
        bodies.join(nodes[first + corners[0]], nodes[first + corner]);
      }
    }
  }
  let end = 0;
  return counts.flatMap((count) => {
    const first = (end += count) - count;
    const own: number[] = [];
    for (let point = first; point < end; point++) if (marks[point]) own.push(point);
    const { length } = own.filter((point) => bodies.rootOf(point) === point);
    if (length < 2 || length > MOST_BODIES || !own.some((point) => marks[point] === SHARED)) return [];
    const places = new Float64Array(3 * own.length).map((_, i) => points[3 * own[Math.floor(i / 3)] + (i % 3)]);
    return Array.from(findRepresentatives(places, undefined)).flatMap((earlier, i) => {
      if (bodies.rootOf(own[earlier]) === bodies.rootOf(own[i])) return [];
      bodies.join(own[earlier], own[i]);
      return [[own[earlier], own[i]]];
    });
  });
}
