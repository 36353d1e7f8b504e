// What the analyst makes and the painter draws.

import type { Encoding } from './colour.js';
import type { Point } from './space.js';

/** Triangles and lines that were made on the CPU. Vertices are laid out as a tessellation's buffers are. */
export interface Layer {
  origin: Point;
  positions: Float32Array;
  normals: Float32Array;
  sites: Float32Array;
  indices: Uint32Array;
  /** Thin lines: where cells meet. */
  edges: Uint32Array;
  /** Bold lines. */
  lines: Uint32Array;
}

/** A vertex with this patch id is drawn in ink. */
export const NO_PATCH = 0xffffffff;

/** Flags beside a patch's kind, as in draw.wgsl. */
export const [IS_BOLD, IS_TANGLED] = [0x10000, 0x20000];

/** A channel, as draw.wgsl evaluates it at each pixel. */
export interface FieldShader extends Encoding {
  /** WGSL for `fn channelAt(kind: u32, first: u32, u: vec4f) -> f32`. */
  code: string;
  /** For each patch: its first coefficient, then its kind, or 0 without the field, and its flags. */
  patches: Uint32Array;
  coefficients: Float32Array;
  /** Whether some patch is a curve to be drawn bold. */
  hasCurves: boolean;
}
