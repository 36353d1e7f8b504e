import type { Vector3 } from './origin.js';
import { addScaled } from './pn-vectors.js';
import { findRepresentatives } from './weld.js';

/** A triangle mesh whose coincident vertices have become one. Corner c belongs to triangle floor(c / 3). */
export interface WeldedMesh {
  positions: Float64Array;
  /** [corner]: the first of the input's vertices that lies there. */
  vertices: Uint32Array;
  /** The corners at vertex v are fans[fanStarts[v]] up to fans[fanStarts[v + 1]]. */
  fanStarts: Uint32Array;
  fans: Uint32Array;
}

export function weldMesh(positions: Float64Array, indices: Uint32Array, tolerance: number | undefined): WeldedMesh {
  const representatives = findRepresentatives(positions, tolerance);
  const vertices = indices.map((index) => representatives[index]);
  const fanStarts = new Uint32Array(representatives.length + 1);
  for (const vertex of vertices) fanStarts[vertex + 1]++;
  for (let vertex = 0; vertex < representatives.length; vertex++) fanStarts[vertex + 1] += fanStarts[vertex];
  const next = fanStarts.slice();
  const fans = new Uint32Array(vertices.length);
  vertices.forEach((vertex, corner) => (fans[next[vertex]++] = corner));
  return { positions, vertices, fanStarts, fans };
}

/** The corner `steps` further round the same triangle. */
export function cornerAfter(corner: number, steps: number): number {
  return corner - (corner % 3) + ((corner + steps) % 3);
}

export function vectorAt(values: Float64Array, item: number): Vector3 {
  return [values[3 * item], values[3 * item + 1], values[3 * item + 2]];
}

/** The edge from a corner to the one `steps` after it. */
export function edgeFrom({ positions, vertices }: WeldedMesh, corner: number, steps: number): Vector3 {
  return addScaled(
    vectorAt(positions, vertices[cornerAfter(corner, steps)]),
    -1,
    vectorAt(positions, vertices[corner]),
  );
}
