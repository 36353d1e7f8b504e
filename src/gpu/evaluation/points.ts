import { checkBarycentric, reachOf, totalDegree } from '../../math/barycentric.js';
import { BernsteinError } from '../../base/errors.js';
import { latticeOf, type EvaluationRequest, type FloatArray, type Tile } from '../../math/request.js';
import { swapToRegion } from '../../math/schemes/regions.js';
import { shapeOf } from '../../math/shapes/shape.js';
import { dealStrands, type Strands } from './strands.js';
import type { Variant } from './variant.js';

/** A tile's points as the kernel reads them: point j of bundle b is in slot j * bundles + b. */
export interface PackedPoints {
  bundles: number;
  points: Float32Array;
  ids: Uint32Array;
  reach: number;
  /** For 'rows'. */
  counts?: Strands['counts'];
}

/** Each f64 as two f32, in runs of `run` high parts and then their low parts. */
export function toPairs(values: FloatArray, run: number): Float32Array {
  const pairs = new Float32Array(2 * values.length);
  for (let first = 0; first < values.length; first += run) {
    for (let i = first; i < first + run; i++) {
      pairs[first + i] = values[i];
      pairs[first + i + run] = values[i] - pairs[first + i];
    }
  }
  return pairs;
}

/** Sorts points by region and deals each region out over its bundles, so that adjacent threads store side by side. */
function toBundles(source: FloatArray, { packing: { plan }, bundleSize }: Variant): Omit<PackedPoints, 'reach'> {
  const stride = plan.dimension + 1;
  const regions = new Uint8Array(source.length / stride);
  const shape = shapeOf(plan);
  const counts = new Uint32Array(shape.linear.size);
  const swapped = plan.algorithm === 'vs' && new Float64Array(source);
  for (let i = 0; i < regions.length; i++) {
    if (swapped) regions[i] = swapToRegion(shape, swapped, i * stride);
    counts[regions[i]]++;
  }
  const widths = counts.map((count) => Math.ceil(count / bundleSize));
  const bundles = widths.reduce((sum, width) => sum + width);
  const ids = new Uint32Array(bundles * bundleSize);
  const points = new Float32Array(ids.length * stride);
  for (let region = 0, firstBundle = 0; region < counts.length; firstBundle += widths[region++]) {
    for (let j = 0, next = 0, left = counts[region]; j < bundleSize; j++) {
      for (let bundle = firstBundle; bundle < firstBundle + widths[region]; bundle++) {
        // A bundle that is short repeats its own first point, so that no two threads store to one place.
        let id = Math.floor(ids[bundle] / counts.length);
        if (left > 0) {
          while (regions[next] !== region) next++;
          id = next++;
          left--;
        }
        const slot = j * bundles + bundle;
        ids[slot] = id * counts.length + region;
        for (let v = 0; v < stride; v++) points[slot * stride + v] = source[id * stride + v];
      }
    }
  }
  return { bundles, points, ids };
}

/** Leaves room for the multinomials' sum below the largest f32. */
const MOST_GROWTH = 2 ** 120;

/** Checks a tile's points, and rounds them. */
export function packPoints(request: EvaluationRequest, variant: Variant, tile: Tile): PackedPoints {
  if (request.grid) {
    const strands = dealStrands(latticeOf(request.plan, request.grid), tile, variant.rowPoints, variant.holdsTable);
    const points = variant.extended ? toPairs(strands.points, 1) : new Float32Array(strands.points);
    return { ...strands, points, reach: 1 };
  }
  const shape = shapeOf(request.plan);
  const [{ dimension }, degree] = [shape, totalDegree(shape)];
  const [first, end] = [tile.firstPoint, tile.firstPoint + tile.points];
  const source = request.points.subarray(first * (dimension + 1), end * (dimension + 1));
  if (!request.trusted) checkBarycentric('points', request.points, dimension, first, end);
  const reach = request.trusted ? 1 : reachOf(shape, source);
  if (reach ** Math.max(degree, 1) > MOST_GROWTH) {
    const problem = `coordinates of size ${reach} overflow f32 at degree ${degree}`;
    throw new BernsteinError('out-of-range', `points: ${problem}; use backend 'cpu'`);
  }
  if (variant.bundleSize > 1) return { ...toBundles(source, variant), reach };
  const points = variant.extended
    ? toPairs(source, 1)
    : source instanceof Float32Array
      ? source
      : new Float32Array(source);
  return { bundles: tile.points, points, ids: request.patchIds?.subarray(first, end) ?? new Uint32Array(0), reach };
}
