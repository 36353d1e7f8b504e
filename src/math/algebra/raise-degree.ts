import { cached } from '../../base/cache.js';
import { invalidArgument } from '../../base/errors.js';
import { checkDegree } from '../limits.js';
import type { Term } from '../linear-map.js';
import { multinomials } from '../multi-index.js';
import { checkPatches, type Patches } from '../patches.js';
import { createAffineMap, mapToPatches, type AffineMap } from './affine-map.js';
import { checkResult } from './results.js';
import { sumRanks } from './sum-ranks.js';

/** The product with the constant 1, written at the missing degree. */
export const raisingMap = cached((dimension: number, from: number, to: number): AffineMap => {
  const [given, added, raised] = [from, to - from, to].map((degree) => multinomials(dimension, degree));
  const rows = Array.from(raised, (): Term[] => []);
  sumRanks(dimension, from, to - from).forEach((row, pair) => {
    const column = Math.floor(pair / added.length);
    rows[row].push([column, (given[column] * added[pair % added.length]) / raised[row]]);
  });
  return createAffineMap(given.length, rows);
});

/** The same functions written at a degree that is no lower. */
export function raiseDegree(patches: Patches, degree: number): Patches {
  checkPatches('patches', patches);
  const { dimension } = patches;
  if (checkDegree('degree', dimension, degree) < patches.degree) {
    throw invalidArgument('degree', `at least the patches' own, ${patches.degree}`, degree);
  }
  const map = raisingMap(dimension, patches.degree, degree);
  return checkResult('raiseDegree', mapToPatches(map, patches, dimension, degree));
}
