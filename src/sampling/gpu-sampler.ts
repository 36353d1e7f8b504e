import shader from '../../shaders/sampling/sample.wgsl';
import type { GpuContext } from '../gpu/context.js';
import { fieldsCost, patchCost } from '../gpu/cost.js';
import { compileFields, GpuField, SITE_BYTES } from '../gpu/field-values.js';
import { Dispatch, type Kernel } from '../gpu/kernel.js';
import type { Resources } from '../gpu/resources.js';
import { packStruct } from '../gpu/shader.js';
import { generateShape } from '../gpu/shapes.js';
import { Usage } from '../gpu/usage.js';
import { chunkSizeOf } from './chunks.js';
import { KRONECKER_STEPS, kroneckerShifts, wordsOf } from './generator.js';
import { planPages, uploadPages, type GpuPage, type Page } from './gpu-pages.js';
import { MOST_ATTEMPTS, type Range, type Setup } from './setup.js';

/** Buffers for some points, and the dispatches that fill them with the range last selected. */
export interface Batch {
  positions: GPUBuffer;
  normals?: GPUBuffer;
  sites: GPUBuffer;
  values: GPUBuffer[];
  siteCount: GPUBuffer;
  dispatches: Dispatch[];
  select(range: Range): void;
}

/** Of an attempt's random words. */
const DRAW_COST = 40;

/** A model on the device, ready for points to be drawn from it. */
export class GpuSampler {
  private readonly pages: GpuPage[];
  private readonly fields: GpuField[];

  private constructor(
    readonly context: GpuContext,
    readonly resources: Resources,
    readonly setup: Setup,
    pages: readonly Page[],
    private readonly kernels: readonly Kernel[],
    fieldKernels: Kernel[][],
    private readonly withSites: boolean,
  ) {
    this.pages = uploadPages(resources, setup, pages);
    this.fields = setup.fields.map((field, i) => new GpuField(context, resources, fieldKernels[i], field));
  }

  static async create(context: GpuContext, setup: Setup, keepSites = false): Promise<GpuSampler> {
    const withSites = keepSites || setup.cellIds !== undefined || setup.fields.length > 0;
    const pages = planPages(context, setup);
    const constants = {
      PAGED: pages.length > 1,
      LOW_DISCREPANCY: setup.lowDiscrepancy,
      WITH_NORMALS: setup.withNormals,
      WITH_SITES: withSites,
      MOST_ATTEMPTS,
    };
    const compile = ({ target: { cells, shapes } }: Page): Promise<Kernel> =>
      context.kernel(shader, {
        constants: { ...constants, FIRST_DIMENSION: cells.shape.factors[0].dimension },
        generated: generateShape(shapes),
      });
    const [kernels, fieldKernels] = await Promise.all([
      Promise.all(pages.map(compile)),
      compileFields(context, setup.fields),
    ]);
    return context.build(
      (resources) => new GpuSampler(context, resources, setup, pages, kernels, fieldKernels, withSites),
    );
  }

  /** The most points in a chunk: few enough to keep a submission short, and for each output to fit a binding. */
  get mostPoints(): number {
    const { context, setup, pages } = this;
    // The nth page is tried about 1 / n as often as the first. A page's threads all wait for the slowest.
    const attempts = pages.reduce(
      (sum, { target }, n) => sum + (patchCost(target.shapes, true) + pages.length * DRAW_COST) / (n + 1),
      0,
    );
    const cost = (2 * attempts) / setup.acceptance + fieldsCost(setup.fields);
    const widest = Math.max(SITE_BYTES, ...setup.fields.map(({ components }) => 4 * components));
    return Math.min(chunkSizeOf(setup), context.itemsPerSubmission(cost), Math.floor(context.maxBindingBytes / widest));
  }

  /** Call it under the context's guard. */
  createBatch(resources: Resources, capacity: number): Batch {
    const { setup } = this;
    const output = (label: string, bytes: number): GPUBuffer =>
      resources.storage(label, bytes * capacity, Usage.VERTEX | Usage.COPY_SRC);
    const sites = output('the sites', this.withSites ? SITE_BYTES : 0);
    const positions = output('the positions', 12);
    const normals = output('the normals', setup.withNormals ? 12 : 0);
    const values = setup.fields.map(({ components }) => output('a field', 4 * components));
    const batch = resources.create(
      'a batch',
      shader.structs.Batch.size,
      Usage.UNIFORM | Usage.STORAGE | Usage.COPY_DST,
    );
    const accepted = resources.storage('the attempts', this.pages.length > 1 ? 4 * capacity : 0);
    const outputs = { batch, positions, normals, sites, accepted };
    const dispatches = [
      ...this.pages.map(({ buffers }, i) => new Dispatch(this.kernels[i], { ...buffers, ...outputs }, capacity)),
      ...this.fields.flatMap((field, i) =>
        field.dispatches({ siteCount: batch, sites, values: values[i] }, capacity * setup.fields[i].components),
      ),
    ];
    const constant = {
      bits: setup.lottery.bits,
      scale: setup.scale,
      lowSteps: KRONECKER_STEPS.slice(0, 4),
      highSteps: KRONECKER_STEPS.slice(4),
    };
    const select = ({ count, start, seed }: Range): void => {
      const own = { count, start: wordsOf(start), seed: wordsOf(seed), shifts: kroneckerShifts(seed) };
      resources.write(batch, packStruct(shader.structs.Batch, { ...constant, ...own }));
    };
    return { positions, ...(setup.withNormals && { normals }), sites, values, siteCount: batch, dispatches, select };
  }
}
