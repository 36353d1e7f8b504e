import { counted, listed } from '../io/reading.js';
import { slicePatches } from '../math/patches.js';
import { shapeOf } from '../math/shapes/shape.js';
import { checkCells } from '../model/bounds/check-cells.js';
import type { Step } from './source.js';
import { warn } from './terminal.js';

/** In coefficients of the geometry, squared: some milliseconds' worth. */
const WORK_AT_ONCE = 2 ** 17;
const SHARE_OF_RUN = 1 / 5;
let millisecondsSpent = 0;

/** For after a job: checks a block's first cells, and more for as long as that takes under a fifth of the run. */
export function warnOfTangles({ model, sameMesh }: Step): void {
  if (sameMesh) return;
  const tangled = new Set<number>();
  let isWhole = true;
  for (const { geometry, cellIds } of model.blocks) {
    const batch = Math.ceil(WORK_AT_ONCE / shapeOf(geometry).size ** 2);
    for (let first = 0; first < geometry.count; first += batch) {
      const start = performance.now();
      if (first > 0 && millisecondsSpent > SHARE_OF_RUN * start) {
        isWhole = false;
        break;
      }
      const cells = slicePatches(geometry, first, Math.min(first + batch, geometry.count));
      for (const cell of checkCells(cells).tangled) tangled.add(cellIds[first + cell]);
      millisecondsSpent += performance.now() - start;
    }
  }
  if (tangled.size === 0) return;
  const cells = `${isWhole ? '' : 'at least '}${counted(tangled.size, 'tangled cell')} (${listed([...tangled])})`;
  warn(`the model has ${cells}, so results there may be wrong; "bernstein info" checks every cell`);
}
