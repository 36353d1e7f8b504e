import { basisAt } from '../../math/shapes/basis.js';
import { sideVertices, type Face } from './face.js';
import type { FaceLinks } from './face-links.js';
import { incidence } from './incidence.js';
import { Projection } from './projection.js';
import type { Vertices } from './vertices.js';

type Place = readonly number[];
type Entry = [slot: number, face: Face];

/** Of a face's area: what the finer faces may miss it by, from the rounding of their nodes. */
const AREA_SLACK = 2 ** -8;

/** Twice the signed area of a face whose vertices lie at these places. */
function areaOf(face: Face, places: Map<number, Place | undefined>): number {
  return sideVertices(face).reduce((sum, ends) => {
    const [from, to] = ends.map((vertex) => places.get(vertex) as Place);
    return sum + from[0] * to[1] - from[1] * to[0];
  }, 0);
}

const UNIT_SQUARE = [
  [0, 0],
  [1, 0],
  [1, 1],
  [0, 1],
];

class Cover {
  private readonly facesAt: Map<number, Entry[]>;

  constructor(
    private readonly links: FaceLinks,
    outer: Map<number, Face>,
    private readonly vertices: Vertices,
  ) {
    this.facesAt = incidence(outer, ([, face]) => face.vertices);
  }

  private projectionOf([slot, { patchId, chart }]: Entry): Projection {
    const { block, first } = this.links.blockAt(slot);
    return new Projection(block.geometry, (patchId - first) * chart.patch.size, chart.part, this.vertices.tolerance);
  }

  /** The finer faces that lie against a face and cover the whole of it, or none. */
  find(entry: Entry): number[] {
    const coarse = entry[1];
    const { positions } = this.vertices;
    const projection = this.projectionOf(entry);
    const mayLieOn = ([, { patchId, vertices }]: Entry): boolean =>
      patchId !== coarse.patchId && vertices.every((vertex) => projection.mayHold(positions, vertex));
    if (!coarse.vertices.every((vertex) => this.facesAt.get(vertex)?.some(mayLieOn))) return [];

    // Areas are measured in a polygon with one corner for each vertex, which a collapsed side would distort otherwise.
    const outline = [...new Set(sideVertices(coarse).map(([from]) => from))];
    const places = new Map<number, Place | undefined>(outline.map((vertex, i) => [vertex, UNIT_SQUARE[i]]));
    const { linear } = coarse.chart.shape;
    const placeOf = (vertex: number): Place | undefined => {
      if (places.has(vertex)) return places.get(vertex);
      const found = projection.locate(positions, vertex);
      const shares = found && basisAt(linear, [1 - found[0] - found[1], ...found]);
      const along = (axis: number): number =>
        coarse.vertices.reduce((sum, corner, i) => sum + (shares?.[i] ?? 0) * (places.get(corner) as Place)[axis], 0);
      return places.set(vertex, shares && [along(0), along(1)]).get(vertex);
    };

    const [seen, reached] = [new Set<number>(), new Set([outline[0]])];
    const fine: number[] = [];
    let left = 1;
    for (const vertex of reached) {
      for (const other of this.facesAt.get(vertex) ?? []) {
        const [slot, face] = other;
        if (seen.has(slot) || !mayLieOn(other) || !face.vertices.every(placeOf)) continue;
        seen.add(slot);
        const share = -areaOf(face, places) / areaOf(coarse, places);
        if (!(share > 0 && share < 1 - AREA_SLACK) || !projection.holds(this.projectionOf(other))) continue;
        fine.push(slot);
        left -= share;
        for (const corner of face.vertices) reached.add(corner);
      }
    }
    return Math.abs(left) <= Math.max(AREA_SLACK, projection.offShare) && outline.every((vertex) => reached.has(vertex))
      ? fine
      : [];
  }
}

/** Of the faces that match no other, those inside the model: each that finer ones cover, and those finer ones. */
export function findHangingFaces(links: FaceLinks, outer: Map<number, Face>, vertices: Vertices): number[] {
  const cover = new Cover(links, outer, vertices);
  return [...outer].flatMap((entry) => {
    const fine = cover.find(entry);
    return fine.length > 0 ? [entry[0], ...fine] : [];
  });
}
