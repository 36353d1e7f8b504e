import type { FloatArray } from '../math/request.js';
import type { FieldParts } from '../model/fields.js';
import type { Sites } from '../model/outputs.js';
import { BoundPatches } from './bound-patches.js';
import type { Runner } from './runner.js';

const SITES_AT_ONCE = 2 ** 16;

/** One field at sites; the twin of shaders/field-values.wgsl. */
export class FieldValues {
  private readonly tables: (BoundPatches | undefined)[];

  constructor(
    runner: Runner,
    private readonly field: FieldParts,
    withGradients = false,
  ) {
    this.tables = field.parts.map(({ patches }) => patches && new BoundPatches(runner, patches, Number(withGradients)));
  }

  /**
   * Fills `values`, with NaN where the field is missing. With `duals`, the gradients of u1..u3 as [site][3][xyz], it
   * also fills `gradients`, [site][xyz][component].
   */
  fill({ patchIds, points }: Sites, values: FloatArray, duals?: Float64Array, gradients?: FloatArray): void {
    const { components, parts } = this.field;
    const stride = points.length / patchIds.length;
    values.fill(NaN);
    gradients?.fill(NaN);
    const most = Math.min(SITES_AT_ONCE, patchIds.length);
    const [sites, ids, own] = [new Uint32Array(most), new Uint32Array(most), new Float64Array(4 * most)];
    parts.forEach(({ first, end, patches }, part) => {
      const table = this.tables[part];
      if (!patches || !table) return;
      const { dimension } = patches;
      for (let site = 0; site < patchIds.length;) {
        let count = 0;
        for (; site < patchIds.length && count < most; site++) {
          if (patchIds[site] < first || patchIds[site] >= end) continue;
          for (let v = 0; v <= dimension; v++) own[count * (dimension + 1) + v] = points[site * stride + v];
          ids[count] = patchIds[site] - first;
          sites[count++] = site;
        }
        const [found, partials] = table.at(own.subarray(0, count * (dimension + 1)), ids.subarray(0, count));
        for (let i = 0; i < count; i++) {
          for (let c = 0; c < components; c++) {
            values[sites[i] * components + c] = found[i * components + c];
            for (let axis = 0; duals && gradients && axis < 3; axis++) {
              let sum = 0;
              for (let v = 0; v < dimension; v++)
                sum += partials[(i * dimension + v) * components + c] * duals[9 * sites[i] + 3 * v + axis];
              gradients[(3 * sites[i] + axis) * components + c] = sum;
            }
          }
        }
      }
    });
  }
}
