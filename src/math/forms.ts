import { cached } from '../base/cache.js';
import { applyLinearMap, createLinearMap, type LinearMap, type Term } from './linear-map.js';
import { binomial, coefficientCount, multiIndices, multinomials, rankOf } from './multi-index.js';

/**
 * What the coefficient at multi-index i multiplies. 'bernstein': M(i) u^i, with M the multinomial. 'mbb', the
 * modified Bernstein-Bézier form: u^i. 'taylor', about vertex 0: u1^i1 .. uk^ik.
 */
export type Form = 'bernstein' | 'mbb' | 'taylor';

export const FORMS: readonly Form[] = ['bernstein', 'mbb', 'taylor'];

/**
 * Along the axis of one coordinate, forward differences (sign -1) or their inverse (sign 1). Doing the axes in turn
 * keeps the maps small, where their product is dense.
 */
const axisDifferences = cached((dimension: number, degree: number, axis: number, sign: number): LinearMap => {
  const rows = multiIndices(dimension, degree).map((index) => {
    const steps = index[axis];
    return Array.from({ length: steps + 1 }, (_, j): Term => {
      return [rankOf(index.with(axis, j)), sign ** (steps - j) * binomial(steps, j)];
    });
  });
  return createLinearMap(rows.length, rows);
});

const multinomialScaling = cached((dimension: number, degree: number, power: number): LinearMap => {
  const rows = Array.from(multinomials(dimension, degree), (factor, rank): Term[] => [[rank, factor ** power]]);
  return createLinearMap(coefficientCount(dimension, degree), rows);
});

function differences(dimension: number, degree: number, sign: number): LinearMap[] {
  return Array.from({ length: dimension }, (_, axis) => axisDifferences(dimension, degree, axis + 1, sign));
}

/** The maps that, applied in turn, take Bernstein coefficients to `form`. */
export function mapsToForm(dimension: number, degree: number, form: Form): LinearMap[] {
  if (form === 'bernstein') return [];
  return [...(form === 'taylor' ? differences(dimension, degree, -1) : []), multinomialScaling(dimension, degree, 1)];
}

/** The maps that, applied in turn, take coefficients in `form` to Bernstein ones. */
export function mapsFromForm(dimension: number, degree: number, form: Form): LinearMap[] {
  if (form === 'bernstein') return [];
  return [multinomialScaling(dimension, degree, -1), ...(form === 'taylor' ? differences(dimension, degree, 1) : [])];
}

/** With no maps, returns `values` itself. */
export function applyInTurn(maps: readonly LinearMap[], values: Float64Array, components: number): Float64Array {
  return maps.reduce((current, map) => applyLinearMap(map, current, components), values);
}
