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

/** Applies the map to every patch of [patch][coefficient][component]. */
export function applyAffineMap(map: AffineMap, values: Float64Array, components: number): Float64Array {
  const { inputs, outputs, rowStarts, columns, factors, anchors } = map;
  const count = values.length / (inputs * components);
  const result = allocate('the coefficients', Float64Array, count * outputs * components);
  for (let patch = 0, at = 0; patch < count; patch++) {
    for (let row = 0; row < outputs; row++) {
      const start = rowStarts[row];
      const end = rowStarts[row + 1];
      for (let first = patch * inputs * components, stop = first + components; first < stop; first++) {
        const anchor = values[first + anchors[row] * components];
        // Adding -0 changes nothing, not even the sign of a zero.
        let sum = -0;
        for (let entry = start; entry < end; entry++) {
          sum += factors[entry] * (values[first + columns[entry] * components] - anchor);
        }
        result[at++] = anchor + sum;
      }
    }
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
