import { applyInTurn } from '../forms.js';
import { allocate } from '../../base/memory.js';
import type { Patches } from '../patches.js';
import { shapeOf } from '../shapes/shape.js';
import { tableLayout, type JetPlan } from './table.js';

/**
 * How a kernel finds coefficients. The components are cut into groups that are evaluated apart, and a table is
 * [patch][group][row][lane]. Row 0 holds each component's scale; the rows of `tableLayout` follow.
 */
export interface Packing {
  plan: JetPlan;
  components: number;
  rational: boolean;
  /** The components in a group. */
  width: number;
  /** The same, and after them the weight if the patches are rational. */
  lanes: number;
  groups: number;
  rows: number;
}

/** The widest groups of one size that have at most `mostLanes` lanes, or else groups of one component. */
export function packingOf(plan: JetPlan, { components, weights }: Patches, mostLanes = 4): Packing {
  const rational = weights !== undefined;
  let width = Math.max(1, mostLanes - Number(rational));
  while (components % width !== 0) width--;
  const rows = 1 + tableLayout(plan).rows;
  return { plan, components, rational, width, lanes: width + Number(rational), groups: components / width, rows };
}

/** What a back end's numbers ask of a table. */
export interface TableFormat {
  /** The numbers from one row to the next. */
  stride: number;
  exponentLimit: number;
  /** Whether row 0 holds the powers of two, or their exponents. */
  scales: 'powers' | 'exponents';
}

const POWERS_OF_TWO = Float64Array.from({ length: 2045 }, (_, i) => 2 ** (i - 1022));

/** The power of two that brings the largest of `size` values near 1, within +-limit. */
function exponentOf(values: Float64Array, first: number, stride: number, size: number, limit: number): number {
  let largest = 0;
  for (let i = 0, at = first; i < size; i++, at += stride) largest = Math.max(largest, Math.abs(values[at]));
  return largest === 0 ? 0 : Math.max(-limit, Math.min(limit, Math.floor(Math.log2(largest))));
}

/** The weights, with each patch's largest scaled to about 1, which is exact and changes no value. */
export function normalisedWeights(weights: Float64Array, size: number): Float64Array {
  const scaled = new Float64Array(weights.length);
  for (let first = 0; first < weights.length; first += size) {
    const factor = POWERS_OF_TWO[1022 - exponentOf(weights, first, 1, size, 1022)];
    for (let i = first; i < first + size; i++) scaled[i] = weights[i] * factor;
  }
  return scaled;
}

/** Writes the scales to `table`, and returns the scaled and weighted coefficients, [patch][group][coefficient][lane]. */
function normalise(patches: Patches, packing: Packing, format: TableFormat, table: Float64Array): Float64Array {
  const { components, count, coefficients } = patches;
  const { width, lanes, groups, rows } = packing;
  const { size } = shapeOf(patches);
  const weights = patches.weights && normalisedWeights(patches.weights, size);
  const scaled = allocate('the coefficient table', Float64Array, count * groups * size * lanes);
  for (let patch = 0, unit = 0; patch < count; patch++) {
    for (let group = 0; group < groups; group++, unit++) {
      const target = unit * size * lanes;
      for (let lane = 0; lane < width; lane++) {
        const source = patch * size * components + group * width + lane;
        const exponent = exponentOf(coefficients, source, components, size, format.exponentLimit);
        const factor = POWERS_OF_TWO[1022 - exponent];
        table[unit * rows * format.stride + lane] = format.scales === 'powers' ? 1 / factor : exponent;
        for (let i = 0; i < size; i++) {
          const value = coefficients[source + i * components] * factor;
          scaled[target + i * lanes + lane] = weights ? value * weights[patch * size + i] : value;
        }
      }
      if (weights) for (let i = 0; i < size; i++) scaled[target + i * lanes + width] = weights[patch * size + i];
    }
  }
  return scaled;
}

/**
 * Converts patches to a table, in f64. Scaling first keeps the multinomials, which reach 2^61, from overflowing large
 * coefficients, and the powers from flushing small ones.
 */
export function buildTable(patches: Patches, packing: Packing, format: TableFormat): Float64Array {
  const { lanes, rows, plan } = packing;
  const { stride } = format;
  const units = patches.count * packing.groups;
  const table = allocate('the coefficient table', Float64Array, units * rows * stride);
  const bernstein = normalise(patches, packing, format, table);
  for (const { firstRow, shape, maps } of tableLayout(plan).segments) {
    const converted = applyInTurn(maps, bernstein, lanes);
    const { size } = shape;
    for (let unit = 0, from = 0; unit < units; unit++) {
      for (let row = 0, to = (unit * rows + 1 + firstRow) * stride; row < size; row++, to += stride) {
        for (let lane = 0; lane < lanes; lane++) table[to + lane] = converted[from++];
      }
    }
  }
  return table;
}
