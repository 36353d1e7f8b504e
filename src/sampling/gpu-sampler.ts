import shader from '../../shaders/sampling/sample.wgsl';
import type { GpuContext } from '../gpu/context.js';
import { compileFields, GpuField, SITE_BYTES } from '../gpu/field-values.js';
import { Dispatch, type Kernel } from '../gpu/kernel.js';
import type { Resources } from '../gpu/resources.js';
import { packStruct, packStructs } from '../gpu/shader.js';
import { generateShape, homogeneousF32 } from '../gpu/shapes.js';
import { Usage } from '../gpu/usage.js';
import { KRONECKER_STEPS, kroneckerShifts, wordsOf } from './generator.js';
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

/** A model on the device, ready for points to be drawn from it. */
export class GpuSampler {
  private readonly model: Record<string, GPUBuffer>;
  private readonly fields: GpuField[];

  private constructor(
    readonly context: GpuContext,
    readonly resources: Resources,
    readonly setup: Setup,
    private readonly kernel: Kernel,
    fieldKernels: Kernel[][],
    private readonly withSites: boolean,
  ) {
    const { lottery, cells } = setup;
    const pieces = packStructs(shader.structs.Piece, lottery.thresholds.length, {
      threshold: lottery.thresholds,
      other: lottery.aliases,
      cell: lottery.cells,
      region: lottery.regions,
      ceiling: lottery.ceilings,
      patchId: lottery.cells.map((cell) => cells.patchIds[cell]),
      patchVertices: lottery.cells.map((cell) => cells.corners[cell]),
    });
    this.model = {
      controlPoints: resources.upload('the control points', homogeneousF32(setup.shapes)),
      pieces: resources.upload('the pieces', pieces),
      regions: resources.upload('the regions', new Float32Array(lottery.vertices)),
    };
    this.fields = setup.fields.map((field, i) => new GpuField(context, resources, fieldKernels[i], field));
  }

  static async create(context: GpuContext, setup: Setup, keepSites = false): Promise<GpuSampler> {
    const withSites = keepSites || setup.cellIds !== undefined || setup.fields.length > 0;
    const constants = {
      LOW_DISCREPANCY: setup.lowDiscrepancy,
      WITH_NORMALS: setup.withNormals,
      WITH_SITES: withSites,
      MOST_ATTEMPTS,
    };
    const [kernel, fieldKernels] = await Promise.all([
      context.kernel(shader, { constants, generated: generateShape(setup.shapes) }),
      compileFields(context, setup.fields),
    ]);
    return context.build((resources) => new GpuSampler(context, resources, setup, kernel, fieldKernels, withSites));
  }

  /** The most points that keep one submission short. */
  get mostPoints(): number {
    const { coefficients, count } = this.setup.shapes;
    return Math.ceil(this.context.submissionCost / (200 + (4 * coefficients.length) / Math.max(1, count)));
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
    const dispatches = [
      new Dispatch(this.kernel, { ...this.model, batch, positions, normals, sites }, capacity),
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
