import { allocate } from '../base/memory.js';
import type { Locations } from '../model/outputs.js';
import type { Cut } from './cut.js';
import type { Subject } from './subject.js';

/** Less than this is the rounding of a coordinate that is zero. */
const NOISE = 1e-15;

function place(affine: Float64Array, own: Float64Array, points: Float32Array, at: number, stride: number): void {
  for (let i = 0; i < own.length; i += 2, at += stride) {
    let rest = 1;
    for (let v = 0; v < stride - 1; v++) {
      const u = affine[v] + own[i] * affine[3 + v] + own[i + 1] * affine[6 + v];
      points[at + v + 1] = u < NOISE ? 0 : u;
      rest -= u;
    }
    points[at] = Math.abs(rest) < NOISE ? 0 : rest;
  }
}

/** Each vertex's patch, and its point there. */
export function findSites(
  { topology, stride }: Subject,
  cuts: readonly (Cut | undefined)[],
  firstVertices: Uint32Array,
): Omit<Locations, 'cellIds'> {
  const patchIds = allocate('the mesh', Uint32Array, firstVertices[cuts.length]);
  const points = allocate('the mesh', Float32Array, stride * patchIds.length);
  for (const { cells, firstCell } of topology.batches) {
    /** By chart: the last cell that had it, whose points serve again for the same cut. */
    const lastCells: number[] = [];
    cells.patchIds.forEach((patchId, i) => {
      const cell = firstCell + i;
      const cut = cuts[cell];
      if (!cut) return;
      patchIds.fill(patchId, firstVertices[cell], firstVertices[cell + 1]);
      const last = lastCells[cells.chartIds[i]];
      const at = stride * firstVertices[cell];
      if (last !== undefined && cuts[last] === cut)
        points.copyWithin(at, stride * firstVertices[last], stride * firstVertices[last + 1]);
      else place(cells.charts[cells.chartIds[i]].affine, cut.points, points, at, stride);
      lastCells[cells.chartIds[i]] = cell;
    });
  }
  return { patchIds, points };
}
