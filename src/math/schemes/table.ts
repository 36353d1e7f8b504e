import { cached } from '../cache.js';
import { applyInTurn, mapsToForm } from '../forms.js';
import type { LinearMap } from '../linear-map.js';
import { allocate } from '../memory.js';
import { coefficientCount, multiIndices } from '../multi-index.js';
import { derivativeMap, orderOf } from '../partials.js';
import type { Patches } from '../patches.js';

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
    maps.push(...mapsToForm(dimension, lowered, algorithm === 'taylor' ? 'taylor' : 'mbb'));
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

export interface Table {
  /** The components, and after them the weight if the patches are rational. */
  lanes: number;
  /** [patch][row][lane] */
  values: Float64Array;
  /** [patch][component]: each result must be multiplied by 2 to this power. */
  exponents: Int16Array;
}

/** The power of two that brings the largest of `size` values near 1, within +-limit. */
function exponentOf(values: Float64Array, first: number, stride: number, size: number, limit: number): number {
  let largest = 0;
  for (let i = 0, at = first; i < size; i++, at += stride) largest = Math.max(largest, Math.abs(values[at]));
  return largest === 0 ? 0 : Math.max(-limit, Math.min(limit, Math.floor(Math.log2(largest))));
}

/** Scales each patch's components and weights to about 1, which is exact, and multiplies the weights in. */
function normalise(patches: Patches, exponentLimit: number): Table {
  const { components, count, coefficients, weights } = patches;
  const size = coefficientCount(patches.dimension, patches.degree);
  const lanes = components + (weights ? 1 : 0);
  const values = allocate('the coefficient table', Float64Array, count * size * lanes);
  const exponents = new Int16Array(count * components);
  for (let patch = 0; patch < count; patch++) {
    const first = patch * size;
    if (weights) {
      const factor = 2 ** -exponentOf(weights, first, 1, size, 1022);
      for (let i = first; i < first + size; i++) values[i * lanes + components] = weights[i] * factor;
    }
    for (let c = 0; c < components; c++) {
      const exponent = exponentOf(coefficients, first * components + c, components, size, exponentLimit);
      const factor = 2 ** -exponent;
      exponents[patch * components + c] = exponent;
      for (let i = first; i < first + size; i++) {
        const scaled = coefficients[i * components + c] * factor;
        values[i * lanes + c] = weights ? scaled * values[i * lanes + components] : scaled;
      }
    }
  }
  return { lanes, values, exponents };
}

/**
 * Converts patches in f64 to the rows of `tableLayout`. Scaling first keeps the multinomials, which reach 2^61, from
 * overflowing large coefficients, and the powers from flushing small ones. `exponentLimit` is that of the number
 * format that will evaluate: 126 for f32, 1022 for f64.
 */
export function buildTable(patches: Patches, plan: JetPlan, exponentLimit: number): Table {
  const bernstein = normalise(patches, exponentLimit);
  const { lanes } = bernstein;
  const { rows, segments } = tableLayout(plan);
  if (segments.length === 1) return { ...bernstein, values: applyInTurn(segments[0].maps, bernstein.values, lanes) };
  const values = allocate('the coefficient table', Float64Array, patches.count * rows * lanes);
  for (const { firstRow, degree, maps } of segments) {
    const converted = applyInTurn(maps, bernstein.values, lanes);
    const length = coefficientCount(plan.dimension, degree) * lanes;
    for (let patch = 0; patch < patches.count; patch++) {
      const first = (patch * rows + firstRow) * lanes;
      for (let i = 0; i < length; i++) values[first + i] = converted[patch * length + i];
    }
  }
  return { ...bernstein, values };
}
