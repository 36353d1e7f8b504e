import type { Patches } from '../math/patches.js';
import type { RunOptions } from '../base/progress.js';
import type { Model } from '../model/model.js';
import type { Vector3 } from '../model/origin.js';
import type { Locations, TriangleMesh } from '../model/outputs.js';
import type { Orientation } from '../model/topology/orientation.js';

export interface Camera {
  /** 16 numbers, column by column, from true model coordinates to clip space; either depth range will do. */
  viewProjection: ArrayLike<number>;
  /** The viewport, in pixels. */
  width: number;
  height: number;
}

/** How finely to cut: give one of `level`, `tolerance` and `pixels`, or `fieldTolerance`, or both. */
export interface Refinement {
  /** The segments of every edge. */
  level?: number;
  /** The most that the mesh and the surface may be apart, in model units. */
  tolerance?: number;
  /** The same on the screen of `camera`. */
  pixels?: number;
  camera?: Camera;
  /** With `pixels`: whether to leave out patches outside the view; true by default. */
  cull?: boolean;
  /** With `pixels`: the most segments of an edge, a power of two; 256 by default. A patch at the eye needs no end of them. */
  maxLevel?: number;
  /** By name, the most that a field may differ from its linear interpolation over the mesh; for a vector, in length. */
  fieldTolerance?: Readonly<Record<string, number>>;
}

export interface TessellateOptions extends Refinement, RunOptions {
  /** The fields to evaluate; all by default. */
  fields?: readonly string[];
  /** A finer mesh is coarsened evenly until it fits. */
  maxTriangles?: number;
  /** Which way the triangles and normals face; 'file' by default. */
  orientation?: Orientation;
  /** A field of 3 components to take the normals from, for shading. Where it is missing or zero, the surface's stay. */
  normalField?: string;
}

export interface PrepareTessellationOptions extends TessellateOptions {
  /** How the vertex kernel evaluates; 'horner' by default. */
  algorithm?: 'vs' | 'de-casteljau' | 'horner';
}

/** Whether a mesh is what was asked for. */
export interface Shortfall {
  /** 1, or the factor by which edges are longer than asked, to fit `maxTriangles`. */
  coarsening: number;
  /** Whether `maxLevel` held some patch back. */
  capped: boolean;
}

export interface Tessellation extends TriangleMesh, Locations, Shortfall {
  lines: Uint32Array;
  /** [segment][end]: the edges of the elements. */
  edges: Uint32Array;
}

export interface TessellationStatus extends Shortfall {
  /** As drawn: those along a collapsed edge count, though they are empty. */
  triangles: number;
  vertices: number;
}

/** All have the usages STORAGE and COPY_SRC, and VERTEX, INDEX or INDIRECT as they need. */
export interface TessellationBuffers {
  /** float32x3, tightly packed. */
  positions: GPUBuffer;
  normals: GPUBuffer;
  /** 16 bytes a vertex: u1, u2 and u3 as float32x3, then the patch id as uint32. */
  sites: GPUBuffer;
  fields: Record<string, GPUBuffer>;
  /** uint32 triangles. */
  indices: GPUBuffer;
  /** uint32 segments of the element edges and the curves. */
  edges: GPUBuffer;
  /** The arguments of drawIndexedIndirect: for `indices` at byte 0, and for `edges` at byte 20. */
  indirect: GPUBuffer;
}

/** A tessellation for frame loops. `buffers`, `encode` and `status` need the GPU. */
export interface TessellationJob {
  readonly origin: Vector3;
  readonly buffers: TessellationBuffers;
  /** Takes effect for command buffers submitted from now on. */
  refine(refinement: Refinement): void;
  /**
   * New control points, joined as before: a model of the same shape, or a STORAGE buffer with the f32 xyz of every
   * block's control points less `origin`, which is then read at each `encode`.
   */
  update(source: Model | Patches | GPUBuffer): void;
  /** Records the whole tessellation, and submits nothing. */
  encode(encoder: GPUCommandEncoder): void;
  /** Reads back a few numbers about the last frame submitted. */
  status(): Promise<TessellationStatus>;
  /** Runs the job and reads the mesh back. */
  read(): Promise<Tessellation>;
  destroy(): void;
}
