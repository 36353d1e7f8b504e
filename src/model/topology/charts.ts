import { cached } from '../../base/cache.js';
import { createLinearMap, type LinearMap, type Term } from '../../math/linear-map.js';
import { multinomial } from '../../math/multi-index.js';
import { mirroredCorners, partOf, type Part } from '../../math/shapes/parts.js';
import { simplex, type Shape } from '../../math/shapes/shape.js';

/** How a cell lies in its patch: as the whole of it, as one of its faces, or as a triangle cut from either. */
export interface Chart {
  /** The patch's shape, and the part of it that holds the cell. */
  readonly patch: Shape;
  readonly part: Part;
  /** The cell's own, at the lowest degrees that hold it. */
  readonly shape: Shape;
  /** For a triangle cut from the part: the part's u1 and u2 at each of its corners. */
  readonly cut?: readonly (readonly number[])[];
  /** [4][3]: the patch's u1..u3 at the cell's corner 0, and then their growth with each of the cell's u1..u3. */
  readonly affine: Float64Array;
}

/** [corner][u1..u3] */
export const cornerParameters = cached((linear: Shape): readonly (readonly number[])[] => {
  const points = linear.domainPoints();
  const stride = linear.dimension + 1;
  return linear.corners.map((_, corner) => [1, 2, 3].map((v) => (v < stride ? points[corner * stride + v] : 0)));
});

function affineThrough(shape: Shape, corners: readonly (readonly number[])[]): Float64Array {
  const affine = new Float64Array(12);
  affine.set(corners[0]);
  cornerParameters(shape.linear).forEach((own, corner) => {
    if (own[0] + own[1] + own[2] !== 1) return;
    corners[corner].forEach((u, v) => (affine[3 + 3 * own.indexOf(1) + v] = u - corners[0][v]));
  });
  return affine;
}

const partCharts = cached((patch: Shape, ...corners: number[]): Chart => {
  const part = partOf(patch, corners);
  const places = corners.map((corner) => cornerParameters(patch.linear)[corner]);
  return { patch, part, shape: part.shape, affine: affineThrough(part.shape, places) };
});

/** The chart of the part with these corners; by default, of the whole patch. Equal ones are one object. */
export function chartOf(patch: Shape, corners: readonly number[] = patch.corners.map((_, corner) => corner)): Chart {
  return partCharts(patch, ...corners);
}

/** The chart of a triangle in a triangle or quad, from the u1 and u2 of its corners there. */
export function cutChart({ patch, part }: Chart, cut: readonly (readonly number[])[]): Chart {
  const shape = simplex(
    2,
    part.shape.degrees.reduce((sum, degree) => sum + degree),
  );
  const { affine } = chartOf(patch, part.corners);
  const places = cut.map(([s, t]) => [0, 1, 2].map((v) => affine[v] + s * affine[3 + v] + t * affine[6 + v]));
  return { patch, part, shape, cut, affine: affineThrough(shape, places) };
}

/** The same cell in a patch of other degrees, such as a field's. */
export function withPatch(chart: Chart, patch: Shape): Chart {
  const whole = chartOf(patch, chart.part.corners);
  return chart.cut ? cutChart(whole, chart.cut) : whole;
}

const mirrors = new WeakMap<Chart, Chart>();

/** The same cell with the opposite orientation, and its corners as `mirroredCorners` orders them. */
export function mirroredChart(chart: Chart): Chart {
  const { patch, part, shape, cut } = chart;
  let mirror = mirrors.get(chart);
  mirror ??= cut ? cutChart(chart, [cut[0], cut[2], cut[1]]) : chartOf(patch, mirroredCorners(shape, part.corners));
  mirrors.set(chart, mirror);
  return mirror;
}

/** Writes the patch's point for the cell's parameters u1..u3 to `points`, as `stride` coordinates from `first`. */
export function placeInPatch(
  { affine }: Pick<Chart, 'affine'>,
  u1: number,
  u2: number,
  u3: number,
  points: Float32Array | Float64Array,
  first: number,
  stride: number,
): void {
  let rest = 1;
  for (let v = 0; v < stride - 1; v++) {
    const u = affine[v] + u1 * affine[3 + v] + u2 * affine[6 + v] + u3 * affine[9 + v];
    points[first + v + 1] = u;
    rest -= u;
  }
  points[first] = rest;
}

/** A polynomial in MBB form. */
type Polynomial = { shape: Shape; terms: Float64Array };

/** The product with a function that is linear in one factor, given by its values at that factor's vertices. */
function timesLinear({ shape, terms }: Polynomial, factor: number, values: readonly number[]): Polynomial {
  const raised = shape.withDegrees(shape.degrees.with(factor, shape.degrees[factor] + 1));
  const result = new Float64Array(raised.size);
  shape.indices.forEach((index, rank) => {
    const own = index[factor];
    for (let v = 0; terms[rank] !== 0 && v < values.length; v++) {
      result[raised.rankOf(index.with(factor, own.with(v, own[v] + 1)))] += terms[rank] * values[v];
    }
  });
  return { shape: raised, terms: result };
}

const multinomialOf = (shape: Shape, rank: number): number =>
  shape.indices[rank].reduce((all, index) => all * multinomial(index), 1);

/** One of the part's Bernstein polynomials, over the cell and at the degrees of `target`. */
function pullBack({ part: { shape }, cut }: Chart, rank: number, target: Shape): Polynomial {
  let result: Polynomial = { shape: cut ? simplex(2, 0) : shape, terms: new Float64Array(cut ? 1 : shape.size) };
  result.terms[cut ? 0 : rank] = multinomialOf(shape, rank);
  shape.indices[rank].forEach((index, f) =>
    index.forEach((exponent, vertex) => {
      const values = cut?.map(([s, t]) => shape.coordinate([1 - s - t, s, t], 0, f, vertex));
      for (let i = 0; values && i < exponent; i++) result = timesLinear(result, 0, values);
    }),
  );
  target.factors.forEach(({ dimension, degree }, f) => {
    while (result.shape.degrees[f] < degree) result = timesLinear(result, f, new Array(dimension + 1).fill(1));
  });
  return result;
}

const maps = new WeakMap<Chart, Map<Shape, LinearMap>>();

/**
 * Takes a patch's coefficients, in homogeneous form if it has weights, to its cell's at the degrees of `target`, which
 * are no lower than the chart's own. Each row is a mean: its factors are positive and sum to 1.
 */
export function chartMap(chart: Chart, target: Shape): LinearMap {
  const known = maps.get(chart) ?? new Map<Shape, LinearMap>();
  maps.set(chart, known);
  const map = known.get(target) ?? createLinearMap(chart.patch.size, chartRows(chart, target));
  known.set(target, map);
  return map;
}

function chartRows(chart: Chart, target: Shape): Term[][] {
  const { ranks } = chart.part;
  if (!chart.cut && target.degrees.join() === chart.shape.degrees.join()) return ranks.map((rank) => [[rank, 1]]);
  const columns = ranks.map((_, own) => pullBack(chart, own, target).terms);
  return target.indices.map((_, row) => {
    const divisor = multinomialOf(target, row);
    return ranks.map((rank, own): Term => [rank, columns[own][row] / divisor]);
  });
}
