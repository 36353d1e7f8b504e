import { checkInteger } from '../../base/checks.js';
import { invalidArgument } from '../../base/errors.js';
import type { Term } from '../linear-map.js';
import { allocate } from '../../base/memory.js';
import { checkPatches, layoutOf, wrapPatches, type Patches } from '../patches.js';
import { shapeOf, shapeWithFactors, simplex, type Factor, type Shape } from '../shapes/shape.js';
import { createAffineMap, mapFactors, type AffineMap } from './affine-map.js';
import { countPoints } from './basis.js';
import { compositionRows, hasSmallMatrix } from './compose-batches.js';
import { composeChecked } from './compose.js';
import { checkResult, checkSimplices } from './results.js';
import { forEachSubsimplex } from './subsimplices.js';

/** A simplex within a factor. Its barycentric `vertices` come times `scale`: integers there keep a map exact until one division. */
interface Subsimplex {
  vertices: ArrayLike<number>;
  scale: number;
}

function linearMapOnto({ dimension }: Factor, vertices: ArrayLike<number>, divisor: number): Patches {
  const layout = { dimension: vertices.length / (dimension + 1) - 1, degree: 1, components: dimension + 1 };
  return wrapPatches(
    layout,
    Float64Array.from(vertices, (coordinate) => coordinate / divisor),
  );
}

function restrictionMap(factor: Factor, { vertices, scale }: Subsimplex): AffineMap {
  const isExact = scale ** factor.degree <= Number.MAX_SAFE_INTEGER;
  const divisor = isExact ? scale ** factor.degree : 1;
  const rows = compositionRows(factor, linearMapOnto(factor, vertices, isExact ? 1 : scale), 'shared-prefix');
  return createAffineMap(
    factor.size,
    rows.map((terms) => terms.map(([column, share]): Term => [column, share / divisor])),
  );
}

/** The patches over one subsimplex of each factor, as patches of the shape `to`. */
function restrictTo(operation: string, patches: Patches, to: Shape, parts: readonly Subsimplex[]): Patches {
  const [first] = shapeOf(patches).factors;
  // No factor of a product is that large.
  if (!hasSmallMatrix(first, { dimension: to.factors[0].dimension, degree: 1 })) {
    return composeChecked(
      operation,
      patches,
      linearMapOnto(first, parts[0].vertices, parts[0].scale),
      patches.count,
      {},
    );
  }
  return checkResult(
    operation,
    mapFactors(patches, to, (factor, f) => restrictionMap(factor, parts[f])),
  );
}

/**
 * The patches over the simplex with these barycentric vertices, [vertex][coordinate]: two give curves, three give
 * triangles, and so on up to the patches' own dimension. The vertices may lie outside the domain.
 */
export function restrict(patches: Patches, vertices: ArrayLike<number>): Patches {
  checkPatches('patches', patches);
  checkSimplices('restrict', 'patches', patches);
  const corners = patches.dimension + 1;
  const count = countPoints('vertices', vertices, patches.dimension);
  if (count < 2 || count > corners) throw invalidArgument('vertices', `from 2 to ${corners} points`, count);
  return restrictTo('restrict', patches, simplex(count - 1, patches.degree), [{ vertices, scale: 1 }]);
}

/** Copies each patch's numbers from `piece` to position `child` among that patch's `children` in `all`. */
function interleave(all: Float64Array, piece: Float64Array, stride: number, child: number, children: number): void {
  for (let first = 0; first < piece.length; first += stride) {
    const target = first * children + child * stride;
    for (let i = 0; i < stride; i++) all[target + i] = piece[first + i];
  }
}

/**
 * Cuts every edge into `level` equal parts, and so each patch into level^dimension patches of its own orientation and
 * shape; a pyramid's are hexahedra. The pieces of a patch are adjacent, and come in the same order for every batch of a
 * shape, with the last direction running fastest.
 */
export function subdivide(patches: Patches, level = 2): Patches {
  checkPatches('patches', patches);
  const { dimension, components, count } = patches;
  const { factors, degrees, size } = shapeOf(patches);
  const shape = shapeWithFactors(
    factors.map((factor) => factor.dimension),
    degrees,
  );
  const children = checkInteger('level', level, 1) ** dimension;
  const coefficients = allocate('the subdivided patches', Float64Array, count * children * size * components);
  const weights = patches.weights && allocate('the subdivided weights', Float64Array, count * children * size);
  let child = 0;
  const extend = (parts: readonly Subsimplex[]): void => {
    if (parts.length < factors.length) {
      return forEachSubsimplex(factors[parts.length].dimension, level, (vertices) =>
        extend([...parts, { vertices, scale: level }]),
      );
    }
    const piece = restrictTo('subdivide', patches, shape, parts);
    interleave(coefficients, piece.coefficients, size * components, child, children);
    if (weights && piece.weights) interleave(weights, piece.weights, size, child, children);
    child++;
  };
  if (count > 0) extend([]);
  return wrapPatches(layoutOf(shape, components), coefficients, weights);
}
