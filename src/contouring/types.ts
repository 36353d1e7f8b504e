import type { RunOptions } from '../base/progress.js';
import type { Locations, TriangleMesh } from '../model/outputs.js';

/** What `contour` and `slice` both take. */
export interface LevelSetOptions extends RunOptions {
  /** The most that the mesh and the true set may be apart, in model units. */
  tolerance: number;
  /** The fields to carry; all by default. */
  fields?: readonly string[];
  /** By name: the most that a field may differ from its linear interpolation over the mesh. */
  fieldTolerance?: Readonly<Record<string, number>>;
  /** Asks where each vertex lies in the model. Cells then share no vertex, so each triangle lies in one patch. */
  locations?: boolean;
}

export interface ContourOptions extends LevelSetOptions {
  field: string;
  value: number;
  /** Counted from 0. Without it, a field of several components stands for its length. */
  component?: number;
}

export interface SliceOptions extends LevelSetOptions {
  /** Any point of the plane, in true coordinates. */
  point: ArrayLike<number>;
  /** Of any length but zero. */
  normal: ArrayLike<number>;
}

/** Triangles from the model's volumes, and `lines` from its surfaces. */
export interface LevelSet extends TriangleMesh, Partial<Locations> {
  lines: Uint32Array;
}
