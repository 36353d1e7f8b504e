import shader from '../../shaders/probing/locate.wgsl';
import type { GpuContext } from '../gpu/context.js';
import { compileFields, DUALS_BYTES, GpuField, SITE_BYTES } from '../gpu/field-values.js';
import { Dispatch, type Kernel } from '../gpu/kernel.js';
import type { Resources } from '../gpu/resources.js';
import { packStruct, packStructs } from '../gpu/shader.js';
import { generateShape, homogeneousF32 } from '../gpu/shapes.js';
import { Usage } from '../gpu/usage.js';
import { NEWTON } from './newton.js';
import { toIndexUnits, WALL_NUMBERS, type SearchIndex } from './search-index.js';
import type { Setup } from './setup.js';

/** Of a cell's size: how near the iteration can come in f32. */
const TIGHT_SHARE = 2 ** -19;
/** In the index's units: queries are rounded to whole ones. */
const ROUNDING = 2;

function packModel({
  shapes,
  anchors,
  walls,
  hierarchy,
  cells,
  noise,
  thickness,
}: SearchIndex): Record<string, ArrayBuffer | Float32Array> {
  const { count } = shapes;
  const sizes = new Float64Array(count).map((_, cell) => anchors[4 * cell + 3] || 1);
  const coefficients = shapes.coefficients.map(
    (x, i) => x / sizes[Math.floor((i * count) / shapes.coefficients.length)],
  );
  const { boxes, skips } = hierarchy;
  const corner = (side: number): Float64Array =>
    new Float64Array(3 * skips.length).map((_, i) => {
      const box = 6 * Math.floor(i / 3);
      const size = Math.max(
        boxes[box + 3] - boxes[box],
        boxes[box + 4] - boxes[box + 1],
        boxes[box + 5] - boxes[box + 2],
      );
      const pad = TIGHT_SHARE * size + noise + 2 * thickness + ROUNDING + 1;
      return boxes[box + 3 * side + (i % 3)] + (side ? pad : -pad);
    });
  return {
    controlPoints: homogeneousF32({ ...shapes, coefficients }),
    nodes: packStructs(shader.structs.Node, skips.length, {
      low: corner(0),
      high: corner(1),
      skip: skips,
      cell: hierarchy.cells,
    }),
    cells: packStructs(shader.structs.Cell, count, {
      anchor: anchors.filter((_, i) => i % 4 < 3),
      size: sizes,
      walls: new Float64Array(16 * count).map(
        (_, i) => walls[(i >>> 2) * WALL_NUMBERS + (i & 3)] * ((i & 3) < 3 ? sizes[i >>> 4] : 1),
      ),
      least: new Float64Array(4 * count).map((_, i) => walls[i * WALL_NUMBERS + 4]),
      patchId: cells.patchIds,
    }),
  };
}

/** Buffers for some queries, and the dispatches that answer those last loaded. */
export interface Batch {
  capacity: number;
  sites: GPUBuffer;
  values: GPUBuffer[];
  gradients: GPUBuffer[];
  dispatches: Dispatch[];
  load(xyz: Float64Array): void;
}

/** A model on the device, ready to be searched. */
export class GpuProber {
  private readonly model: Record<string, GPUBuffer>;
  private readonly fields: GpuField[];

  private constructor(
    readonly context: GpuContext,
    readonly resources: Resources,
    private readonly setup: Setup,
    private readonly kernel: Kernel,
    fieldKernels: Kernel[][],
  ) {
    const arrays = Object.entries(packModel(setup.index));
    this.model = Object.fromEntries(
      arrays.map(([name, data]) => [name, resources.upload(`the model's ${name}`, data)]),
    );
    this.fields = setup.fields.map((field, i) => new GpuField(context, resources, fieldKernels[i], field));
  }

  static async create(context: GpuContext, setup: Setup): Promise<GpuProber> {
    const constants = { ...NEWTON, TIGHT_SHARE, WITH_DUALS: setup.withGradients };
    const [kernel, fieldKernels] = await Promise.all([
      context.kernel(shader, { constants, generated: generateShape(setup.index.shapes) }),
      compileFields(context, setup.fields, setup.withGradients),
    ]);
    return context.build((resources) => new GpuProber(context, resources, setup, kernel, fieldKernels));
  }

  /** Call it under the context's guard. */
  createBatch(resources: Resources, capacity: number): Batch {
    const { index, fields, withGradients, loose } = this.setup;
    const output = (label: string, bytes: number): GPUBuffer =>
      resources.storage(label, bytes * capacity, Usage.VERTEX | Usage.COPY_SRC);
    const duals = output('the gradients', withGradients ? DUALS_BYTES : 0);
    const sites = output('the sites', SITE_BYTES);
    const values = fields.map(({ components }) => output('a field', 4 * components));
    const gradients = withGradients ? fields.map(({ components }) => output('the gradients', 12 * components)) : [];
    const queries = resources.storage('the queries', 12 * capacity, Usage.COPY_DST);
    const search = resources.create(
      'a search',
      shader.structs.Search.size,
      Usage.UNIFORM | Usage.STORAGE | Usage.COPY_DST,
    );
    const dispatches = [
      new Dispatch(this.kernel, { ...this.model, search, queries, sites, duals }, capacity),
      ...this.fields.flatMap((field, i) =>
        field.dispatches(
          { siteCount: search, sites, duals, values: values[i], gradients: gradients[i] },
          capacity * fields[i].components,
        ),
      ),
    ];
    const noise = index.noise + ROUNDING;
    const constant = {
      nodeCount: index.hierarchy.skips.length,
      loose,
      noise,
      normal: index.normal,
      perUnit: 1 / index.unit,
    };
    const load = (xyz: Float64Array): void => {
      resources.write(queries, new Int32Array(toIndexUnits(index, xyz, Math.max(loose, noise)).map(Math.round)));
      resources.write(search, packStruct(shader.structs.Search, { ...constant, count: xyz.length / 3 }));
    };
    return { capacity, sites, values, gradients, dispatches, load };
  }
}
