import { cached } from '../../base/cache.js';
import { checkVector } from '../../base/checks.js';
import { invalidArgument } from '../../base/errors.js';
import { checkDegree } from '../limits.js';
import type { Term } from '../linear-map.js';
import { multinomials } from '../multi-index.js';
import { checkPatches, type Patches } from '../patches.js';
import { shapeOf, type Shape } from '../shapes/shape.js';
import { createAffineMap, mapFactors, type AffineMap } from './affine-map.js';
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

function raise(patches: Patches, to: Shape): Patches {
  return mapFactors(patches, to, ({ dimension, degree }, f) => raisingMap(dimension, degree, to.degrees[f]));
}

/** The same functions at the degrees of `to`, which are no lower; `patches` itself if it has those. Nothing is checked. */
export function raiseTo(patches: Patches, to: Shape): Patches {
  return shapeOf(patches) === to ? patches : raise(patches, to);
}

/** The same functions written at a degree that is no lower: one for all directions, or a list like `patches.degrees`. */
export function raiseDegree(patches: Patches, degree: number | readonly number[]): Patches {
  checkPatches('patches', patches);
  const shape = shapeOf(patches);
  const isList = typeof degree === 'object' && degree !== null;
  if (isList) checkVector('degree', degree, shape.degrees.length);
  const degrees = shape.degrees.map((own, f) => {
    const name = isList ? `degree[${f}]` : 'degree';
    const wanted = checkDegree(name, shape.dimension, isList ? degree[f] : degree);
    if (wanted < own) throw invalidArgument(name, `at least the patches' own, ${isList ? own : shape.degree}`, wanted);
    return wanted;
  });
  return checkResult('raiseDegree', raise(patches, shape.withDegrees(degrees)));
}
