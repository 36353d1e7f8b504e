import { createLinearMap, type Term } from '../linear-map.js';
import { allocate } from '../../base/memory.js';
import { layoutOf, wrapPatches, type Patches } from '../patches.js';
import { shapeOf, type Factor, type Shape } from '../shapes/shape.js';
import { compiledMapper } from './compiled-mapper.js';
import { loopedMapper, type AffineMap, type Mapper, type MappingJob } from './mapper.js';

export type { AffineMap };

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

/** The same map for inputs in another order: input i now lies at `places[i]`. The results keep their bits. */
export function withInputsAt(map: AffineMap, places: Uint32Array, inputs: number): AffineMap {
  const moved = (list: Uint32Array): Uint32Array => list.map((input) => places[input]);
  return { ...map, inputs, columns: moved(map.columns), anchors: moved(map.anchors) };
}

/** Patches whose numbers lie anywhere in `values`. */
export interface ScatteredPatches {
  /** [entry][component] */
  readonly values: Float64Array;
  /** [patch][input] */
  readonly entries: Uint32Array;
  readonly components: number;
}

/** A batch of patches stays in the cache. */
const NUMBERS_AT_A_TIME = 1 << 12;

const batchSize = ({ inputs, outputs }: AffineMap, components: number, count: number): number =>
  Math.min(count, Math.ceil(NUMBERS_AT_A_TIME / (Math.max(inputs, outputs) * components)));

const mapperFor = (map: AffineMap, job: MappingJob): Mapper => compiledMapper(map, job) ?? loopedMapper(map, job);

/** Writes [patch][output][component] to `result`, and tells whether all of that is finite. If not, it may stop early. */
export function mapScattered(map: AffineMap, patches: ScatteredPatches, result: Float64Array): boolean {
  const { inputs, outputs } = map;
  const { values, entries, components } = patches;
  const count = entries.length / inputs;
  const step = batchSize(map, components, count);
  const mapper = mapperFor(map, { components, count, step, valueCount: values.length, values });
  mapper.load(values);
  for (let first = 0; first < count; first += step) {
    const batch = entries.subarray(first * inputs, (first + step) * inputs);
    if (!mapper.run(batch, result.subarray(first * outputs * components))) return false;
  }
  return true;
}

/** Applies the map to every patch of [patch][coefficient][component]. */
export function applyAffineMap(map: AffineMap, values: Float64Array, components: number): Float64Array {
  const { inputs, outputs } = map;
  const length = inputs * components;
  const count = values.length / length;
  const result = allocate('the coefficients', Float64Array, count * outputs * components);
  const step = batchSize(map, components, count);
  const mapper = mapperFor(map, { components, count, step, valueCount: step * length });
  const entries = new Uint32Array(step * inputs);
  for (let i = 0; i < entries.length; i++) entries[i] = i;
  for (let first = 0; first < count; first += step) {
    mapper.load(values.subarray(first * length, (first + step) * length));
    mapper.run(entries.subarray(0, (count - first) * inputs), result.subarray(first * outputs * components));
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
