import { allocate } from '../../base/memory.js';
import type { Cut } from '../cut.js';

const SHARED_VERTICES = 2 ** 14;

export const nextOf = (edge: number): number => (edge % 3 === 2 ? edge - 2 : edge + 1);
export const previousOf = (edge: number): number => (edge % 3 === 0 ? edge + 2 : edge - 1);

/** The array, or a longer one that starts with its values. */
export function grown<Values extends Float64Array | Int32Array>(values: Values, length: number): Values {
  if (length <= values.length) return values;
  const larger = allocate('the mesh', values.constructor as Float64ArrayConstructor, Math.ceil(1.25 * length));
  larger.set(values);
  return larger as Values;
}

/**
 * The triangulation of one cell's reference shape, while it is worked on. Edge 3 t + i of triangle t runs from its
 * corner i to the next. The first vertices are the boundary's, in order.
 */
export class Sheet {
  /** [vertex][u1, u2] */
  points = new Float64Array(256);
  /** [edge]: the vertex at its start. */
  corners = new Int32Array(1024);
  /** [edge]: the same edge in the triangle beyond it, or -1. */
  twins = new Int32Array(1024);
  /** [triangle]: for the caller's use. */
  errors = new Float64Array(512);
  boundary = 0;
  vertices = 0;
  edges = 0;
  /** The arrays that small cuts share, as each array of its own would cost more than its cut. */
  private store = { points: new Float64Array(0), triangles: new Uint32Array(0), usedPoints: 0, usedCorners: 0 };

  constructor(readonly isQuad: boolean) {}

  /** Makes room for this many more vertices, and for the triangles that there can then be. */
  reserve(more: number): void {
    const vertices = this.vertices + more;
    this.points = grown(this.points, 2 * vertices);
    this.corners = grown(this.corners, 6 * vertices);
    this.twins = grown(this.twins, 6 * vertices);
    this.errors = grown(this.errors, 2 * vertices);
  }

  addVertex(u: number, v: number): number {
    this.points[2 * this.vertices] = u;
    this.points[2 * this.vertices + 1] = v;
    return this.vertices++;
  }

  /** Returns its first edge. It has no neighbours yet. */
  addTriangle(a: number, b: number, c: number): number {
    const { corners, twins, edges } = this;
    corners[edges] = a;
    corners[edges + 1] = b;
    corners[edges + 2] = c;
    twins[edges] = twins[edges + 1] = twins[edges + 2] = -1;
    this.edges += 3;
    return edges;
  }

  link(edge: number, twin: number): void {
    this.twins[edge] = twin;
    if (twin >= 0) this.twins[twin] = edge;
  }

  /** Whether three vertices go round anticlockwise, by more than rounding. */
  turnsLeft(a: number, b: number, c: number): boolean {
    const { points } = this;
    const left = (points[2 * b] - points[2 * a]) * (points[2 * c + 1] - points[2 * a + 1]);
    const right = (points[2 * b + 1] - points[2 * a + 1]) * (points[2 * c] - points[2 * a]);
    return left - right > 1e-15 + 1e-6 * (Math.abs(left) + Math.abs(right));
  }

  /** Cuts the triangles on either side of an edge in two, at a vertex on it. */
  split(edge: number, vertex: number): void {
    const twin = this.twins[edge];
    const rest = this.splitOne(edge, vertex);
    if (twin < 0) return;
    this.link(edge, this.splitOne(twin, vertex));
    this.link(twin, rest);
  }

  /** Swaps an inner edge for the other diagonal of its two triangles. */
  flip(edge: number): void {
    const { corners, twins } = this;
    const twin = twins[edge];
    const before = previousOf(edge);
    const twinsBefore = previousOf(twin);
    const beyond = twins[before];
    corners[edge] = corners[twinsBefore];
    corners[twin] = corners[before];
    this.link(edge, twins[twinsBefore]);
    this.link(twin, beyond);
    this.link(before, twinsBefore);
  }

  toCut(): Cut {
    const { vertices, edges } = this;
    if (this.store.usedPoints + 2 * vertices > this.store.points.length) {
      const room = Math.max(vertices, Math.min(this.store.points.length, SHARED_VERTICES));
      const [points, triangles] = [
        allocate('the mesh', Float64Array, 2 * room),
        allocate('the mesh', Uint32Array, 6 * room),
      ];
      this.store = { points, triangles, usedPoints: 0, usedCorners: 0 };
    }
    const { store } = this;
    const points = store.points.subarray(store.usedPoints, (store.usedPoints += 2 * vertices));
    const triangles = store.triangles.subarray(store.usedCorners, (store.usedCorners += edges));
    for (let i = 0; i < points.length; i++) points[i] = this.points[i];
    for (let i = 0; i < edges; i++) triangles[i] = this.corners[i];
    return { points, triangles };
  }

  /** The edge now ends at the vertex. Returns the rest of it. */
  private splitOne(edge: number, vertex: number): number {
    const next = nextOf(edge);
    const rest = this.addTriangle(vertex, this.corners[next], this.corners[previousOf(edge)]);
    this.corners[next] = vertex;
    this.link(rest + 1, this.twins[next]);
    this.link(rest + 2, next);
    return rest;
  }
}
