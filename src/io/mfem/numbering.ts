/*
 * MFEM lists the values that cells share in four runs: vertices, edges, faces, and the insides of cells. An edge runs
 * from its lower vertex to its higher, and a face lies as in the first cell that has it. A cell's values lie on a lattice,
 * where a place is linear in the steps taken, so no table of orientations is needed.
 */
import type { Shape } from '../../math/shapes/shape.js';
import { invalidFile } from '../file-error.js';
import type { Cells, Geometry } from './cells.js';
import type { Topology } from './topology.js';

/** [coefficient][axis]: how many steps from corner 0 it lies. */
export const stepsToCoefficients = ({ indices }: Shape): number[][] =>
  indices.map((index) => index.flatMap((own) => own.slice(1)));

/** The points of a cell, as places in the box around it, whose last axis runs fastest. */
export class Lattice {
  /** The number of places in the box. */
  readonly size: number;
  /** The place of each of the shape's corners, and of each of MFEM's vertices. */
  readonly corners: readonly number[];
  readonly vertices: readonly number[];
  /** [vertex][vertex]: the steps along the edge between them. */
  readonly spans: readonly (readonly number[])[];
  /** The places inside the cell, in MFEM's order: the first axis runs fastest. */
  readonly inner: number[] = [];

  constructor(
    geometry: Geometry,
    /** Along each axis. */
    private readonly steps: readonly number[],
  ) {
    this.size = steps.reduce((size, count) => size * (count + 1), 1);
    const corners = stepsToCoefficients(geometry.shape).map((unit) => unit.map((x, axis) => x * steps[axis]));
    const points = Array.from({ length: geometry.vertexCount }, (_, v) => corners[geometry.corners.indexOf(v)]);
    this.corners = corners.map((point) => this.placeOf(point));
    this.vertices = points.map((point) => this.placeOf(point));
    this.spans = points.map((a) => points.map((b) => Math.max(...a.map((x, axis) => Math.abs(x - b[axis])))));
    const simplexAxes = geometry.shape.factors[0].dimension;
    const point = steps.map(() => 0);
    const visit = (axis: number, room: number): void => {
      if (axis < 0) return void this.inner.push(this.placeOf(point));
      for (let x = 1; x < (axis < simplexAxes ? room : steps[axis]); x++) {
        point[axis] = x;
        visit(axis - 1, axis < simplexAxes ? room - x : room);
      }
    };
    visit(steps.length - 1, steps[0]);
  }

  placeOf(point: readonly number[]): number {
    return point.reduce((place, x, axis) => place * (this.steps[axis] + 1) + x, 0);
  }
}

/** Where the values of a continuous function are in its file. */
export class Numbering {
  /** The number of entries. */
  readonly size: number;
  /** The first entry of each edge, then of each face, then of each cell. */
  private readonly firsts: Float64Array;

  /** `topology` may be left out if no lattice has more than one step. `name` is the mesh's. */
  constructor(
    private readonly cells: Cells,
    private readonly topology: Topology | undefined,
    private readonly latticeOf: (cell: number) => Lattice,
    name: string,
  ) {
    const { edgeCount = 0, faceCount = 0 } = topology ?? {};
    const sizes = new Float64Array(edgeCount + faceCount + cells.geometries.length).fill(-1);
    cells.geometries.forEach(({ edges, faces }, cell) => {
      const { spans, inner } = latticeOf(cell);
      sizes[edgeCount + faceCount + cell] = inner.length;
      if (!topology) return;
      let at = topology.starts[cell];
      for (const [a, b] of edges) {
        const edge = topology.parts[at++];
        if (sizes[edge] >= 0 && sizes[edge] !== spans[a][b] - 1) {
          throw invalidFile(name, 'it and a neighbour have different numbers of points on an edge', `element ${cell}`);
        }
        sizes[edge] = spans[a][b] - 1;
      }
      for (const face of faces) {
        const [m, n] = [spans[face[0]][face[1]], spans[face[1]][face[2]]];
        sizes[edgeCount + topology.parts[at++]] = face.length === 3 ? ((m - 1) * (m - 2)) / 2 : (m - 1) * (n - 1);
      }
    });
    if (sizes.includes(-1)) throw invalidFile(name, `edge ${sizes.indexOf(-1)} of the list belongs to no element`);
    let total = cells.vertexCount;
    this.firsts = sizes.map((size) => (total += size) - size);
    this.size = total;
  }

  /** Writes the entry of each of a cell's points to its place in `box`. */
  fill(cell: number, box: Uint32Array): void {
    const { cells, topology, firsts } = this;
    const { corners, edges, faces } = cells.geometries[cell];
    const lattice = this.latticeOf(cell);
    const { vertices: places, spans, inner } = lattice;
    const start = cells.starts[cell];
    for (let i = 0; i < corners.length; i++) box[lattice.corners[i]] = cells.vertices[start + corners[i]];
    if (!topology) return;
    const { parts, frames, edgeCount, faceCount } = topology;
    let at = topology.starts[cell];
    for (const edge of edges) {
      const isRising = cells.vertices[start + edge[0]] < cells.vertices[start + edge[1]];
      const [a, b] = [edge[isRising ? 0 : 1], edge[isRising ? 1 : 0]];
      const step = (places[b] - places[a]) / spans[a][b];
      for (let i = 1, entry = firsts[parts[at++]]; i < spans[a][b]; i++) box[places[a] + i * step] = entry++;
    }
    for (const face of faces) {
      const [a, b, last] = [frames[at] & 7, (frames[at] >> 3) & 7, frames[at] >> 6];
      const [m, n] = [spans[a][b], spans[a][last]];
      const [along, across] = [(places[b] - places[a]) / m, (places[last] - places[a]) / n];
      for (let j = 1, entry = firsts[edgeCount + parts[at++]]; j < n; j++) {
        for (let i = 1; i < (face.length === 3 ? m - j : m); i++) box[places[a] + i * along + j * across] = entry++;
      }
    }
    for (let i = 0; i < inner.length; i++) box[inner[i]] = firsts[edgeCount + faceCount + cell] + i;
  }
}
