import { checkBarycentric } from '../math/checks.js';
import { coefficientCount, rankOf } from '../math/multi-index.js';
import type { Checkpoint } from '../math/progress.js';
import type { EvaluationRequest } from '../math/request.js';
import { prepareJet, quotientJet, regionOf, swapWithFirst } from '../math/schemes/jet.js';
import { unrolled } from '../math/schemes/machine.js';
import { buildTable, tableLayout, type Algorithm } from '../math/schemes/table.js';

export interface CpuSettings {
  /** The most threads that one call may use; by default, the number of cores. */
  threads?: number;
  /** False keeps to plain JavaScript. */
  webAssembly?: boolean;
}

export const FASTEST_ON_CPU: Algorithm = 'horner';

export class CpuBackend {
  constructor(readonly settings: CpuSettings) {}

  /**
   * Fills `outputs[r]` with the derivatives of order r, the values being order 0. Returns the points' reach, as
   * `checkBarycentric` does, or any bound above it.
   */
  async evaluate(request: EvaluationRequest, outputs: Float64Array[], checkpoint: Checkpoint): Promise<number> {
    const { patches, plan, points, patchIds } = request;
    const { dimension, components } = patches;
    const reach = request.trusted ? 1 : checkBarycentric('points', points, dimension);
    const { lanes, values, exponents } = buildTable(patches, plan, 1022);
    const { rows } = tableLayout(plan);
    const machine = unrolled<number, number>({
      zero: () => 0,
      add: (a, b) => a + b,
      subtract: (a, b) => a - b,
      scale: (a, b) => a * b,
      divide: (a, b) => a / b,
      multiplyAdd: (a, b, c) => a * b + c,
      constant: (a) => a,
      times: (a, b) => a * b,
      over: (a, b) => a / b,
    });
    const pointCount = points.length / (dimension + 1);
    const total = outputs[0].length / components;
    for (let item = 0; item < total; item++) {
      const patch = patchIds ? patchIds[item] : Math.floor(item / pointCount);
      const first = (item % pointCount) * (dimension + 1);
      const region = plan.algorithm === 'vs' ? regionOf(points, first, dimension) : 0;
      const jetOf = prepareJet(
        machine,
        plan,
        swapWithFirst([...points.subarray(first, first + dimension + 1)], region),
      );
      const jets = Array.from({ length: lanes }, (_, lane) => {
        const row = (at: number): number => values[(patch * rows + at) * lanes + lane];
        return jetOf({ row, at: (firstRow, index) => row(firstRow + rankOf(swapWithFirst(index, region))) });
      });
      for (let c = 0; c < components; c++) {
        const jet = patches.weights ? quotientJet(machine, plan, jets[c], jets[components]) : jets[c];
        outputs.forEach((output, order) => {
          const partials = jet.slice(coefficientCount(dimension, order - 1), coefficientCount(dimension, order));
          partials.forEach((value, i) => {
            output[(item * partials.length + i) * components + c] = value * 2 ** exponents[patch * components + c];
          });
        });
      }
      if (item % 4096 === 4095) await checkpoint(item / total);
    }
    return reach;
  }

  destroy(): void {}
}
