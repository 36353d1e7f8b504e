import {
  bernsteinBasis,
  createPatches,
  domainPoints,
  type Patches,
  type Points,
  type ShapeInput,
  type ShapeName,
} from 'bernstein-gpu';

export interface WorkloadShape {
  /** A simplex by default. Any other shape has `degree` in each direction. */
  shape?: ShapeName;
  dimension: number;
  degree: number;
  patches: number;
  /** A shared grid of this level; or else this many random points, on all the patches or `scattered` over them. */
  grid?: number;
  points?: number;
  scattered?: boolean;
}

/** Random patches of three components, with coefficients in [-1, 1]. */
export interface Workload {
  patches: Patches;
  where: Points;
  points: Float64Array;
  patchIds?: Uint32Array;
  /** The number of results: points times patches, or points when scattered. */
  items: number;
}

/** Numbers in [0, 1), the same for a seed. */
export function seededRandom(seed: number): () => number {
  let state = seed >>> 0;
  return () => {
    state = (state + 0x9e3779b9) >>> 0;
    let bits = Math.imul(state ^ (state >>> 16), 0x21f0aaad);
    bits = Math.imul(bits ^ (bits >>> 15), 0x735a2d97);
    return ((bits ^ (bits >>> 15)) >>> 0) / 2 ** 32;
  };
}

/** The dimensions of the simplices whose product the shape is. */
const factorsOf = (dimension: number, shape?: ShapeName): number[] =>
  shape === 'prism' ? [2, 1] : shape ? new Array(dimension).fill(1) : [dimension];

export function shapeInput(dimension: number, degree: number, shape?: ShapeName): ShapeInput {
  return shape ? { shape, degrees: factorsOf(dimension, shape).map(() => degree) } : { dimension, degree };
}

export function randomPatches(
  random: () => number,
  dimension: number,
  degree: number,
  count: number,
  shape?: ShapeName,
): Patches {
  const input = shapeInput(dimension, degree, shape);
  const size = domainPoints(input).length / (dimension + 1);
  const coefficients = new Float64Array(count * size * 3).map(() => 2 * random() - 1);
  return createPatches({ ...input, components: 3, coefficients });
}

function randomPoints(random: () => number, factors: number[], count: number): Float64Array {
  const stride = factors.reduce((sum, dimension) => sum + dimension, 1);
  const points = new Float64Array(count * stride);
  for (let first = 0, at = 0; first < points.length; first = ++at) {
    points[first] = 1;
    for (const dimension of factors) {
      let sum = 1e-9 - Math.log(1 - random());
      for (let v = 1; v <= dimension; v++) sum += points[at + v] = 1e-9 - Math.log(1 - random());
      for (let v = 1; v <= dimension; v++) points[first] -= points[++at] /= sum;
    }
  }
  return points;
}

/** Only the second form takes a level above the highest degree. */
const gridOf = (dimension: number, level: number, shape?: ShapeName): Float64Array =>
  shape ? domainPoints(shapeInput(dimension, level, shape)) : domainPoints(dimension, level);

export function createWorkload({ shape, dimension, degree, grid, scattered, ...counts }: WorkloadShape): Workload {
  const random = seededRandom(100 * dimension + degree);
  const patches = randomPatches(random, dimension, degree, counts.patches, shape);
  const points = grid
    ? gridOf(dimension, grid, shape)
    : randomPoints(random, factorsOf(dimension, shape), counts.points ?? 0);
  const count = points.length / (dimension + 1);
  const patchIds = scattered ? new Uint32Array(count).map(() => random() * patches.count) : undefined;
  const where = grid ? { grid } : { points, patchIds };
  return { patches, where, points, patchIds, items: scattered ? count : count * patches.count };
}

const ITEMS_CHECKED = 400;

/** The largest difference from the definition of the Bernstein form in f64, over items spread through the results. */
export function errorOf({ patches, points, patchIds, items }: Workload, values: ArrayLike<number>): number {
  const { shape, dimension, degree, coefficients } = patches;
  const pointCount = points.length / (dimension + 1);
  let error = 0;
  for (let step = 0; step < ITEMS_CHECKED; step++) {
    const item = Math.round((step * (items - 1)) / (ITEMS_CHECKED - 1));
    const first = (item % pointCount) * (dimension + 1);
    const basis = bernsteinBasis(shapeInput(dimension, degree, shape), points.subarray(first, first + dimension + 1));
    const start = (patchIds?.[item] ?? Math.floor(item / pointCount)) * basis.length;
    for (let c = 0; c < 3; c++) {
      const exact = basis.reduce((sum, share, i) => sum + share * coefficients[3 * (start + i) + c], 0);
      error = Math.max(error, Math.abs(values[3 * item + c] - exact));
    }
  }
  return error;
}

/** Returns the error, and throws if it is past the library's promise, or for the Taylor form that times 3^degree. */
export function checkValues(label: string, workload: Workload, values: ArrayLike<number>): number {
  const { degrees = [workload.patches.degree] } = workload.patches;
  const degree = degrees.reduce((sum, each) => sum + each);
  const epsilon = values instanceof Float32Array ? 2 ** -23 : 2 ** -52;
  const error = errorOf(workload, values);
  if (error <= (4 * degree + 4) * epsilon * (label === 'taylor' ? 3 ** degree : 1)) return error;
  throw new Error(`${label} gave a wrong result at degree ${degree}: off by ${error}`);
}
