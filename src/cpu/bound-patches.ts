import { partialCount } from '../math/partials.js';
import type { Patches } from '../math/patches.js';
import type { FloatArray } from '../math/request.js';
import { buildTable, packingOf, type Packing } from '../math/schemes/packing.js';
import { planOf } from '../math/schemes/table.js';
import { FASTEST_ON_CPU } from './backend.js';
import type { Runner } from './runner.js';
import { cpuTableFormat } from './slice.js';

/** Patches whose table is built once, for jobs that evaluate them again and again at points of their own making. */
export class BoundPatches {
  private readonly packing: Packing;
  private readonly table: Float64Array;
  private outputs: Float64Array[] = [];

  constructor(
    private readonly runner: Runner,
    patches: Patches,
    order: number,
  ) {
    this.packing = packingOf(planOf(FASTEST_ON_CPU, patches, order), patches);
    this.table = buildTable(patches, this.packing, cpuTableFormat(this.packing));
  }

  /** The results by order, one patch a point. The next call writes over them. */
  at(points: FloatArray, patchIds: Uint32Array): Float64Array[] {
    const { packing, table } = this;
    const outputs = Array.from({ length: packing.plan.order + 1 }, (_, order) => {
      const length = patchIds.length * partialCount(packing.plan.dimension, order) * packing.components;
      if (!(this.outputs[order]?.length >= length)) this.outputs[order] = new Float64Array(length);
      return this.outputs[order].subarray(0, length);
    });
    if (patchIds.length > 0) this.runner.run(packing, { table, points, patchIds, outputs });
    return outputs;
  }
}
