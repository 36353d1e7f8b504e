import { generateWgsl, type Model, type Patches } from 'bernstein-gpu';
import type { Channel } from '../common/channels.js';
import type { Encoding } from '../common/colour.js';
import { IS_BOLD, type FieldShader } from '../common/drawing.js';
import { dimensionOf } from './summary.js';

type Part = Pick<Channel, 'first' | 'width'>;

/** Only values that are all far from zero are moved, since a logarithmic scale needs the digits of small ones. */
function encodingOf(fields: Patches[], { first, width }: Part): Encoding {
  let [low, high] = [Infinity, -Infinity];
  for (const { coefficients, components } of fields) {
    for (let c = first; c < first + width; c++) {
      for (let at = c; at < coefficients.length; at += components) {
        if (coefficients[at] < low) low = coefficients[at];
        if (coefficients[at] > high) high = coefficients[at];
      }
    }
  }
  if (low > high) return { offset: 0, unit: 1 };
  const offset = width === 1 && Math.min(Math.abs(low), Math.abs(high)) > high - low ? low : 0;
  return { offset, unit: Math.max(high - offset, offset - low) || Math.abs(offset) || 1 };
}

function toCode(kinds: string[], width: number, stride: number): string {
  const type = stride > 1 ? `vec${stride}f` : 'f32';
  const loads = Array.from({ length: stride }, (_, c) => `coefficients[${stride}u * at + ${c}u]`);
  const top = stride === 1 ? 'value' : width === 1 ? 'value.x' : `length(value.${'xyz'.slice(0, width)})`;
  return [
    `fn coefficientAt(at: u32) -> ${type} { return ${type}(${loads}); }`,
    ...kinds.map((shape, i) =>
      generateWgsl({ ...JSON.parse(shape), name: `field${i + 1}`, components: stride, load: 'coefficientAt' }),
    ),
    `fn channelAt(kind: u32, first: u32, u: vec4f) -> f32 { var value = ${type}(1.0); switch (kind) {`,
    ...kinds.map((_, i) => `case ${i + 1}u: { value = field${i + 1}(first, u); }`),
    `default: {} } return ${top}${stride > width ? `/ value[${width}]` : ''}; }`,
  ].join('\n');
}

/** `fields` has an entry for each block. */
export function toFieldShader(model: Model, fields: (Patches | undefined)[], part: Part): FieldShader {
  const { blocks } = model;
  const present = fields.flatMap((field) => field ?? []);
  const { offset, unit } = encodingOf(present, part);
  const { first: component, width } = part;
  const stride = width + Number(present.some(({ weights }) => weights));
  const sizeOf = ({ coefficients, components }: Patches): number => coefficients.length / components;
  const patches = new Uint32Array(2 * blocks.reduce((sum, { geometry }) => sum + geometry.count, 0));
  const coefficients = new Float32Array(stride * present.reduce((sum, field) => sum + sizeOf(field), 0));
  const kinds: string[] = [];
  let [entry, first, hasCurves] = [0, 0, false];
  blocks.forEach(({ geometry: { count, dimension } }, block) => {
    const field = fields[block];
    // A mesh's own boundary lines stay as thin as its edges.
    const isBold = dimension === 1 && (Boolean(field) || dimensionOf(model) === 1);
    hasCurves ||= isBold;
    let kind = 0;
    if (field) {
      const { shape, degrees, degree } = field;
      const key = JSON.stringify(shape ? { shape, degrees } : { dimension: field.dimension, degree });
      kind = kinds.indexOf(key) + 1 || kinds.push(key);
    }
    const total = field ? sizeOf(field) : 0;
    for (let patch = 0; patch < count; patch++) {
      patches[entry++] = first + (patch * total) / count;
      patches[entry++] = kind | (isBold ? IS_BOLD : 0);
    }
    for (let i = 0; field && i < total; i++, first++) {
      const weight = field.weights ? field.weights[i] : 1;
      if (stride > width) coefficients[stride * first + width] = weight;
      for (let c = 0; c < width; c++) {
        const value = field.coefficients[i * field.components + component + c];
        coefficients[stride * first + c] = (weight * (value - offset)) / unit;
      }
    }
  });
  return { code: toCode(kinds, width, stride), patches, coefficients, hasCurves, offset, unit };
}
