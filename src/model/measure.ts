import { patchMeasures } from '../math/algebra/patch-measures.js';
import { checkNoOverflow } from '../math/algebra/results.js';
import type { Patches } from '../math/patches.js';
import { toModel, type Model } from './model.js';

/** Totals over the cells of each dimension. */
export interface Measure {
  /** Of the curves. */
  length: number;
  /** Of the triangles and quads; the faces of solids do not count. */
  area: number;
  /** Of the solids, whichever their orientation. */
  volume: number;
}

/** The total length, area and volume of curved cells, polynomial or rational. */
export function measure(model: Model | Patches): Measure {
  const totals = new Float64Array(3);
  for (const { geometry } of toModel(model).blocks) {
    totals[geometry.dimension - 1] += patchMeasures(geometry).reduce((sum, cell) => sum + cell, 0);
  }
  const [length, area, volume] = checkNoOverflow('measure', totals);
  return { length, area, volume };
}
