import { innerBases } from '../math/shapes/frames.js';
import { shapeOf } from '../math/shapes/shape.js';
import { facetsOf } from '../math/shapes/parts.js';
import { polytopeOf, type Polytope } from '../math/shapes/simplices.js';
import type { Model } from '../model/model.js';
import { numberBlocks } from '../model/topology/blocks.js';
import { FaceLinks } from '../model/topology/face-links.js';
import { isInverted } from '../model/topology/faces.js';
import { findVertices, gapBetween, type Vertices } from '../model/topology/vertices.js';
import { findCollapses, UNSHARED, type Collapse } from './collapses.js';
import { PairTable } from './pair-table.js';

/** How cells of one dimension lie against each other. */
export interface Joints {
  vertices: Vertices;
  /** [vertex]: the longest diagonal or edge of its cells, roughly. */
  reaches: Float64Array;
  /** [cell] */
  polytopes: Polytope[];
  /** [cell]: a bit for each facet that has some extent, and that no other cell has. */
  openFacets: Uint8Array;
  /** [cell]: 1 for a volume that is a mirror image. */
  inverted: Uint8Array;
  collapses: Map<number, Collapse>;
}

export function findJoints(model: Model, dimension: number): Joints {
  const vertices = findVertices(model);
  const { starts, numbers } = vertices;
  const [openFacets, inverted] = [new Uint8Array(starts.length), new Uint8Array(starts.length)];
  const polytopes: Polytope[] = [];
  const links = dimension === 3 ? new FaceLinks(model, vertices) : undefined;
  const firstSides = new PairTable();
  const reaches = new Float64Array(vertices.count);
  let slot = 0;
  for (const { block, first, end } of numberBlocks(model)) {
    const shape = shapeOf(block.geometry);
    const [polytope, facets, bases] = [polytopeOf(shape), facetsOf(shape), links && innerBases(shape)];
    for (let cell = first; cell < end; cell++) {
      polytopes.push(polytope);
      const own = numbers.subarray(starts[cell], starts[cell] + polytope.places.length);
      const reach = own.reduce((most, vertex) => Math.max(most, gapBetween(vertices.positions, own[0], vertex)), 0);
      for (const vertex of own) reaches[vertex] = Math.max(reaches[vertex], reach);
      if (links) inverted[cell] = Number(isInverted(block, cell - first, bases));
      for (let f = 0; f < facets.length; f++, slot++) {
        if (links) {
          if (links.rings[slot] === slot) openFacets[cell] |= 1 << f;
          continue;
        }
        const ends = facets[f].corners.map((corner) => own[corner]);
        const twin = firstSides.claim(Math.min(...ends), Math.max(...ends), 4 * cell + f);
        if (twin === 4 * cell + f) openFacets[cell] |= 1 << f;
        else openFacets[twin >> 2] &= ~(1 << (twin & 3));
      }
    }
  }
  const collapses = findCollapses(model, vertices);
  for (const [cell, { sharing }] of collapses)
    for (let bit = 1; bit < sharing.length; bit *= 2) if (sharing[bit] === UNSHARED) openFacets[cell] &= ~bit;
  return { vertices, reaches, polytopes, openFacets, inverted, collapses };
}
