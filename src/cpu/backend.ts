import { checkBarycentric } from '../math/barycentric.js';
import { partialCount } from '../math/partials.js';
import { slicePatches, type Patches } from '../math/patches.js';
import { pause, type Checkpoint } from '../base/progress.js';
import { itemCostOf, itemCountOf, tilesOf, type EvaluationRequest } from '../math/request.js';
import { packingOf, type Packing } from '../math/schemes/packing.js';
import { costOf, type Algorithm } from '../math/schemes/table.js';
import { Helper } from './helper.js';
import { Runner } from './runner.js';
import { patchLength, type Slice } from './slice.js';

export interface CpuSettings {
  /** The most threads that one call may use; by default, the number of cores, up to 8. */
  threads?: number;
  /** False keeps to plain JavaScript. */
  webAssembly?: boolean;
}

export const FASTEST_ON_CPU: Algorithm = 'horner';

/** In multiplications: a slice of a few milliseconds, and a job long enough to start a worker for. */
const SLICE_COST = 2 ** 24;
const THREADED_JOB_COST = 2 ** 27;
/** Below this cost for each number moved, copying a slice to a worker takes as long as evaluating it. */
const LEAST_THREADED_DENSITY = 16;
const SLICE_TABLE_NUMBERS = 2 ** 16;
/** A costly scheme does fewer lanes at a time, to keep its program short. */
const MOST_COST_IN_FOUR_LANES = 1500;
/** Past this, the main thread's copying is the limit. */
const MOST_DEFAULT_THREADS = 8;

function coreCount(): number {
  const inNode = globalThis.process?.getBuiltinModule?.('node:os').availableParallelism();
  return Math.min(inNode ?? globalThis.navigator?.hardwareConcurrency ?? 1, MOST_DEFAULT_THREADS);
}

function* slicesOf(
  request: EvaluationRequest,
  packing: Packing,
  outputs: Float64Array[],
  size: number,
): Generator<Slice> {
  const { dimension } = request.plan;
  const pagePatches = Math.ceil(SLICE_TABLE_NUMBERS / patchLength(packing));
  let page: { firstPatch: number; patches: Patches } | undefined;
  for (const { firstPatch, patches, firstPoint, points, firstItem, items } of tilesOf(request, size, pagePatches)) {
    if (page?.firstPatch !== firstPatch) {
      page = { firstPatch, patches: slicePatches(request.patches, firstPatch, firstPatch + patches) };
    }
    yield {
      patches: page.patches,
      points: request.points.subarray(firstPoint * (dimension + 1), (firstPoint + points) * (dimension + 1)),
      range: request.grid && { grid: request.grid, first: firstPoint, count: points },
      patchIds: request.patchIds?.subarray(firstPoint, firstPoint + points),
      outputs: outputs.map((output, order) => {
        const itemSize = partialCount(dimension, order) * packing.components;
        return output.subarray(firstItem * itemSize, (firstItem + items) * itemSize);
      }),
    };
  }
}

/** Cuts an evaluation into slices, and shares them between the calling thread and the workers. */
export class CpuBackend {
  readonly runner: Runner;
  private readonly helpers: Helper[] = [];
  private destroyed = false;

  constructor(private readonly settings: CpuSettings) {
    this.runner = new Runner(settings.webAssembly);
  }

  /** Fills `outputs[r]` with the derivatives of order r, the values being order 0. Returns the points' reach. */
  async evaluate(request: EvaluationRequest, outputs: Float64Array[], checkpoint: Checkpoint): Promise<number> {
    const { patches, plan, rate } = request;
    const packing = packingOf(plan, patches, costOf(plan) > MOST_COST_IN_FOUR_LANES ? 1 : 4);
    const items = itemCountOf(request);
    const moved = plan.dimension + 1 + outputs.reduce((sum, { length }) => sum + length, 0) / items;
    const cost = itemCostOf(request) * packing.lanes * packing.groups + 8 * moved;
    const threaded = items * cost >= THREADED_JOB_COST && cost >= LEAST_THREADED_DENSITY * moved;
    const helpers = threaded ? this.hire() : [];
    const check = !request.trusted;
    const pending: Promise<void>[] = [];
    let [reach, done, undealt] = [1, 0, outputs[0].length];
    const finish = (slice: Slice, found = this.runner.run(packing, slice, check, items)): void => {
      reach = Math.max(reach, found);
      done += slice.outputs[0].length / outputs[0].length;
    };
    try {
      for (const slice of slicesOf(request, packing, outputs, SLICE_COST / cost)) {
        const slicesLeft = (undealt -= slice.outputs[0].length) / slice.outputs[0].length;
        const helper = helpers.find((each) => each.takes(slicesLeft / helpers.length));
        if (helper) {
          pending.push(helper.run(packing, slice, check).then((found) => finish(slice, found)));
          continue;
        }
        finish(slice);
        if (Number.isNaN(reach)) break;
        if (helpers.length > 0) await pause();
        await checkpoint(Math.min(done, 1));
      }
    } finally {
      // Even after a failure: nothing may write to the caller's array once the call has settled.
      await Promise.all(pending);
    }
    if (Number.isNaN(reach)) checkBarycentric('points', request.points, plan.dimension);
    for (let order = 1; rate !== undefined && order < outputs.length; order++) {
      const [output, factor] = [outputs[order], rate ** order];
      for (let i = 0; i < output.length; i++) output[i] *= factor;
    }
    return Number.isNaN(reach) ? Infinity : reach;
  }

  destroy(): void {
    this.destroyed = true;
    for (const helper of this.helpers.splice(0)) helper.stop();
    this.runner.release();
  }

  private hire(): Helper[] {
    const wanted = this.destroyed ? 0 : (this.settings.threads ?? coreCount()) - 1;
    while (this.helpers.length < wanted) this.helpers.push(new Helper(this.settings.webAssembly));
    return this.helpers;
  }
}
