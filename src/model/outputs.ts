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

/** Where in a model each point lies. */
export interface Locations {
  /** The patch, counted through the model's blocks in order. */
  patchIds: Uint32Array;
  /** Its cell in the file. */
  cellIds: Uint32Array | Float64Array;
  /** [point][barycentric coordinate] in that patch: one more than the model's highest dimension, padded with zeros. */
  points: Float32Array;
}

/** The same, as the back ends pass it. A patch out of range is nowhere. */
export interface Sites {
  patchIds: Uint32Array;
  points: Float32Array | Float64Array;
}
