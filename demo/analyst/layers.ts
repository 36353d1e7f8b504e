import type { LevelSet } from 'bernstein-gpu';
import type { Layer } from '../common/drawing.js';
import type { Point } from '../common/space.js';

export const emptyLayer = (origin: Point): Layer => ({
  origin,
  positions: new Float32Array(),
  normals: new Float32Array(),
  sites: new Float32Array(),
  indices: new Uint32Array(),
  edges: new Uint32Array(),
  lines: new Uint32Array(),
});

/** u1, u2 and u3, then the bits of the patch id. */
export function toSites(patchIds: ArrayLike<number>, points: ArrayLike<number>): Float32Array {
  const sites = new Float32Array(4 * patchIds.length);
  const [ids, stride] = [new Uint32Array(sites.buffer), points.length / patchIds.length];
  for (let vertex = 0; vertex < patchIds.length; vertex++) {
    for (let axis = 1; axis < stride; axis++) sites[4 * vertex + axis - 1] = points[stride * vertex + axis];
    ids[4 * vertex + 3] = patchIds[vertex];
  }
  return sites;
}

/** The sides that one triangle alone has. Cells share no vertex, so these are where they meet. */
function bordersOf(indices: Uint32Array, vertices: number): Uint32Array {
  const keys = new Float64Array(indices.length).map((_, at) => {
    const [a, b] = [indices[at], indices[at % 3 === 2 ? at - 2 : at + 1]];
    return Math.min(a, b) * vertices + Math.max(a, b);
  });
  const single = keys.sort().filter((key, at) => key !== keys[at - 1] && key !== keys[at + 1]);
  return new Uint32Array(2 * single.length).map((_, at) =>
    at % 2 ? single[at >> 1] % vertices : single[at >> 1] / vertices,
  );
}

/** Leaves the mesh its positions and triangles, to be picked from. */
export function toLayer({
  origin,
  positions,
  normals,
  indices,
  lines,
  patchIds = new Uint32Array(),
  points = new Float32Array(),
}: LevelSet): Layer {
  const [sites, edges] = [toSites(patchIds, points), bordersOf(indices, patchIds.length)];
  return { origin, positions: positions.slice(), normals, sites, indices: indices.slice(), edges, lines };
}
