import type { Vector3 } from './origin.js';

/** Points with their attributes: what the jobs give and the writers take. */
export interface PointSet {
  /** [point][xyz]. True positions are `origin + positions`. */
  positions: Float32Array | Float64Array;
  /** [point][xyz], of unit length. */
  normals?: Float32Array | Float64Array;
  /** By name, [point][component]. */
  fields: Record<string, Float32Array | Float64Array>;
  origin: Vector3;
}

/** An indexed triangle mesh. */
export interface TriangleMesh extends PointSet {
  positions: Float32Array;
  normals: Float32Array;
  fields: Record<string, Float32Array>;
  /** [triangle][corner], anticlockwise seen from the side that the normals point to. */
  indices: Uint32Array;
  /** [segment][end]: the model's curves, as pairs of vertices. */
  lines?: Uint32Array;
}
