import shader from '../../shaders/field-values.wgsl';
import { slicePatches, type Patches } from '../math/patches.js';
import { shapeOf, simplex } from '../math/shapes/shape.js';
import type { Sites } from '../model/outputs.js';
import type { FieldParts } from '../model/fields.js';
import type { GpuContext } from './context.js';
import { Dispatch, type IndirectThreads, type Kernel } from './kernel.js';
import { pagesOf } from './pages.js';
import { checkFitsF32 } from './range.js';
import type { Resources } from './resources.js';
import { packStruct } from './shader.js';
import { homogeneousF32 } from './shapes.js';
import { Usage } from './usage.js';
import { patchFunction } from './wgsl/patch-function.js';

const NAN_BITS = 0x7fc00000;
export const SITE_BYTES = shader.structs.Site.size;
export const DUALS_BYTES = 48;

/** Sites as read back from a kernel, with `stride` coordinates each. */
export function unpackSites(words: Uint32Array, stride: number): Sites & { points: Float32Array } {
  const floats = new Float32Array(words.buffer, words.byteOffset, words.length);
  const patchIds = new Uint32Array(words.length / 4);
  const points = new Float32Array(patchIds.length * stride);
  for (let site = 0; site < patchIds.length; site++) {
    patchIds[site] = words[4 * site + 3];
    let rest = 1;
    for (let v = 1; v < stride; v++) rest -= points[site * stride + v] = floats[4 * site + v - 1];
    points[site * stride] = rest;
  }
  return { patchIds, points };
}

function generate(components: number, patches: Patches | undefined, gradient: boolean): string {
  const [shape, weights] = [patches ? shapeOf(patches) : simplex(1, 0), patches?.weights];
  const stride = components + Number(Boolean(weights));
  const entries = [0, 1, 2, 3].map((entry) =>
    gradient && entry <= shape.dimension ? `jet[${entry}]` : entry === 0 ? 'jet' : '0.0',
  );
  const declare = (name: string, lane: string): string => {
    const load = (index: string): string => `coefficients[${index} * ${stride}u + ${lane}]`;
    return `${patchFunction({ name: `${name}Own`, shape, components: 1, load, gradient })}
fn ${name}(first: u32, u: vec4f) -> vec4f { let jet = ${name}Own(first, u); return vec4f(${entries.join(', ')}); }`;
  };
  return `const COMPONENTS = ${components}u;
const SIZE = ${shape.size}u;
const RATIONAL = ${Boolean(weights)};
${declare('fieldJet', 'component')}
${weights ? declare('weightJet', `${components}u`) : 'fn weightJet(first: u32, u: vec4f) -> vec4f { return vec4f(1.0); }'}`;
}

/** For each field, a kernel for each of its parts. */
export function compileFields(
  context: GpuContext,
  fields: readonly FieldParts[],
  withGradients = false,
): Promise<Kernel[][]> {
  const bindings = Object.keys(shader.bindings).filter((name) => withGradients || !/duals|gradients/.test(name));
  const entryPoint = withGradients ? 'withGradients' : 'main';
  const compile = ({ components, parts }: FieldParts): Promise<Kernel>[] =>
    parts.map(({ patches }) =>
      context.kernel(shader, { generated: generate(components, patches, withGradients), entryPoint, bindings }),
    );
  return Promise.all(fields.map((field) => Promise.all(compile(field))));
}

export interface SiteBuffers {
  /** Starts with the number of sites. */
  siteCount: GPUBuffer;
  sites: GPUBuffer;
  values: GPUBuffer;
  duals?: GPUBuffer;
  gradients?: GPUBuffer;
}

/** One field's coefficients on the device, in pages that each fit a binding. */
export class GpuField {
  private readonly pages: { part: number; first: number; end: number; page: GPUBuffer; coefficients: GPUBuffer }[] = [];

  constructor(
    context: GpuContext,
    private readonly resources: Resources,
    private readonly kernels: readonly Kernel[],
    field: FieldParts,
  ) {
    field.parts.forEach(({ first: offset, end: last, patches }, part) => {
      const bytes = patches ? (4 * (patches.coefficients.length + (patches.weights?.length ?? 0))) / patches.count : 0;
      for (const { first, end } of pagesOf(context, last - offset, bytes)) {
        const range = { first: offset + first, end: offset + end };
        const uniforms = packStruct(shader.structs.Page, { ...range, present: Number(bytes > 0), missing: NAN_BITS });
        const coefficients = resources.storage('a field', (end - first) * bytes, Usage.COPY_DST);
        this.pages.push({ part, first, end, page: resources.upload('a field', uniforms, Usage.UNIFORM), coefficients });
      }
    });
    this.update(field);
  }

  /** New coefficients of the same shape. */
  update({ name, parts }: FieldParts): void {
    for (const { part, first, end, coefficients } of this.pages) {
      const whole = parts[part].patches;
      if (!whole) continue;
      const patches = slicePatches(whole, first, end);
      checkFitsF32(`field ${JSON.stringify(name)}`, patches.coefficients, 0);
      this.resources.write(
        coefficients,
        patches.weights ? homogeneousF32(patches) : new Float32Array(patches.coefficients),
      );
    }
  }

  /** `threads` counts a thread for each component at each site. */
  dispatches(buffers: SiteBuffers, threads: number | IndirectThreads): Dispatch[] {
    return this.pages.map(
      ({ part, page, coefficients }) => new Dispatch(this.kernels[part], { ...buffers, page, coefficients }, threads),
    );
  }
}
