import { generateWgsl } from 'bernstein-gpu';
import { fieldIn, spanOf } from '../page/channels.js';
import type { Choice } from '../page/model-choice.js';

/** The chosen channel, as draw.wgsl reads it. Values are scaled to its range in f64, so that an offset costs no digits. */
export interface FieldShader {
  code: string;
  patches: Uint32Array;
  coefficients: Float32Array;
  isLength: boolean;
  low: number;
}

export function toFieldShader({ model: { blocks }, colouring }: Choice): FieldShader {
  const fields = blocks.map((block) => colouring && fieldIn(block, colouring.channel));
  const { first: component = 0, width = 1 } = colouring?.channel ?? {};
  const [low, span] = colouring ? [colouring.range[0], spanOf(colouring.range)] : [0, 1];
  const patches = new Uint32Array(2 * blocks.reduce((sum, { geometry }) => sum + geometry.count, 0));
  const coefficients = new Float32Array(
    4 * fields.reduce((sum, field) => sum + (field ? field.coefficients.length / field.components : 0), 0),
  );
  const functions = new Map<string, string>();
  let [firstPatch, first] = [0, 0];
  fields.forEach((field, block) => {
    firstPatch += blocks[block].geometry.count;
    if (!field) return;
    const { dimension, degree, components, count, weights } = field;
    const name = `field_${dimension}_${degree}`;
    functions.set(name, generateWgsl({ name, dimension, degree, components: 4, load: 'coefficientAt' }));
    const total = field.coefficients.length / components;
    const kind = [...functions.keys()].indexOf(name) + 1;
    for (let patch = 0; patch < count; patch++)
      patches.set([first + (patch * total) / count, kind], 2 * (firstPatch - count + patch));
    for (let i = 0; i < total; i++, first++) {
      const weight = (coefficients[4 * first + 3] = weights?.[i] ?? 1);
      for (let c = 0; c < width; c++) {
        coefficients[4 * first + c] =
          (weight * (field.coefficients[i * components + component + c] - (width > 1 ? 0 : low))) / span;
      }
    }
  });
  const cases = [...functions.keys()].map((name, i) => `case ${i + 1}u: { return ${name}(first, u); }`);
  const choose = `fn channelAt(kind: u32, first: u32, u: vec4f) -> vec4f { switch (kind) { ${cases.join(' ')} default: { return vec4f(1.0); } } }`;
  return {
    code: [...functions.values(), choose].join('\n'),
    patches,
    coefficients,
    isLength: width > 1,
    low: width > 1 ? low / span : 0,
  };
}
