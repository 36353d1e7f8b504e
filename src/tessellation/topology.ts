import { allCellIds } from '../model/cells.js';
import { nextSide } from '../model/edges.js';
import { CURVE } from '../model/faces.js';
import type { Model } from '../model/model.js';
import { findSurface, findTwins, type Surface } from '../model/surface.js';

/** The bits of `Topology.flags`; shaders/tessellation/common.wgsl gets them from the generator. */
export const Flag = {
  /** Three bits, one a side. */
  COLLAPSED: 1,
  /** Three bits: the diagonal of a quad, which is no element edge. */
  DIAGONAL: 8,
  CURVE: 64,
  /** A curve on an edge of the surface, which has no vertices of its own. */
  ATTACHED: 128,
  /** The inner rate is the sides', which share one. */
  REGULAR: 256,
} as const;

/** A surface, with what the choice of rates must respect. */
export interface Topology extends Surface {
  flags: Uint16Array;
  /** [side]: the sides with one number here get one rate. */
  groups: Uint32Array;
  /** By patch of the model. */
  cellIds: Uint32Array | Float64Array;
}

/** A fan beside a pole would be all slivers, so each cell that touches one has a single rate, as has a curve. */
function groupSides({ sides, vertexCount }: Surface, flags: Uint16Array): Uint32Array {
  const groups = sides.edges.slice();
  const rootOf = (side: number): number => {
    while (groups[side] !== side) side = groups[side] = groups[groups[side]];
    return side;
  };
  const poles = new Uint8Array(vertexCount);
  sides.collapsed.forEach((collapsed, side) => (poles[sides.starts[side]] |= collapsed));
  flags.forEach((own, cell) => {
    const first = 3 * cell;
    if (!(
      own & Flag.CURVE || poles[sides.starts[first]] | poles[sides.starts[first + 1]] | poles[sides.starts[first + 2]]
    ))
      return;
    flags[cell] |= Flag.REGULAR;
    for (let side = first; side < first + 2; side++) groups[rootOf(nextSide(side))] = rootOf(side);
  });
  return sides.edges.map((_, side) => rootOf(side));
}

export function findTopology(model: Model): Topology {
  const surface = findSurface(model, true);
  const { cells, sides } = surface;
  const cellIds = allCellIds(model);
  const twins = findTwins(cells, sides);
  const onSurface = new Uint8Array(sides.edges.length);
  sides.edges.forEach((edge, side) => (onSurface[edge] |= Number(cells.corners[Math.floor(side / 3)] !== CURVE)));
  const flags = Uint16Array.from(cells.corners, (corners, cell) => {
    if (corners === CURVE) return Flag.CURVE | (onSurface[sides.edges[3 * cell]] * Flag.ATTACHED);
    let own = 0;
    for (let s = 0; s < 3; s++) {
      const [patch, other] = [cells.patchIds[cell], cells.patchIds[Math.floor(twins[3 * cell + s] / 3)]];
      if (sides.collapsed[3 * cell + s]) own |= Flag.COLLAPSED << s;
      if (other !== undefined && other !== patch && cellIds[other] === cellIds[patch]) own |= Flag.DIAGONAL << s;
    }
    return own;
  });
  return { ...surface, flags, groups: groupSides(surface, flags), cellIds };
}
