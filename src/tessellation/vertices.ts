import { allocate } from '../base/memory.js';
import { vertexAt } from '../model/cells.js';
import { SINGULAR_SHARE, SingularVertices } from './normals.js';
import type { Subject } from './subject.js';
import { Flag } from './topology.js';

/** A mesh's vertex arrays, filled a cell at a time. */
export class Vertices {
  readonly positions: Float32Array;
  readonly normals: Float32Array;
  readonly patchIds: Uint32Array;
  readonly points: Float32Array;
  readonly singular = new SingularVertices();
  private placed: { pattern?: Float64Array; byCorners: Float32Array[] } = { byCorners: [] };

  constructor(
    private readonly subject: Subject,
    count: number,
  ) {
    [this.positions, this.normals, this.points] = [3, 3, subject.stride].map((size) =>
      allocate('the mesh', Float32Array, size * count),
    );
    this.patchIds = allocate('the mesh', Uint32Array, count);
  }

  /** A pattern's points in the coordinates of a patch of which the cell has these corners. */
  private inPatch(pattern: Float64Array, corners: number): Float32Array {
    if (this.placed.pattern !== pattern) this.placed = { pattern, byCorners: [] };
    if (this.placed.byCorners[corners]) return this.placed.byCorners[corners];
    const { stride } = this.subject;
    const points = new Float32Array((pattern.length / 3) * stride);
    for (let at = 0; at < pattern.length; at++)
      points[Math.floor(at / 3) * stride + vertexAt(corners, at % 3)] += pattern[at];
    return (this.placed.byCorners[corners] = points);
  }

  /** Stores one cell's vertices from `first` on, given its positions and tangents at the pattern's points. */
  store(cell: number, first: number, pattern: Float64Array, positions: Float64Array, tangents: Float64Array): void {
    const { normals, points, singular } = this;
    const { topology, survey, stride } = this.subject;
    const count = pattern.length / 3;
    this.positions.set(positions, 3 * first);
    this.patchIds.fill(topology.cells.patchIds[cell], first, first + count);
    points.set(this.inPatch(pattern, topology.cells.corners[cell]), first * stride);
    const least =
      survey.areas[cell] > 0 && !(topology.flags[cell] & Flag.CURVE) ? SINGULAR_SHARE * survey.areas[cell] : Infinity;
    for (let i = 0, t = 0, to = 3 * first; i < count; i++, t += 6, to += 3) {
      const x = tangents[t + 1] * tangents[t + 5] - tangents[t + 2] * tangents[t + 4];
      const y = tangents[t + 2] * tangents[t + 3] - tangents[t] * tangents[t + 5];
      const z = tangents[t] * tangents[t + 4] - tangents[t + 1] * tangents[t + 3];
      const length = Math.sqrt(x * x + y * y + z * z);
      if (length > least) {
        const scale = 1 / length;
        normals[to] = x * scale;
        normals[to + 1] = y * scale;
        normals[to + 2] = z * scale;
      } else {
        singular.vertices.push(first + i);
        singular.cells.push(cell);
        singular.points.push(pattern[3 * i], pattern[3 * i + 1], pattern[3 * i + 2]);
      }
    }
  }
}
