import { countItems } from '../../base/checks.js';
import { invalidArgument } from '../../base/errors.js';
import type { Term } from '../linear-map.js';
import { checkPatches, layoutOf, wrapPatches, type Patches } from '../patches.js';
import { findPart } from '../shapes/parts.js';
import { shapeOf } from '../shapes/shape.js';
import { createAffineMap, mapControlNet } from './affine-map.js';

/**
 * The edge or face with these corner numbers, in the order given; all of them reorder the patch. Corners are numbered,
 * and a quad's are listed, in the coefficient order of degree 1. Coefficients and weights are copied bit for bit.
 */
export function face(patches: Patches, vertices: ArrayLike<number>): Patches {
  checkPatches('patches', patches);
  const shape = shapeOf(patches);
  const { length } = shape.corners;
  const count = countItems('vertices', vertices, 1, 'a number');
  if (count < 2 || count > length) throw invalidArgument('vertices', `from 2 to ${length} vertex numbers`, count);
  const corners = Array.from(vertices);
  corners.forEach((vertex, i) => {
    if (!Number.isInteger(vertex) || vertex < 0 || vertex >= length || corners.indexOf(vertex) < i) {
      throw invalidArgument(`vertices[${i}]`, `a vertex number from 0 to ${length - 1} that is not repeated`, vertex);
    }
  });
  const part = findPart(shape, corners);
  if (!part) {
    const expected = `the corners of an edge or a face of a ${shape.name}, a quad's at (0, 0), (0, 1), (1, 0) and (1, 1) in turn`;
    throw invalidArgument('vertices', expected, corners.join(', '));
  }
  const rows = part.ranks.map((rank): Term[] => [[rank, 1]]);
  const { components, coefficients, weights } = mapControlNet(createAffineMap(shape.size, rows), patches);
  return wrapPatches(layoutOf(part.shape, components), coefficients, weights);
}
