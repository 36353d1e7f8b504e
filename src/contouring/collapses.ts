import { DisjointSets } from '../base/disjoint-sets.js';
import { edgesOf, facetsOf, sidesOf } from '../math/shapes/parts.js';
import { shapeOf } from '../math/shapes/shape.js';
import { polytopeOf } from '../math/shapes/simplices.js';
import type { Model } from '../model/model.js';
import { numberBlocks } from '../model/topology/blocks.js';
import type { Vertices } from '../model/topology/vertices.js';

/** How other cells know a segment on a cell's outside: not at all, or by its ends' names, or by their aliases. */
export const UNSHARED = 0;
export const BY_NAMES = 1;
export const BY_ALIASES = 2;

/** Aliases start here, above all names. */
const FIRST_ALIAS = 2 ** 30;

/**
 * A cell with both ends of an edge at one vertex, as along the axis of a NURBS cylinder. Names do not tell those ends
 * apart, so each corner gets an alias, which it has in common with its copy across a face that is pinched to a triangle.
 */
export interface Collapse {
  /** [corner] */
  aliases: number[];
  /** [mask of the facets that a segment lies on] */
  sharing: Uint8Array;
  /** The vertices that its collapsed edges lie at. */
  poles: number[];
  /** The facets that each collapsed edge, and each facet without extent, lies on. */
  masks: number[];
}

/** By cell, for those that have a collapsed edge. */
export function findCollapses(model: Model, { starts, numbers }: Vertices): Map<number, Collapse> {
  const collapses = new Map<number, Collapse>();
  const copies = new DisjointSets(numbers.length);
  const lastCopies = new Map<string, number>();
  for (const { block, first, end } of numberBlocks(model)) {
    const shape = shapeOf(block.geometry);
    const { places, facetMasks } = polytopeOf(shape);
    // A pyramid's apex is one corner of its polytope.
    const edges = edgesOf(shape).filter(({ corners: [a, b] }) => places[a].join() !== places[b].join());
    for (let cell = first; cell < end; cell++) {
      const start = starts[cell];
      const nameOf = (corner: number): number => numbers[start + corner];
      const collapsed = edges.filter(({ corners: [a, b] }) => nameOf(a) === nameOf(b));
      if (collapsed.length === 0) continue;
      const masks = collapsed.map(({ corners: [a, b] }) => facetMasks[a] & facetMasks[b]);
      const pinched = [...masks];
      let shared = 0;
      facetsOf(shape).forEach(({ shape: own, corners }, f) => {
        if (new Set(corners.map(nameOf)).size < shape.dimension) return void masks.push(1 << f);
        shared |= 1 << f;
        if (!pinched.some((mask) => mask & (1 << f))) return;
        pinched.push(1 << f);
        const ring = sidesOf(own).map((side) => corners[side.corners[0]]);
        ring.forEach((corner, i) => {
          const [own, next, opposite, last] = [0, 1, 2, 3].map((step) => nameOf(ring[(i + step) % ring.length]));
          const key = `${own} ${opposite} ${Math.min(next, last)} ${Math.max(next, last)}`;
          copies.join(start + corner, lastCopies.get(key) ?? start + corner);
          lastCopies.set(key, start + corner);
        });
      });
      const poles = collapsed.map(({ corners }) => nameOf(corners[0]));
      const sharing = new Uint8Array(64).map((_, mask) =>
        mask & shared ? (pinched.includes(mask) ? BY_ALIASES : BY_NAMES) : UNSHARED,
      );
      collapses.set(cell, { aliases: places.map((_, corner) => nameOf(corner)), sharing, poles, masks });
    }
  }
  for (const [cell, { aliases }] of collapses)
    aliases.forEach((_, corner) => (aliases[corner] = FIRST_ALIAS + copies.rootOf(starts[cell] + corner)));
  return collapses;
}
