import { checkOptions } from '../../base/checks.js';
import { BernsteinError, invalidArgument } from '../../base/errors.js';
import { applyInTurn, mapsFromForm, mapsToForm } from '../forms.js';
import { checkPatches, createPatches, wrapPatches, type Patches } from '../patches.js';
import { composeBatches } from './compose-batches.js';
import { checkSimplex, toBarycentric, type Simplex } from './coordinates.js';
import { checkNoOverflow, checkResult, checkSimplices } from './results.js';
import { shapeOf } from '../shapes/shape.js';

/*
 * A polynomial in x, y, z is a form in (1, x, y, z), so its monomial coefficients are MBB coefficients over the frame
 * of the origin and the unit vectors. Changing the frame is a composition with a linear map.
 */

export interface MonomialsInput {
  degree: number;
  components: number;
  /** [patch][monomial][component], by rising degree: 1, x, y, x², xy, y² and so on. */
  coefficients: ArrayLike<number>;
}

function checkFullSimplex(simplex: Simplex): number {
  const { dimension, axes } = checkSimplex(simplex);
  if (axes !== dimension)
    throw invalidArgument('simplex[0]', `${dimension} coordinates, one fewer than the vertices`, axes);
  return dimension;
}

function changeFrame(patches: Patches, frame: readonly number[]): Patches {
  const { dimension, count } = patches;
  return composeBatches(
    patches,
    wrapPatches({ dimension, degree: 1, components: dimension + 1 }, Float64Array.from(frame)),
    count,
  );
}

/** The Bernstein form, over a simplex, of polynomials in Cartesian coordinates. */
export function fromMonomials(simplex: Simplex, input: MonomialsInput): Patches {
  const dimension = checkFullSimplex(simplex);
  // Refuses a flat simplex.
  toBarycentric(simplex, []);
  checkOptions('fromMonomials', input, ['degree', 'components', 'coefficients']);
  const given = createPatches({ ...input, dimension });
  const inFrame = wrapPatches(
    given,
    applyInTurn(mapsFromForm(shapeOf(given), 'mbb'), given.coefficients, given.components),
  );
  return checkResult(
    'fromMonomials',
    changeFrame(
      inFrame,
      simplex.flatMap((vertex) => [1, ...Array.from(vertex)]),
    ),
  );
}

/** The inverse of `fromMonomials`: [patch][monomial][component]. */
export function toMonomials(simplex: Simplex, patches: Patches): Float64Array {
  const dimension = checkFullSimplex(simplex);
  checkPatches('patches', patches);
  checkSimplices('toMonomials', 'patches', patches);
  if (patches.dimension !== dimension)
    throw invalidArgument('patches.dimension', `${dimension}, as the simplex has`, patches.dimension);
  if (patches.weights) throw new BernsteinError('unsupported', 'patches: those with weights are not polynomials');
  const atZero = simplex.map((vertex) => Array.from(vertex, (x, axis) => x - simplex[0][axis]));
  const units = Array.from({ length: dimension ** 2 }, (_, i) => Number(i % (dimension + 1) === 0));
  // A vector's coordinates sum to 0, where a point's sum to 1.
  const vectors = toBarycentric(atZero, units).map((u, i, all) =>
    i % (dimension + 1) ? u : -all.subarray(i + 1, i + 1 + dimension).reduce((a, b) => a + b),
  );
  const inFrame = changeFrame(patches, [...toBarycentric(simplex, new Float64Array(dimension)), ...vectors]);
  const maps = mapsToForm(shapeOf(patches), 'mbb');
  return checkNoOverflow('toMonomials', applyInTurn(maps, inFrame.coefficients, patches.components));
}
