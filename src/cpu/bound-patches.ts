import { partialCount } from '../math/partials.js';
import { pickPatches, type Patches } from '../math/patches.js';
import type { FloatArray } from '../math/request.js';
import { packingOf, type Packing } from '../math/schemes/packing.js';
import { planOf } from '../math/schemes/table.js';
import { FASTEST_ON_CPU } from './backend.js';
import type { Runner } from './runner.js';
import { patchLength } from './slice.js';

/** A table that stays in the cache. */
const TABLE_NUMBERS = 2 ** 16;
const MOST_WHOLE_NUMBERS = 2 ** 22;

/**
 * Patches that a job evaluates again and again, at points of its own making. Making one costs nothing: a call converts
 * only the patches that it uses, unless it has more points than there are patches.
 */
export class BoundPatches {
  private readonly packing: Packing;
  private readonly patches: Patches;
  private readonly outputs: Float64Array[] = [];

  constructor(
    private readonly runner: Runner,
    patches: Patches,
    order: number,
  ) {
    // The runner knows a table by this object, and the caller's own may come back with other numbers in it.
    this.patches = { ...patches };
    this.packing = packingOf(planOf(FASTEST_ON_CPU, patches, order), patches);
  }

  /** The results by order, one patch a point. The next call writes over them. Sorted `patchIds` are the fastest. */
  at(points: FloatArray, patchIds: Uint32Array): Float64Array[] {
    const { packing } = this;
    const { dimension, order: highest } = packing.plan;
    const itemSizes = Array.from({ length: highest + 1 }, (_, r) => partialCount(dimension, r) * packing.components);
    const outputsOf = (first: number, end: number): Float64Array[] =>
      itemSizes.map((size, order) => this.outputs[order].subarray(first * size, end * size));
    itemSizes.forEach((size, order) => {
      const length = patchIds.length * size;
      if (!(this.outputs[order]?.length >= length)) this.outputs[order] = new Float64Array(length);
    });
    const small = this.patches.count * patchLength(packing) <= MOST_WHOLE_NUMBERS;
    const whole = small && patchIds.length >= this.patches.count && { patches: this.patches, ids: patchIds };
    for (let first = 0; first < patchIds.length;) {
      const { patches, ids } = whole || this.gather(patchIds.subarray(first));
      const end = first + ids.length;
      const own = points.subarray(first * (dimension + 1), end * (dimension + 1));
      this.runner.run(packing, { patches, points: own, patchIds: ids, outputs: outputsOf(first, end) });
      first = end;
    }
    return outputsOf(0, patchIds.length);
  }

  /** The patches of as many of the first points as a small table can serve, and each point's place among them. */
  private gather(patchIds: Uint32Array): { patches: Patches; ids: Uint32Array } {
    const most = Math.ceil(TABLE_NUMBERS / patchLength(this.packing));
    const picked: number[] = [];
    const ids: number[] = [];
    for (let i = 0; i < patchIds.length; i++) {
      if (i === 0 || patchIds[i] !== patchIds[i - 1]) {
        if (picked.length === most) break;
        picked.push(patchIds[i]);
      }
      ids.push(picked.length - 1);
    }
    return { patches: pickPatches(this.patches, picked), ids: new Uint32Array(ids) };
  }
}
