import type { RunOptions } from '../base/progress.js';
import type { Vector3 } from '../model/origin.js';
import type { Locations, PointSet } from '../model/outputs.js';

/** Which points of the endless stream to make. Point number i depends on the seed and on i alone. */
export interface SampleRange {
  /** 0 by default. */
  seed?: number;
  /** The number of the first point; 0 by default. */
  start?: number;
}

export interface SamplingOptions extends SampleRange, RunOptions {
  count: number;
  /** The model's highest by default. 2 takes its surfaces and the outside of its volumes. */
  dimension?: number;
  /** 'uniform', the default, is by true length, area or volume. 'parametric' is by cell, and then by the parameters. */
  distribution?: 'uniform' | 'parametric';
  /** 'random' by default. */
  sequence?: 'random' | 'low-discrepancy';
}

export interface SampleOptions extends SamplingOptions {
  /** The fields to evaluate; all by default. */
  fields?: readonly string[];
  /** On by default for surfaces, which alone have them. */
  normals?: boolean;
  /** Asks for the patch, the cell and the barycentric coordinates of each point. */
  locations?: boolean;
}

export interface SampleChunk extends PointSet, Partial<Locations> {
  /** The number of the chunk's first point. */
  start: number;
  positions: Float32Array;
  normals?: Float32Array;
  fields: Record<string, Float32Array>;
}

/** Points that stay on the GPU. `buffers` and `encode` need it. */
export interface SamplingJob {
  readonly origin: Vector3;
  /** Laid out as a tessellation's are, with the usages STORAGE, VERTEX and COPY_SRC. */
  readonly buffers: { positions: GPUBuffer; normals?: GPUBuffer; sites: GPUBuffer; fields: Record<string, GPUBuffer> };
  /** Picks other points, for command buffers submitted from now on. What is left out stays as it was. */
  update(range: SampleRange): void;
  /** Records one compute pass, and submits nothing. */
  encode(encoder: GPUCommandEncoder): void;
  /** The same points, on the host. */
  read(): Promise<SampleChunk>;
  destroy(): void;
}

export interface ReduceOptions extends Omit<SamplingOptions, 'distribution'> {
  field: string;
}

/** Estimates from the sampled points, with an entry for each component. */
export interface FieldSummary {
  min: number[];
  max: number[];
  mean: number[];
  /** The mean times `measure`. */
  integral: number[];
  /** The length, area or volume sampled, by quadrature. */
  measure: number;
}
