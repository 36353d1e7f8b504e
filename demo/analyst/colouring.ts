import { checkCells, createPatches, fieldRange, type Model, type RunOptions } from 'bernstein-gpu';
import { fieldIn, type Channel } from '../common/channels.js';
import type { Range } from '../common/colour.js';
import { IS_TANGLED, type FieldShader } from '../common/drawing.js';
import type { Point } from '../common/space.js';
import { toFieldShader } from './field-shader.js';

const SCALAR = { first: 0, width: 1 };
const MOST_MARKS = 200;
const MANY_CELLS = 10_000;

export function colourByChannel(model: Model, channel: Channel | undefined): FieldShader {
  const fields = model.blocks.map((block) => channel && fieldIn(block, channel));
  return toFieldShader(model, fields, channel ?? SCALAR);
}

/** Undefined where no cell has the field. */
export function rangeOf(model: Model, channel: Channel): Range | undefined {
  const blocks = model.blocks.filter((block) => fieldIn(block, channel));
  if (blocks.length === 0) return undefined;
  // Four digits are shown, and a fifth is dear where cells are many.
  const tolerance = blocks.some(({ geometry }) => geometry.count > MANY_CELLS) ? 1e-4 : 1e-6;
  const { min, max } = fieldRange({ ...model, blocks }, channel.field, { length: channel.width > 1, tolerance });
  return [min[channel.first], max[channel.first]];
}

export interface Quality {
  field: FieldShader;
  range: Range;
  tangled: number[];
  undecided: number;
  /** Where the first tangled cells are, since they may lie deep inside. */
  marks: Point[];
}

export function colourByQuality(model: Model, run: RunOptions): Quality {
  const { tangled, undecided, quality } = checkCells(model, run);
  let first = 0;
  // A constant needs no shape of its own.
  const fields = model.blocks.map(({ geometry: { count } }) => {
    const own = quality.subarray(first, (first += count));
    return own.some(Number.isNaN)
      ? undefined
      : createPatches({ dimension: 1, degree: 0, components: 1, coefficients: own });
  });
  const field = toFieldShader(model, fields, SCALAR);
  const [bad, marks] = [new Set(tangled), [] as Point[]];
  let [patch, least] = [0, 1];
  model.blocks.forEach(({ geometry: { count, coefficients }, cellIds }, block) => {
    const size = coefficients.length / count;
    for (let cell = 0; cell < count; cell++, patch++) {
      if (!fields[block]) continue;
      if (!bad.has(cellIds[cell]) || quality[patch] > 0) {
        least = Math.min(least, quality[patch]);
        continue;
      }
      field.patches[2 * patch + 1] |= IS_TANGLED;
      if (marks.length === MOST_MARKS) continue;
      const middle = [0, 0, 0];
      for (let i = 0; i < size; i++) middle[i % 3] += (3 * coefficients[cell * size + i]) / size;
      marks.push(middle);
    }
  });
  const range: Range = [Math.max(0, Math.min(0.9, Math.floor(10 * least) / 10)), 1];
  return { field, range, tangled: Array.from(tangled), undecided: undecided.length, marks };
}
