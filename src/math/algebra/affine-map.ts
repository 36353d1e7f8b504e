import { createLinearMap, type LinearMap, type Term } from '../linear-map.js';
import { allocate } from '../memory.js';
import { wrapPatches, type Patches } from '../patches.js';

/**
 * A linear map whose rows sum to 1, held as output = input[anchor] + sum of factor * (input[column] - input[anchor]).
 * So a constant is kept exactly, a row with one term is a copy, and distance from the origin costs no digits.
 */
export interface AffineMap extends LinearMap {
  readonly anchors: Uint32Array;
}

/** Control points with or without weights, whatever their domain. */
export interface ControlNet {
  readonly components: number;
  readonly coefficients: Float64Array;
  readonly weights?: Float64Array;
}

/** Each row is anchored at its largest term. */
export function createAffineMap(inputs: number, rows: readonly (readonly Term[])[]): AffineMap {
  const anchors = Uint32Array.from(rows, (terms) => terms.reduce((best, term) => (term[1] > best[1] ? term : best))[0]);
  const others = rows.map((terms, row) => terms.filter(([column]) => column !== anchors[row]));
  return { ...createLinearMap(inputs, others), anchors };
}

/** Patches whose numbers lie anywhere in `values`. */
export interface ScatteredPatches {
  readonly values: Float64Array;
  /** [patch][input]: where its components start. */
  readonly starts: Uint32Array;
  readonly components: number;
}

/* Both kernels work from component `c` on, and return 0, or NaN if they overflow. */

function mapOneComponent(map: AffineMap, patches: ScatteredPatches, c: number, result: Float64Array): number {
  const { inputs, outputs, rowStarts, columns, factors, anchors } = map;
  const { values, starts, components } = patches;
  let fault = 0;
  for (let first = 0, to = c; first < starts.length; first += inputs) {
    for (let row = 0, entry = 0; row < outputs; row++, to += components) {
      const anchor = values[starts[first + anchors[row]] + c];
      // Adding -0 changes nothing, not even the sign of a zero.
      let sum = -0;
      for (const end = rowStarts[row + 1]; entry < end; entry++) {
        sum += factors[entry] * (values[starts[first + columns[entry]] + c] - anchor);
      }
      fault += 0 * (result[to] = anchor + sum);
    }
  }
  return fault;
}

/** Three neighbours share the walk through the matrix. */
function mapThreeComponents(map: AffineMap, patches: ScatteredPatches, c: number, result: Float64Array): number {
  const { inputs, outputs, rowStarts, columns, factors, anchors } = map;
  const { values, starts, components } = patches;
  let fault = 0;
  for (let first = 0, to = c; first < starts.length; first += inputs) {
    for (let row = 0, entry = 0; row < outputs; row++, to += components) {
      const anchor = starts[first + anchors[row]] + c;
      const x = values[anchor];
      const y = values[anchor + 1];
      const z = values[anchor + 2];
      let sumX = -0;
      let sumY = -0;
      let sumZ = -0;
      for (const end = rowStarts[row + 1]; entry < end; entry++) {
        const source = starts[first + columns[entry]] + c;
        const factor = factors[entry];
        sumX += factor * (values[source] - x);
        sumY += factor * (values[source + 1] - y);
        sumZ += factor * (values[source + 2] - z);
      }
      fault += 0 * (result[to] = x + sumX) + 0 * (result[to + 1] = y + sumY) + 0 * (result[to + 2] = z + sumZ);
    }
  }
  return fault;
}

/** Writes [patch][output][component] to `result`, and tells whether all of that is finite. */
export function mapScattered(map: AffineMap, patches: ScatteredPatches, result: Float64Array): boolean {
  let [fault, c] = [0, 0];
  for (; c + 3 <= patches.components; c += 3) fault += mapThreeComponents(map, patches, c, result);
  for (; c < patches.components; c++) fault += mapOneComponent(map, patches, c, result);
  return fault === 0;
}

/** A batch stays in the cache while its components are mapped in turn. */
const INPUTS_AT_A_TIME = 512;

/** Applies the map to every patch of [patch][coefficient][component]. */
export function applyAffineMap(map: AffineMap, values: Float64Array, components: number): Float64Array {
  const { inputs, outputs } = map;
  const count = values.length / (inputs * components);
  const result = allocate('the coefficients', Float64Array, count * outputs * components);
  const step = Math.min(count, Math.ceil(INPUTS_AT_A_TIME / inputs));
  const starts = new Uint32Array(step * inputs);
  for (let i = 0; i < starts.length; i++) starts[i] = i * components;
  for (let first = 0; first < count; first += step) {
    const batch = {
      values: values.subarray(first * inputs * components),
      starts: starts.subarray(0, (count - first) * inputs),
      components,
    };
    mapScattered(map, batch, result.subarray(first * outputs * components));
  }
  return result;
}

/** Applies the map in homogeneous coordinates where there are weights. The caller checks the new weights' sign. */
export function mapControlNet(map: AffineMap, net: ControlNet): ControlNet {
  const { components, coefficients: values, weights } = net;
  if (!weights) return { components, coefficients: applyAffineMap(map, values, components) };
  const { inputs, outputs, rowStarts, columns, factors, anchors } = map;
  const newWeights = applyAffineMap(map, weights, 1);
  const coefficients = allocate('the coefficients', Float64Array, newWeights.length * components);
  for (let point = 0; point < newWeights.length; point++) {
    const row = point % outputs;
    const first = ((point - row) / outputs) * inputs;
    for (let c = 0; c < components; c++) {
      const anchor = values[(first + anchors[row]) * components + c];
      let sum = -0;
      for (let entry = rowStarts[row]; entry < rowStarts[row + 1]; entry++) {
        const source = first + columns[entry];
        sum += factors[entry] * weights[source] * (values[source * components + c] - anchor);
      }
      coefficients[point * components + c] = anchor + sum / newWeights[point];
    }
  }
  return { components, coefficients, weights: newWeights };
}

/** The patches of a new dimension and degree that the map makes of `net`; it may make several of each input. */
export function mapToPatches(map: AffineMap, net: ControlNet, dimension: number, degree: number): Patches {
  const { components, coefficients, weights } = mapControlNet(map, net);
  return wrapPatches({ dimension, degree, components }, coefficients, weights);
}
