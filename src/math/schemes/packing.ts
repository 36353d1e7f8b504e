import { allocate } from '../../base/memory.js';
import type { LinearMap } from '../linear-map.js';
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
const bits = new DataView(new ArrayBuffer(8));

/** The power of two that brings the largest of `size` values near 1, within +-limit. */
function exponentOf(values: Float64Array, first: number, stride: number, size: number, limit: number): number {
  let largest = 0;
  for (let i = 0, at = first; i < size; i++, at += stride) {
    const own = Math.abs(values[at]);
    if (own > largest) largest = own;
  }
  if (largest === 0) return 0;
  bits.setFloat64(0, largest);
  return Math.max(-limit, Math.min(limit, (bits.getUint16(0) >> 4) - 1023));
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

/** Takes four lanes of coefficients, [coefficient][4], through a map. */
function applyToLanes({ outputs, rowStarts, columns, factors }: LinearMap, from: Float64Array, to: Float64Array): void {
  for (let row = 0, entry = 0; row < outputs; row++) {
    let a = 0;
    let b = 0;
    let c = 0;
    let d = 0;
    for (const end = rowStarts[row + 1]; entry < end; entry++) {
      const factor = factors[entry];
      const at = 4 * columns[entry];
      a += factor * from[at];
      b += factor * from[at + 1];
      c += factor * from[at + 2];
      d += factor * from[at + 3];
    }
    to[4 * row] = a;
    to[4 * row + 1] = b;
    to[4 * row + 2] = c;
    to[4 * row + 3] = d;
  }
}

/**
 * Converts patches to a table, in f64. Scaling first keeps the multinomials, which reach 2^61, from overflowing large
 * coefficients, and the powers from flushing small ones.
 */
export function buildTable(patches: Patches, packing: Packing, format: TableFormat): Float64Array {
  const { components, count, coefficients } = patches;
  const { width, lanes, groups, rows, plan } = packing;
  const { stride } = format;
  const { size } = shapeOf(patches);
  const { segments } = tableLayout(plan);
  const weights = patches.weights && normalisedWeights(patches.weights, size);
  const table = allocate('the coefficient table', Float64Array, count * groups * rows * stride);
  const [scaled, ...spare] = [0, 1, 2].map(() => new Float64Array(4 * size));
  for (let patch = 0, start = 0; patch < count; patch++) {
    for (let group = 0; group < groups; group++, start += rows * stride) {
      for (let lane = 0; lane < width; lane++) {
        const source = patch * size * components + group * width + lane;
        const exponent = exponentOf(coefficients, source, components, size, format.exponentLimit);
        const factor = POWERS_OF_TWO[1022 - exponent];
        table[start + lane] = format.scales === 'powers' ? POWERS_OF_TWO[1022 + exponent] : exponent;
        for (let i = 0; i < size; i++) scaled[4 * i + lane] = coefficients[source + i * components] * factor;
      }
      for (let i = 0; weights && i < size; i++) {
        scaled[4 * i + width] = 1;
        for (let lane = 0; lane < lanes; lane++) scaled[4 * i + lane] *= weights[patch * size + i];
      }
      for (const { firstRow, shape, maps } of segments) {
        let from = scaled;
        for (let step = 0; step < maps.length; step++) applyToLanes(maps[step], from, (from = spare[step & 1]));
        for (let row = 0, to = start + (1 + firstRow) * stride; row < shape.size; row++, to += stride) {
          for (let lane = 0; lane < lanes; lane++) table[to + lane] = from[4 * row + lane];
        }
      }
    }
  }
  return table;
}
