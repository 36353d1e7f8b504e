import simplex from '../../../shaders/shared/simplex.wgsl';
import { checkFlag, checkInteger, checkOptions } from '../../base/checks.js';
import { invalidArgument } from '../../base/errors.js';
import { checkShape } from '../../math/shapes/check.js';
import type { ShapeName } from '../../math/shapes/shape.js';
import { patchFunction } from './patch-function.js';

export interface WgslOptions {
  /** The function's name. */
  name: string;
  dimension: number;
  degree: number;
  /** 1 to 4: a coefficient is an f32, vec2f, vec3f or vec4f. */
  components: number;
  /** The name of your function that takes a u32 and returns the Bernstein coefficient at that position. */
  load: string;
  /** Whether to return an array of the value and the derivatives in u1..uk. */
  gradient?: boolean;
}

export interface ShapedWgslOptions extends Omit<WgslOptions, 'dimension' | 'degree'> {
  shape: ShapeName;
  degrees: readonly number[];
}

/**
 * WGSL for a shader of your own, in any stage: `fn name(first: u32, u: vec4f)` evaluates the polynomial whose
 * coefficients start at position `first`, at the point (u0, u1, .., uk), padded with zeros.
 */
export function generateWgsl(options: WgslOptions | ShapedWgslOptions): string {
  checkOptions('generateWgsl', options, [
    'name',
    'dimension',
    'degree',
    'shape',
    'degrees',
    'components',
    'load',
    'gradient',
  ]);
  const { name, load } = options;
  for (const [key, value] of Object.entries({ name, load })) {
    if (typeof value !== 'string' || !/^[a-z]\w*$/i.test(value) || /^(first|u|[tri]\d+)$/.test(value)) {
      throw invalidArgument(key, 'a WGSL name other than first, u, and t, r or i with a number', value);
    }
  }
  const shape = checkShape('', options);
  checkInteger('dimension', shape.dimension, 1, 3);
  checkInteger('components', options.components, 1, 4);
  checkFlag('gradient', options.gradient ?? false);
  const code = patchFunction({ ...options, shape, load: (index) => `${load}(${index})` });
  // Helpers are named after the function, so that a shader may have several.
  return /\bbernsteinT/.test(code)
    ? (simplex.code + code).replace(/\bbernstein(?=Region|Swap|Triangular|Tetrahedral)/g, `${name}_`)
    : code;
}
