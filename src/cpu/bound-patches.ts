import { partialCount } from '../math/partials.js';
import { pickPatches, type Patches } from '../math/patches.js';
import type { FloatArray } from '../math/request.js';
import { buildTable, packingOf, type Packing } from '../math/schemes/packing.js';
import { planOf } from '../math/schemes/table.js';
import { FASTEST_ON_CPU } from './backend.js';
import type { Runner } from './runner.js';
import { cpuTableFormat, patchLength } from './slice.js';

/** A larger table would cost more to keep and to move than its rows do to make again. */
const MOST_KEPT_NUMBERS = 2 ** 21;
/** A table that stays in the cache. */
const PASSING_NUMBERS = 2 ** 15;

/**
 * Patches that a job evaluates again and again, at points of its own making. Making one costs nothing: each call
 * converts the patches that it uses, until that has cost as much as a table of them all, which is then kept if small.
 */
export class BoundPatches {
  private readonly packing: Packing;
  private table?: Float64Array;
  private converted = 0;
  private readonly outputs: Float64Array[] = [];

  constructor(
    private readonly runner: Runner,
    private readonly patches: Patches,
    order: number,
  ) {
    this.packing = packingOf(planOf(FASTEST_ON_CPU, patches, order), patches);
  }

  /** The results by order, one patch a point. The next call writes over them. Sorted `patchIds` are the fastest. */
  at(points: FloatArray, patchIds: Uint32Array): Float64Array[] {
    const { packing, patches } = this;
    const { dimension, order: highest } = packing.plan;
    const itemSizes = Array.from({ length: highest + 1 }, (_, r) => partialCount(dimension, r) * packing.components);
    const outputsOf = (first: number, end: number): Float64Array[] =>
      itemSizes.map((size, order) => this.outputs[order].subarray(first * size, end * size));
    itemSizes.forEach((size, order) => {
      const length = patchIds.length * size;
      if (!(this.outputs[order]?.length >= length)) this.outputs[order] = new Float64Array(length);
    });
    const small = patches.count * patchLength(packing) <= MOST_KEPT_NUMBERS;
    if (small && this.converted + patchIds.length >= patches.count) this.table ??= this.convert(patches);
    for (let first = 0; first < patchIds.length;) {
      const { table, ids } = this.table ? { table: this.table, ids: patchIds } : this.gather(patchIds.subarray(first));
      const end = first + ids.length;
      const own = points.subarray(first * (dimension + 1), end * (dimension + 1));
      this.runner.run(packing, { table, points: own, patchIds: ids, outputs: outputsOf(first, end) });
      first = end;
    }
    return outputsOf(0, patchIds.length);
  }

  private convert(patches: Patches): Float64Array {
    this.converted += patches.count;
    return buildTable(patches, this.packing, cpuTableFormat(this.packing));
  }

  /** A small table for as many of the first points as it can serve, and their patches' places in it. */
  private gather(patchIds: Uint32Array): { table: Float64Array; ids: Uint32Array } {
    const most = Math.ceil(PASSING_NUMBERS / patchLength(this.packing));
    const picked: number[] = [];
    const ids: number[] = [];
    for (let i = 0; i < patchIds.length; i++) {
      if (i === 0 || patchIds[i] !== patchIds[i - 1]) {
        if (picked.length === most) break;
        picked.push(patchIds[i]);
      }
      ids.push(picked.length - 1);
    }
    return { table: this.convert(pickPatches(this.patches, picked)), ids: new Uint32Array(ids) };
  }
}
