import { cached } from '../base/cache.js';
import { applyLinearMap, createLinearMap, type LinearMap, type Term } from './linear-map.js';
import { binomial } from './multi-index.js';
import { multinomialsOf } from './shapes/products.js';
import type { Shape } from './shapes/shape.js';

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
const axisDifferences = cached((shape: Shape, factor: number, vertex: number, sign: number): LinearMap => {
  const rows = shape.indices.map((index) => {
    const steps = index[factor][vertex];
    return Array.from({ length: steps + 1 }, (_, j): Term => {
      const rank = shape.rankOf(index.with(factor, index[factor].with(vertex, j)));
      return [rank, sign ** (steps - j) * binomial(steps, j)];
    });
  });
  return createLinearMap(rows.length, rows);
});

const multinomialScaling = cached((shape: Shape, power: number): LinearMap => {
  return createLinearMap(
    shape.size,
    Array.from(multinomialsOf(shape), (product, rank): Term[] => [[rank, product ** power]]),
  );
});

function differences(shape: Shape, sign: number): LinearMap[] {
  return shape.factors.flatMap(({ dimension }, factor) =>
    Array.from({ length: dimension }, (_, v) => axisDifferences(shape, factor, v + 1, sign)),
  );
}

/** The maps that, applied in turn, take Bernstein coefficients to `form`. */
export function mapsToForm(shape: Shape, form: Form): LinearMap[] {
  if (form === 'bernstein') return [];
  return [...(form === 'taylor' ? differences(shape, -1) : []), multinomialScaling(shape, 1)];
}

/** The maps that, applied in turn, take coefficients in `form` to Bernstein ones. */
export function mapsFromForm(shape: Shape, form: Form): LinearMap[] {
  if (form === 'bernstein') return [];
  return [multinomialScaling(shape, -1), ...(form === 'taylor' ? differences(shape, 1) : [])];
}

/** With no maps, returns `values` itself. */
export function applyInTurn(maps: readonly LinearMap[], values: Float64Array, components: number): Float64Array {
  return maps.reduce((current, map) => applyLinearMap(map, current, components), values);
}
