import type { RunOptions } from '../base/progress.js';

export interface ProbeOptions extends RunOptions {
  /** The fields to evaluate; all by default. */
  fields?: readonly string[];
  /** Asks for the fields' Cartesian gradients. */
  gradients?: boolean;
  /** In model units: a point in no cell, but about this near one, takes that cell's extrapolation. For sensors on a wall. */
  tolerance?: number;
}

/** The floats are f64 on the CPU and f32 on the GPU. For a point that is not found they are NaN, and the ids are -1. */
export interface Probed {
  found: Uint8Array;
  /** The patch, counted through the model's blocks in order. */
  patchIds: Int32Array;
  /** Its cell in the file. */
  cellIds: Float64Array;
  /** [point][barycentric coordinate] in that patch. */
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
  /** Records one compute pass, and submits nothing. */
  encode(encoder: GPUCommandEncoder): void;
  /** What `probe` returns for the points. */
  read(options?: RunOptions): Promise<Probed>;
  destroy(): void;
}
