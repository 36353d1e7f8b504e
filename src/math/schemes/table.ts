import { cached } from '../../base/cache.js';
import { mapsToForm } from '../forms.js';
import type { LinearMap } from '../linear-map.js';
import { coefficientCount, multiIndices } from '../multi-index.js';
import { derivativeMap, orderOf } from '../partials.js';
import { simplex } from '../shapes/shape.js';

/**
 * 'vs': Schumaker and Volk's, with a branch for each region. 'horner': the division-free nest. 'taylor': the cheapest,
 * but less accurate as the degree grows. 'zhang': for curves only, and unstable at high degrees.
 */
export type Algorithm = 'vs' | 'de-casteljau' | 'horner' | 'taylor' | 'zhang';

export const ALGORITHMS: readonly Algorithm[] = ['vs', 'de-casteljau', 'horner', 'taylor', 'zhang'];

/** What to compute at each point: the value and the derivatives up to `order`. */
export interface JetPlan {
  algorithm: Algorithm;
  dimension: number;
  degree: number;
  order: number;
}

/** One polynomial in a patch's table. */
export interface Segment {
  firstRow: number;
  degree: number;
  /** Applied in turn, they take the Bernstein coefficients to this segment's rows. */
  maps: readonly LinearMap[];
}

export interface TableLayout {
  rows: number;
  segments: readonly Segment[];
}

const layouts = cached((algorithm: Algorithm, dimension: number, degree: number, order: number): TableLayout => {
  if (algorithm === 'de-casteljau' || algorithm === 'zhang') {
    return { rows: coefficientCount(dimension, degree), segments: [{ firstRow: 0, degree, maps: [] }] };
  }
  let rows = 0;
  const segments = multiIndices(dimension, Math.min(order, degree)).map((entry): Segment => {
    const axes = entry.flatMap((exponent, axis) => (axis === 0 ? [] : new Array<number>(exponent).fill(axis)));
    const lowered = degree - orderOf(entry);
    const maps = axes.map((axis, done) => derivativeMap(dimension, degree - done, axis));
    maps.push(...mapsToForm(simplex(dimension, lowered), algorithm === 'taylor' ? 'taylor' : 'mbb'));
    const firstRow = rows;
    rows += coefficientCount(dimension, lowered);
    return { firstRow, degree: lowered, maps };
  });
  return { rows, segments };
});

/**
 * The rows that a scheme reads for one patch. De Casteljau's and Zhang's read the Bernstein coefficients. The nested
 * schemes read one polynomial, in MBB or Taylor form, for each entry of the jet whose order is at most the degree.
 */
export function tableLayout({ algorithm, dimension, degree, order }: JetPlan): TableLayout {
  return layouts(algorithm, dimension, degree, order);
}

/** Roughly the multiplications for one component at one point: enough to size slices of work and to choose kernels. */
export function costOf(plan: JetPlan): number {
  const { algorithm, dimension, degree } = plan;
  if (algorithm === 'de-casteljau') return 1 + (dimension + 1) * coefficientCount(dimension + 1, degree - 1);
  if (algorithm === 'zhang') return 1 + degree * (degree + 1);
  return tableLayout(plan).rows * (algorithm === 'horner' ? 2 : 1);
}
