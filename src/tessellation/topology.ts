import { DisjointSets } from '../base/disjoint-sets.js';
import { sidesOf } from '../math/shapes/parts.js';
import type { Model } from '../model/model.js';
import type { Vector3 } from '../model/origin.js';
import { allCellIds } from '../model/topology/blocks.js';
import type { Chart } from '../model/topology/charts.js';
import type { Orientation } from '../model/topology/orientation.js';
import { findSurface, type Surface, type SurfaceBatch } from '../model/topology/surface.js';

/** The bits of `Topology.flags`; shaders/tessellation/common.wgsl gets them from the generator. */
export const Flag = {
  /** Four bits, one a side. */
  COLLAPSED: 1,
  /** Four bits: a side within an element, such as the diagonal of a quad that was read as two triangles. */
  HIDDEN: 16,
  CURVE: 256,
  QUAD: 512,
  /** A curve on an edge of the surface, which has no vertices of its own. */
  ATTACHED: 1024,
  /** The inner rates are the sides'. A triangle's sides share one, and a quad's opposite sides do. */
  REGULAR: 2048,
  /** Facing against its patch. */
  TURNED: 4096,
  /** Two bits: 1 + the short side of a thin triangle, which only a pattern needs to tie to the other two. */
  SHORT_SIDE: 8192,
} as const;

export const sideCount = (flags: number): number => (flags & Flag.CURVE ? 1 : flags & Flag.QUAD ? 4 : 3);

/** -1 unless the cell is a thin triangle. */
export const shortSideOf = (flags: number): number => (Math.floor(flags / Flag.SHORT_SIDE) & 3) - 1;

/** A surface, with what the choice of rates must respect. Side s of cell c is number 4 c + s, whatever its shape. */
export interface Topology {
  origin: Vector3;
  batches: SurfaceBatch[];
  /** [cell] */
  flags: Uint16Array;
  /** [side]: the side that stands for its edge, and 1 where it runs against that one. */
  edges: Uint32Array;
  reversed: Uint8Array;
  /** [side]: the vertex at its start. A curve's end is the start of its side 1. */
  corners: Uint32Array;
  vertexCount: number;
  /** [side]: the sides with one number here get one rate. */
  groups: Uint32Array;
  /** By patch of the model. */
  cellIds: Uint32Array | Float64Array;
}

/** [side]: one number for the sides of an edge, and for those that a regular cell ties. */
export function groupSides(edges: Uint32Array, flags: Uint16Array, forPatterns: boolean): Uint32Array {
  if (!flags.some((own) => own & Flag.REGULAR)) return edges;
  const groups = new DisjointSets(edges.length);
  for (let side = 0; side < edges.length; side++) {
    const own = flags[side >> 2];
    if (edges[side] !== side) groups.join(side, edges[side]);
    if (!(own & Flag.REGULAR) || (side & 3) > 1) continue;
    const short = forPatterns ? -1 : shortSideOf(own);
    if (short < 0) groups.join(side, side + (own & Flag.QUAD ? 2 : 1));
    else groups.join((side & ~3) + ((short + 1) % 3), (side & ~3) + ((short + 2) % 3));
  }
  return edges.map((_, side) => groups.rootOf(side));
}

/** A cell's shortest side if it is under half of what some side bulges by, as in a boundary layer; otherwise -1. */
function findThinSide(points: Float64Array, first: number, sides: readonly { ranks: readonly number[] }[]): number {
  let shortest = Infinity;
  let found = -1;
  let bulge = 0;
  for (let side = 0; side < sides.length; side++) {
    const { ranks } = sides[side];
    const from = 3 * (first + ranks[0]);
    const middle = 3 * (first + ranks[ranks.length >> 1]);
    const to = 3 * (first + ranks[ranks.length - 1]);
    let chord = 0;
    let reach = 0;
    let along = 0;
    for (let axis = 0; axis < 3; axis++) {
      const ahead = points[to + axis] - points[from + axis];
      const aside = points[middle + axis] - points[from + axis];
      chord += ahead * ahead;
      reach += aside * aside;
      along += ahead * aside;
    }
    if (chord === 0) continue;
    if (chord < shortest) found = side;
    shortest = Math.min(shortest, chord);
    bulge = Math.max(bulge, (reach - (along * along) / chord) / 4);
  }
  return 4 * shortest < bulge ? found : -1;
}

/** A fan would be all slivers beside a pole, and would turn over in a thin cell, so those cells are regular. */
function markRegular({ batches, flags, corners, vertexCount }: Omit<Topology, 'groups'>): void {
  const poles = new Uint8Array(vertexCount);
  for (let side = 0; side < corners.length; side++) {
    if (flags[side >> 2] & (Flag.COLLAPSED << (side & 3))) poles[corners[side]] = 1;
  }
  for (const { cells, shapes, firstCell } of batches) {
    const sides = sidesOf(cells.shape);
    for (let i = 0, cell = firstCell; sides.length > 1 && i < shapes.count; i++, cell++) {
      const atPole = poles[corners[4 * cell]] | poles[corners[4 * cell + 1]] | poles[corners[4 * cell + 2]];
      const thinSide = findThinSide(shapes.coefficients, i * cells.shape.size, sides);
      if (thinSide >= 0 || (atPole && sides.length === 3)) flags[cell] |= Flag.REGULAR;
      if (!atPole && sides.length === 3) flags[cell] |= (thinSide + 1) * Flag.SHORT_SIDE;
    }
  }
}

function findFlags({ batches, sides, turned }: Surface, cellIds: Topology['cellIds']): Uint16Array {
  const flags = new Uint16Array(turned.length);
  const patchIds = new Uint32Array(turned.length);
  const charts: Chart[] = [];
  const onSurface = new Uint8Array(sides.edges.length);
  for (const { cells, firstCell } of batches) {
    patchIds.set(cells.patchIds, firstCell);
    for (const id of cells.chartIds) charts.push(cells.charts[id]);
  }
  const faceOf = ({ part }: Chart): string => part.corners.toSorted().join();
  const inOneElement = (cell: number, other: number): boolean =>
    patchIds[cell] === patchIds[other]
      ? cell !== other && Boolean(charts[cell].cut) && faceOf(charts[cell]) === faceOf(charts[other])
      : cellIds[patchIds[cell]] === cellIds[patchIds[other]];
  // The curves come first, and so are met last.
  for (const { cells, shapes, firstCell, firstSide } of batches.toReversed()) {
    const count = sidesOf(cells.shape).length;
    for (let cell = firstCell, side = firstSide; cell < firstCell + shapes.count; cell++) {
      flags[cell] = turned[cell] * Flag.TURNED + (count === 4 ? Flag.QUAD : 0);
      for (let s = 0; s < count; s++, side++) {
        const twin = sides.twins[side];
        if (count === 1) flags[cell] |= Flag.CURVE | (onSurface[sides.edges[side]] * Flag.ATTACHED);
        else onSurface[sides.edges[side]] = 1;
        if (count > 1 && sides.collapsed[side]) flags[cell] |= Flag.COLLAPSED << s;
        if (twin >= 0 && inOneElement(cell, sides.cells[twin])) flags[cell] |= Flag.HIDDEN << s;
      }
    }
  }
  return flags;
}

export function findTopology(model: Model, orientation: Orientation): Topology {
  const surface = findSurface(model, true, orientation);
  const { origin, batches, sides, vertexCount } = surface;
  const cellIds = allCellIds(model);
  const flags = findFlags(surface, cellIds);
  const edges = new Uint32Array(4 * flags.length).map((_, side) => side);
  const [reversed, corners] = [new Uint8Array(edges.length), new Uint32Array(edges.length)];
  const places = new Uint32Array(sides.cells.length);
  for (let side = 0; side < places.length; side++) {
    const cell = sides.cells[side];
    const own = (places[side] = side > 0 && sides.cells[side - 1] === cell ? places[side - 1] + 1 : 4 * cell);
    edges[own] = places[sides.edges[side]];
    reversed[own] = sides.reversed[side];
    corners[own] = sides.starts[side];
    if (flags[cell] & Flag.CURVE) corners[own + 1] = sides.ends[side];
  }
  const topology = { origin, batches, flags, edges, reversed, corners, vertexCount, cellIds };
  markRegular(topology);
  return { ...topology, groups: groupSides(edges, flags, true) };
}
