import extendedShader from '../../../shaders/evaluate-extended.wgsl';
import singleShader from '../../../shaders/evaluate-single.wgsl';
import { partialCount } from '../../math/partials.js';
import { slicePatches, type Patches } from '../../math/patches.js';
import { itemCostOf, tilesOf, type EvaluationRequest, type Tile } from '../../math/request.js';
import { buildTable } from '../../math/schemes/packing.js';
import type { GpuContext } from '../context.js';
import { LOAD_COST, STORE_COST } from '../cost.js';
import { Dispatch, type Kernel } from '../kernel.js';
import { bindingRoom, pagesOf } from '../pages.js';
import { windowOf, type Resources } from '../resources.js';
import { packStruct } from '../shader.js';
import type { GpuTuning } from '../tuning.js';
import { Usage } from '../usage.js';
import { generateEvaluation } from './generate.js';
import { checkLoops } from './loops.js';
import { toPairs, type PackedPoints } from './points.js';
import { ORDERS_A_KERNEL, ordersFrom } from './stores.js';
import { chooseVariant, gpuTableFormat, patchBytes, type Variant } from './variant.js';

/** The table of some patches, small enough for one binding. */
export interface Page {
  firstPatch: number;
  patches: number;
  table: GPUBuffer;
}

export interface PointBuffers extends Pick<PackedPoints, 'bundles' | 'counts'> {
  points: GPUBuffer;
  ids: GPUBuffer;
}

/** A thread takes several patches only while at least this many threads remain, to fill a GPU. */
const LEAST_THREADS = 2 ** 14;
const TABLE_BYTES_AT_ONCE = 2 ** 20;

/** The kernels and the table of one evaluation. It turns tiles into dispatches. */
export class Pipeline {
  /** By order: the bytes of one item's results. */
  readonly itemBytes: number[];
  readonly pages: Page[];
  private readonly pagePatches: number;

  /** Call it under the context's guard. */
  constructor(
    private readonly context: GpuContext,
    private readonly resources: Resources,
    private readonly request: EvaluationRequest,
    private readonly compiled: Compiled,
  ) {
    const { plan, patches } = request;
    const bytes = patchBytes(this.variant);
    const numberBytes = this.variant.extended ? 8 : 4;
    this.itemBytes = Array.from({ length: plan.order + 1 }, (_, order) => {
      return partialCount(plan.dimension, order) * patches.components * numberBytes;
    });
    this.pages = pagesOf(context, patches.count, Math.max(bytes, ...this.itemBytes)).map(({ first, end }) => ({
      firstPatch: first,
      patches: end - first,
      table: resources.create('the coefficients', (end - first) * bytes, Usage.STORAGE | Usage.COPY_DST),
    }));
    this.pagePatches = this.pages[0]?.patches ?? 1;
  }

  get variant(): Variant {
    return this.compiled.variant;
  }

  /** Converts the patches in f64 and uploads them, a part at each step. */
  *upload(patches: Patches): Generator<void> {
    const { variant } = this;
    const format = gpuTableFormat(variant);
    const step = Math.ceil(TABLE_BYTES_AT_ONCE / patchBytes(variant));
    for (const { firstPatch, patches: count, table } of this.pages) {
      for (let first = 0; first < count; first += step) {
        const some = slicePatches(patches, firstPatch + first, firstPatch + Math.min(first + step, count));
        const rows = buildTable(some, variant.packing, format);
        const rounded = variant.extended ? toPairs(rows, format.stride) : new Float32Array(rows);
        yield this.resources.write(table, rounded, first * patchBytes(variant));
      }
    }
  }

  /** Tiles that fit the device's bindings and a short submission, and whose results take at most `mostBytes`. */
  tiles(mostBytes = Infinity): Tile[] {
    const { request, itemBytes, variant } = this;
    const { plan, rows, groups } = variant.packing;
    const resultBytes = itemBytes.reduce((sum, bytes) => sum + bytes);
    const multiplications = itemCostOf({ ...request, plan });
    // Threads that share a line each make its curves; where those are in arrays, each step loads one.
    const loads = request.grid ? rows / variant.rowPoints + multiplications / 2 : rows / variant.bundleSize;
    const steps = multiplications * (variant.extended ? 16 : 1) * (variant.unrolled ? 1 : 2);
    const cost = (steps + LOAD_COST * loads) * groups + (STORE_COST * resultBytes) / 4;
    // Room for the padding of bundles, and for a strand to each point.
    const pointBytes = 8 * (plan.dimension + 2);
    const mostItems = Math.min(
      this.context.itemsPerSubmission(cost),
      bindingRoom(this.context) / Math.max(pointBytes, ...itemBytes),
      mostBytes / resultBytes,
    );
    return [...tilesOf(request, mostItems, this.pagePatches)];
  }

  /** What fills the results of each order for one tile, starting at item `firstItem` of each buffer. */
  dispatches(tile: Tile, points: PointBuffers, results: readonly GPUBuffer[], firstItem: number): Dispatch[] {
    const { variant, itemBytes } = this;
    const { scattered, packing } = variant;
    const teamSize = Math.max(points.bundles, variant.leastTeamSize);
    const threadsEach = teamSize * packing.groups;
    const affordable =
      scattered || points.counts || !variant.unrolled ? 1 : Math.floor((threadsEach * tile.patches) / LEAST_THREADS);
    const patchesPerThread = Math.max(1, Math.min(affordable, this.compiled.patchesPerThread));
    const threads = threadsEach * (scattered ? 1 : Math.ceil(tile.patches / patchesPerThread));
    const rate = this.request.rate ?? 1;
    const pages = scattered ? this.pages : [this.pages[Math.floor(tile.firstPatch / this.pagePatches)]];
    return pages.flatMap(({ firstPatch, patches, table }) =>
      this.compiled.kernels.map((kernel, k) => {
        const windows = ordersFrom(k * ORDERS_A_KERNEL, variant).map((order) =>
          windowOf(results[order], firstItem * itemBytes[order], tile.items * itemBytes[order]),
        );
        const uniforms = packStruct(singleShader.structs.Tile, {
          resultStarts: windows.map(({ skipped }) => skipped / (variant.extended ? 8 : 4)),
          bundles: points.bundles,
          teamSize,
          ...(points.counts ?? { strands: 0, strandsPerThread: 0, pointsPerStrand: 0 }),
          ...(scattered
            ? { patchStride: 0, firstPatch, patches }
            : { patchStride: tile.points, firstPatch: tile.firstPatch - firstPatch, patches: tile.patches }),
          patchesPerThread,
          rate: [rate, rate - Math.fround(rate)],
          zero: 0,
        });
        const buffers = {
          tile: this.resources.upload('a tile', uniforms, Usage.UNIFORM),
          table,
          points: points.points,
          ids: points.ids,
          ...Object.fromEntries(windows.map(({ binding }, i) => [`results${i}`, binding])),
        };
        return new Dispatch(kernel, buffers, threads);
      }),
    );
  }
}

export interface Compiled {
  variant: Variant;
  kernels: Kernel[];
  patchesPerThread: number;
}

export async function compileEvaluation(
  context: GpuContext,
  request: EvaluationRequest,
  extended: boolean,
  tuning: Required<GpuTuning>,
): Promise<Compiled> {
  const variant = chooseVariant(request, extended, tuning);
  await checkLoops(context, variant.packing.plan);
  const kernels = Array.from({ length: Math.ceil((request.plan.order + 1) / ORDERS_A_KERNEL) }, (_, k) => {
    const firstOrder = k * ORDERS_A_KERNEL;
    return context.kernel(extended ? extendedShader : singleShader, {
      generated: generateEvaluation(variant, firstOrder),
      workgroupSize: tuning.workgroupSize,
      bindings: ['tile', 'table', 'points', 'ids', ...ordersFrom(firstOrder, variant).map((_, i) => `results${i}`)],
    });
  });
  return { variant, kernels: await Promise.all(kernels), patchesPerThread: tuning.patchesPerThread };
}
