import { cached } from '../../base/cache.js';
import { allocate } from '../../base/memory.js';
import { multiIndices, rankOf } from '../multi-index.js';

/**
 * [i][j]: the position of the multi-index i + j, for i of degree `left` and j of degree `right`. It is the table of a
 * product of polynomials, and with `right` = 1 that of a de Casteljau step.
 */
export const sumRanks = cached((dimension: number, left: number, right: number): Uint32Array => {
  const lefts = multiIndices(dimension, left);
  const rights = multiIndices(dimension, right);
  const ranks = allocate('the table of a product', Uint32Array, lefts.length * rights.length);
  const sum = new Array<number>(dimension + 1).fill(0);
  let at = 0;
  for (const i of lefts) {
    for (const j of rights) {
      for (let v = 0; v <= dimension; v++) sum[v] = i[v] + j[v];
      ranks[at++] = rankOf(sum);
    }
  }
  return ranks;
});
