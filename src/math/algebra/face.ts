import { countItems } from '../../base/checks.js';
import { invalidArgument } from '../../base/errors.js';
import type { Term } from '../linear-map.js';
import { coefficientCount, multiIndices, rankOf } from '../multi-index.js';
import { checkPatches, type Patches } from '../patches.js';
import { createAffineMap, mapToPatches } from './affine-map.js';

/** The positions in a patch of the coefficients of the face with these vertices, in the face's own order. A vertex may repeat. */
export function faceRanks(dimension: number, degree: number, vertices: ArrayLike<number>): number[] {
  return multiIndices(vertices.length - 1, degree).map((onFace) => {
    const index = new Array<number>(dimension + 1).fill(0);
    onFace.forEach((exponent, v) => (index[vertices[v]] += exponent));
    return rankOf(index);
  });
}

/**
 * The edge or face with these vertex numbers, in the order given; all of them reorder the patch. Coefficients and
 * weights are copied bit for bit.
 */
export function face(patches: Patches, vertices: ArrayLike<number>): Patches {
  checkPatches('patches', patches);
  const { dimension, degree } = patches;
  const count = countItems('vertices', vertices, 1, 'a number');
  if (count < 2 || count > dimension + 1) {
    throw invalidArgument('vertices', `from 2 to ${dimension + 1} vertex numbers`, count);
  }
  Array.from(vertices).forEach((vertex, i, all) => {
    if (!Number.isInteger(vertex) || vertex < 0 || vertex > dimension || all.indexOf(vertex) < i) {
      throw invalidArgument(`vertices[${i}]`, `a vertex number from 0 to ${dimension} that is not repeated`, vertex);
    }
  });
  const rows = faceRanks(dimension, degree, vertices).map((rank): Term[] => [[rank, 1]]);
  return mapToPatches(createAffineMap(coefficientCount(dimension, degree), rows), patches, count - 1, degree);
}
