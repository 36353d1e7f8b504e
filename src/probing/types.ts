import type { RunOptions } from '../base/progress.js';
import type { Model } from '../model/model.js';
import type { Vector3 } from '../model/origin.js';

export interface ProbeOptions extends RunOptions {
  /** The fields to evaluate; all by default. */
  fields?: readonly string[];
  /** Asks for the fields' Cartesian gradients. */
  gradients?: boolean;
  /**
   * In model units: a point in no cell, but this near one, takes the nearest. A solid or a plane mesh is extrapolated to
   * it; a curved surface or a curve gives its closest point.
   */
  tolerance?: number;
}

/** The floats are f64 on the CPU and f32 on the GPU. For a point that is not found they are NaN, and the ids are -1. */
export interface Probed {
  found: Uint8Array;
  /** The patch, counted through the model's blocks in order. */
  patchIds: Int32Array;
  /** Its cell in the file. */
  cellIds: Float64Array;
  /** [point][u0, u1, ..] in that patch: one more than the model's highest dimension, padded with zeros. */
  points: Float32Array | Float64Array;
  /** By name, [point][component]. */
  fields: Record<string, Float32Array | Float64Array>;
  /** By name, [point][xyz][component]. NaN where the cell is singular. */
  gradients?: Record<string, Float32Array | Float64Array>;
}

/** Many probes of one model. `buffers` and `encode` need the GPU. */
export interface ProbeJob {
  /**
   * Laid out like `fields` and `gradients`, and as a tessellation's `sites`, where the patch id 0xffffffff is not found.
   * An `update` with more points than before replaces them.
   */
  readonly buffers: { sites: GPUBuffer; fields: Record<string, GPUBuffer>; gradients?: Record<string, GPUBuffer> };
  /** Other points, any number of them. */
  update(xyz: ArrayLike<number>): void;
  /** Takes the fields from another model of the same mesh, such as the next time step. Their degrees must stay. */
  updateFields(model: Model): void;
  /** Records one compute pass, and submits nothing. */
  encode(encoder: GPUCommandEncoder): void;
  /** What `probe` returns for the points. */
  read(options?: RunOptions): Promise<Probed>;
  destroy(): void;
}

export interface HitsOptions extends RunOptions {
  /** The fields to evaluate; all by default. */
  fields?: readonly string[];
  /** In model units: nothing further off is found. */
  maxDistance?: number;
}

export interface ClosestPointsOptions extends HitsOptions {
  /** Makes the distances negative inside. The surface must be closed, and curves are left out. */
  signed?: boolean;
}

/** Each is [ray][xyz]. A direction may have any length but zero. */
export interface Rays {
  origins: ArrayLike<number>;
  directions: ArrayLike<number>;
}

/** The points of a model that queries come to. */
export interface Hits extends Omit<Probed, 'gradients'> {
  /** In model units. */
  distances: Float64Array;
  /** [query][xyz]: true coordinates. */
  positions: Float64Array;
  /** [query][xyz], of unit length, facing as a tessellation's do. On a curve it points to the query, or is zero. */
  normals: Float32Array | Float64Array;
}

/** Many closest points or rays on one model. `buffers` and `encode` need the GPU. */
export interface HitsJob<Input> {
  /** True positions are `origin + buffers.positions`. */
  readonly origin: Vector3;
  /** In f32, laid out like the members of `Hits`, with `sites` as a probe has them. An `update` with more queries replaces them. */
  readonly buffers: {
    distances: GPUBuffer;
    positions: GPUBuffer;
    normals: GPUBuffer;
    sites: GPUBuffer;
    fields: Record<string, GPUBuffer>;
  };
  /** Other points or rays, any number of them. */
  update(queries: Input): void;
  /** Takes the fields from another model of the same mesh, such as the next time step. Their degrees must stay. */
  updateFields(model: Model): void;
  /** Records one compute pass, and submits nothing. */
  encode(encoder: GPUCommandEncoder): void;
  read(options?: RunOptions): Promise<Hits>;
  destroy(): void;
}
