import { checkInteger } from '../../base/checks.js';
import { invalidArgument } from '../../base/errors.js';
import type { Term } from '../linear-map.js';
import { allocate } from '../../base/memory.js';
import { coefficientCount } from '../multi-index.js';
import { checkPatches, wrapPatches, type Patches } from '../patches.js';
import { createAffineMap, mapToPatches } from './affine-map.js';
import { countPoints } from './basis.js';
import { compositionRows, hasSmallMatrix } from './compose-batches.js';
import { composeChecked } from './compose.js';
import { checkResult } from './results.js';
import { forEachSubsimplex } from './subsimplices.js';

/** `vertices` holds barycentric coordinates times `scale`. Integers there keep the map exact until one division. */
function restrictScaled(operation: string, patches: Patches, vertices: ArrayLike<number>, scale: number): Patches {
  const components = patches.dimension + 1;
  const shape = { dimension: vertices.length / components - 1, degree: 1, components };
  const coordinates = new Float64Array(vertices);
  const divisor = scale ** patches.degree;
  if (!hasSmallMatrix(patches, shape) || divisor > Number.MAX_SAFE_INTEGER) {
    const unscaled = coordinates.map((coordinate) => coordinate / scale);
    return composeChecked(operation, patches, wrapPatches(shape, unscaled), patches.count, {});
  }
  const rows = compositionRows(patches, wrapPatches(shape, coordinates), 'shared-prefix').map((terms) =>
    terms.map(([column, factor]): Term => [column, factor / divisor]),
  );
  const map = createAffineMap(coefficientCount(patches.dimension, patches.degree), rows);
  return checkResult(operation, mapToPatches(map, patches, shape.dimension, patches.degree));
}

/**
 * The patches over the simplex with these barycentric vertices, [vertex][coordinate]: two give curves, three give
 * triangles, and so on up to the patches' own dimension. The vertices may lie outside the domain.
 */
export function restrict(patches: Patches, vertices: ArrayLike<number>): Patches {
  checkPatches('patches', patches);
  const corners = patches.dimension + 1;
  const count = countPoints('vertices', vertices, patches.dimension);
  if (count < 2 || count > corners) throw invalidArgument('vertices', `from 2 to ${corners} points`, count);
  return restrictScaled('restrict', patches, vertices, 1);
}

/** Copies each patch's numbers from `piece` to position `child` among that patch's `children` in `all`. */
function interleave(all: Float64Array, piece: Float64Array, stride: number, child: number, children: number): void {
  for (let first = 0; first < piece.length; first += stride) {
    const target = first * children + child * stride;
    for (let i = 0; i < stride; i++) all[target + i] = piece[first + i];
  }
}

/**
 * Cuts every edge into `level` equal parts, and so each patch into level^dimension patches of its own orientation.
 * The pieces of a patch are adjacent, and come in the same order for every batch of a dimension.
 */
export function subdivide(patches: Patches, level = 2): Patches {
  checkPatches('patches', patches);
  const { dimension, degree, components, count } = patches;
  const children = checkInteger('level', level, 1) ** dimension;
  const size = coefficientCount(dimension, degree);
  const coefficients = allocate('the subdivided patches', Float64Array, count * children * size * components);
  const weights = patches.weights && allocate('the subdivided weights', Float64Array, count * children * size);
  if (count === 0) return wrapPatches(patches, coefficients, weights);
  let child = 0;
  forEachSubsimplex(dimension, level, (vertices) => {
    const piece = restrictScaled('subdivide', patches, vertices, level);
    interleave(coefficients, piece.coefficients, size * components, child, children);
    if (weights && piece.weights) interleave(weights, piece.weights, size, child, children);
    child++;
  });
  return wrapPatches(patches, coefficients, weights);
}
