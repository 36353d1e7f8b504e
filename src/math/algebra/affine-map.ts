import { createLinearMap, type LinearMap, type Term } from '../linear-map.js';
import { allocate } from '../../base/memory.js';
import { layoutOf, wrapPatches, type Patches } from '../patches.js';
import { shapeOf, type Factor, type Shape } from '../shapes/shape.js';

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

function mapOneComponent(
  map: AffineMap,
  values: Float64Array,
  components: number,
  c: number,
  result: Float64Array,
): void {
  const { inputs, outputs, rowStarts, columns, factors, anchors } = map;
  for (let first = c, to = c; first < values.length; first += inputs * components) {
    for (let row = 0, term = 0; row < outputs; row++, to += components) {
      const anchor = values[first + anchors[row] * components];
      // Adding -0 changes nothing, not even the sign of a zero.
      let sum = -0;
      for (const end = rowStarts[row + 1]; term < end; term++) {
        sum += factors[term] * (values[first + columns[term] * components] - anchor);
      }
      result[to] = anchor + sum;
    }
  }
}

/** Three neighbours share the walk through the matrix, which halves the time for positions. */
function mapThreeComponents(
  map: AffineMap,
  values: Float64Array,
  components: number,
  c: number,
  result: Float64Array,
): void {
  const { inputs, outputs, rowStarts, columns, factors, anchors } = map;
  for (let first = c, to = c; first < values.length; first += inputs * components) {
    for (let row = 0, term = 0; row < outputs; row++, to += components) {
      const anchor = first + anchors[row] * components;
      const x = values[anchor];
      const y = values[anchor + 1];
      const z = values[anchor + 2];
      let sumX = -0;
      let sumY = -0;
      let sumZ = -0;
      for (const end = rowStarts[row + 1]; term < end; term++) {
        const source = first + columns[term] * components;
        const factor = factors[term];
        sumX += factor * (values[source] - x);
        sumY += factor * (values[source + 1] - y);
        sumZ += factor * (values[source + 2] - z);
      }
      result[to] = x + sumX;
      result[to + 1] = y + sumY;
      result[to + 2] = z + sumZ;
    }
  }
}

/** A batch of patches stays in the cache while its components take turns. */
const NUMBERS_AT_A_TIME = 1 << 12;

/** Applies the map to every patch of [patch][coefficient][component]. Returns `target`, if there is one. */
export function applyAffineMap(
  map: AffineMap,
  values: Float64Array,
  components: number,
  target?: Float64Array,
): Float64Array {
  const [given, made] = [map.inputs * components, map.outputs * components];
  const count = values.length / given;
  const result = target ?? allocate('the coefficients', Float64Array, count * made);
  const step = Math.ceil(NUMBERS_AT_A_TIME / Math.max(given, made));
  for (let first = 0; first < count; first += step) {
    const [from, to] = [values.subarray(first * given, (first + step) * given), result.subarray(first * made)];
    let c = 0;
    for (; c + 3 <= components; c += 3) mapThreeComponents(map, from, components, c, to);
    for (; c < components; c++) mapOneComponent(map, from, components, c, to);
  }
  return result;
}

/**
 * Applies the map to [patch][input][run], in homogeneous coordinates where there are weights. The caller checks the new
 * weights' sign.
 */
export function mapControlNet(map: AffineMap, net: ControlNet, run = 1): ControlNet {
  const { components, coefficients: values, weights } = net;
  if (!weights) return { components, coefficients: applyAffineMap(map, values, run * components) };
  const { inputs, outputs, rowStarts, columns, factors, anchors } = map;
  const newWeights = applyAffineMap(map, weights, run);
  const coefficients = allocate('the coefficients', Float64Array, newWeights.length * components);
  for (let point = 0; point < newWeights.length; point++) {
    const row = Math.floor(point / run) % outputs;
    const first = Math.floor(point / (run * outputs)) * inputs * run + (point % run);
    for (let c = 0; c < components; c++) {
      const anchor = values[(first + anchors[row] * run) * components + c];
      let sum = -0;
      for (let entry = rowStarts[row]; entry < rowStarts[row + 1]; entry++) {
        const source = first + columns[entry] * run;
        sum += factors[entry] * weights[source] * (values[source * components + c] - anchor);
      }
      coefficients[point * components + c] = anchor + sum / newWeights[point];
    }
  }
  return { components, coefficients, weights: newWeights };
}

/** Applies one map along each index of a net, of which the last runs fastest. */
export function mapEachWay(maps: readonly AffineMap[], net: ControlNet): ControlNet {
  let run = 1;
  return maps.reduceRight((current, map) => {
    const mapped = mapControlNet(map, current, run);
    run *= map.outputs;
    return mapped;
  }, net);
}

/** The patches of shape `to` that one map for each of their own factors makes. */
export function mapFactors(patches: Patches, to: Shape, mapOf: (factor: Factor, f: number) => AffineMap): Patches {
  const { components, coefficients, weights } = mapEachWay(shapeOf(patches).factors.map(mapOf), patches);
  return wrapPatches(layoutOf(to, components), coefficients, weights);
}

/** The patches of a new dimension and degree that the map makes of `net`; it may make several of each input. */
export function mapToPatches(map: AffineMap, net: ControlNet, dimension: number, degree: number): Patches {
  const { components, coefficients, weights } = mapControlNet(map, net);
  return wrapPatches({ dimension, degree, components }, coefficients, weights);
}
