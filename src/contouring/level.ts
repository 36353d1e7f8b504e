import { checkInteger, checkVector } from '../base/checks.js';
import { invalidArgument } from '../base/errors.js';
import { allocate } from '../base/memory.js';
import { wrapPatches, type Patches } from '../math/patches.js';
import { findField } from '../model/fields.js';
import type { Block, Model } from '../model/model.js';
import { controlBounds, reachOf, type Vector3 } from '../model/origin.js';
import type { ContourOptions, SliceOptions } from './types.js';

/** The function whose zeros are sought: a scalar, or a vector's length less `radius`. */
export interface Level {
  /** The scalar or the vector, where the block has it. */
  patchesOf(block: Block): Patches | undefined;
  radius: number;
  /** The size of what was subtracted, which tells how much of the result is rounding. */
  offset: number;
  /** The unit gradient, where it is the same everywhere. */
  normal?: Vector3;
}

function scalarOf(patches: Patches, valueAt: (first: number) => number): Patches {
  const { coefficients, components, weights } = patches;
  const values = allocate('the field', Float64Array, coefficients.length / components);
  for (let i = 0; i < values.length; i++) values[i] = valueAt(i * components);
  return wrapPatches({ ...patches, components: 1 }, values, weights);
}

export function fieldLevel(model: Model, { field, value, component }: ContourOptions): Level {
  const { components, byBlock } = findField(model, field);
  const fieldOf = (block: Block): Patches | undefined => byBlock[model.blocks.indexOf(block)];
  const name = JSON.stringify(field);
  if (!byBlock.some((patches) => patches && patches.dimension > 1))
    throw invalidArgument('field', 'one that a surface or a volume has, and not curves alone', field);
  if (!Number.isFinite(value)) throw invalidArgument('value', 'a finite number', value);
  if (component !== undefined && checkInteger('component', component, 0) >= components)
    throw invalidArgument('component', `less than ${components}, the number of components of ${name}`, component);
  const offset = Math.abs(value);
  if (component === undefined && components > 1) return { patchesOf: fieldOf, radius: value, offset };
  const patchesOf = (block: Block): Patches | undefined => {
    const patches = fieldOf(block);
    return patches && scalarOf(patches, (first) => patches.coefficients[first + (component ?? 0)] - value);
  };
  return { patchesOf, radius: 0, offset };
}

export function planeLevel({ blocks }: Model, { point, normal: given }: SliceOptions): Level {
  checkVector('point', point, 3);
  checkVector('normal', given, 3);
  const largest = Math.max(...Array.from(given, Math.abs));
  if (largest === 0) throw invalidArgument('normal', 'a direction', '0, 0, 0');
  const scaled = Array.from(given, (x) => x / largest);
  const [a, b, c] = scaled.map((x) => x / Math.hypot(...scaled));
  const patchesOf = ({ geometry }: Block): Patches => {
    const { coefficients: x } = geometry;
    return scalarOf(geometry, (i) => a * (x[i] - point[0]) + b * (x[i + 1] - point[1]) + c * (x[i + 2] - point[2]));
  };
  // Coordinates are known more closely than fields, which are often interpolated.
  const offset = reachOf(controlBounds(blocks.map(({ geometry }) => geometry))) / 16;
  return { patchesOf, radius: 0, offset, normal: [a, b, c] };
}

/** The level for the scalar or vector that starts at `first`. */
export function levelAt({ radius }: Level, values: ArrayLike<number>, first: number, components: number): number {
  return components === 1 ? values[first] : lengthAt(values, first, components) - radius;
}

export function lengthAt(values: ArrayLike<number>, first: number, components: number): number {
  let sum = 0;
  for (let i = first; i < first + components; i++) sum += values[i] * values[i];
  return Math.sqrt(sum);
}

/** Bounds on the level over one patch, from the box around its coefficients. */
export function boundsOver({ radius }: Level, { coefficients, components, count }: Patches, patch: number): number[] {
  const length = coefficients.length / count;
  let [nearest, furthest] = [0, 0];
  for (let c = 0; c < components; c++) {
    let low = Infinity;
    let high = -Infinity;
    for (let i = patch * length + c; i < (patch + 1) * length; i += components) {
      if (coefficients[i] < low) low = coefficients[i];
      if (coefficients[i] > high) high = coefficients[i];
    }
    if (components === 1) return [low, high];
    nearest += Math.max(0, low, -high) ** 2;
    furthest += Math.max(-low, high) ** 2;
  }
  return [Math.sqrt(nearest) - radius, Math.sqrt(furthest) - radius];
}
