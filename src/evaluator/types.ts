import type { AdapterInfo } from '../gpu/adapter.js';
import type { GpuTuning } from '../gpu/tuning.js';
import type { Patches } from '../math/patches.js';
import type { RunOptions } from '../base/progress.js';
import type { Algorithm } from '../math/schemes/table.js';

export interface Tuning extends GpuTuning {
  /** False keeps the CPU to plain JavaScript, which gives the same bits. */
  webAssembly?: boolean;
}

export interface EvaluatorOptions {
  /** 'auto', the default, takes a hardware adapter or else the CPU. 'gpu' takes any adapter, or fails. */
  backend?: 'auto' | 'gpu' | 'cpu';
  /** A device to borrow. It is never destroyed. */
  device?: GPUDevice;
  /** The most CPU threads that one call may use; by default the number of cores, up to 8. */
  threads?: number;
  tuning?: Tuning;
}

/** Where to evaluate. Without `patchIds`, every point is evaluated on every patch. */
export type Points =
  | {
      /** [point][u0..uk], with a sum of 1. Inside a quad, hexahedron, prism or pyramid, u0 may be negative. */
      points: ArrayLike<number>;
      /** The patch of each point. */
      patchIds?: ArrayLike<number>;
    }
  | {
      /** The shape's lattice with this many segments an edge, in coefficient order. */
      grid: number;
    }
  | {
      /** [point][u1..uk]; for curves, values in `interval`. */
      parameters: ArrayLike<number>;
      patchIds?: ArrayLike<number>;
    };

export interface EvaluateOptions extends RunOptions {
  /** By default 'vs' on the GPU; on the CPU, 'rows' for a grid and 'horner' for other points. */
  algorithm?: Algorithm;
  /** The highest order of derivative to compute; 0 by default. */
  derivatives?: number;
  /** On the GPU, 'extended' computes in pairs of f32 and gives Float64Arrays. The CPU always computes in f64. */
  precision?: 'single' | 'extended';
  /** An array of the right type and length, to fill and return as `values`. */
  out?: Float32Array | Float64Array;
  /** For curves: the domain [a, b] that `parameters` lie in and derivatives are taken in; [0, 1] by default. */
  interval?: readonly [number, number];
  /** A difference of two barycentric points. Asks for `directional`, and for at least the first derivatives. */
  direction?: ArrayLike<number>;
  /** The shape of each patch in space. Asks for `gradients`, and for at least the first derivatives. */
  geometry?: Patches;
  /** Asks for `errorBounds`. */
  errorBounds?: boolean;
}

/** An item is one point on one patch: [patch][point] or, with `patchIds`, [point]. */
export interface Evaluation {
  /** [item][component]. */
  values: Float32Array | Float64Array;
  /** Entry r - 1 has the derivatives of order r in u1..uk: [item][partial][component]. */
  derivatives: (Float32Array | Float64Array)[];
  algorithm: Algorithm;
  /** Entry r - 1 has the r-th derivative along `direction`: [item][component]. */
  directional?: (Float32Array | Float64Array)[];
  /** Gradients in the Cartesian coordinates of `geometry`: [item][axis][component]. */
  gradients?: Float32Array | Float64Array;
  /** Laid out like `values`: no value is further than this from the exact one. */
  errorBounds?: Float64Array;
}

/** An evaluation that is compiled and uploaded once. `encode` and `buffers` need the GPU. */
export interface EvaluationJob {
  /** Laid out like `values` and `derivatives`, with the usages STORAGE, VERTEX and COPY_SRC. */
  readonly buffers: { values: GPUBuffer; derivatives: GPUBuffer[] };
  /**
   * New coefficients of the same shape. A STORAGE buffer of f32 coefficients, in Bernstein form unless `form` says
   * otherwise, is converted on the GPU at the start of each later run; any weights stay as they were.
   */
  update(source: Patches | GPUBuffer, options?: { form?: 'bernstein' | 'mbb' }): void;
  /** Records one compute pass, and submits nothing. */
  encode(encoder: GPUCommandEncoder): void;
  /** Runs the job and reads the results back. */
  read(options?: RunOptions): Promise<Evaluation>;
  destroy(): void;
}

export interface Evaluator {
  readonly backend: 'gpu' | 'cpu';
  /** On the GPU. A device that the evaluator owns is replaced at the first call after its loss. */
  readonly device: GPUDevice | undefined;
  readonly adapter: AdapterInfo | undefined;
  /** The arguments must stay unchanged until the promise settles. */
  evaluate(patches: Patches, points: Points, options?: EvaluateOptions): Promise<Evaluation>;
  prepare(patches: Patches, points: Points, options?: EvaluateOptions): Promise<EvaluationJob>;
  /** Frees the buffers and workers of the evaluator and of all its jobs. A second call is harmless. */
  destroy(): void;
}
