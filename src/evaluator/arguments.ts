import { FASTEST_ON_CPU } from '../cpu/backend.js';
import {
  checkChoice,
  checkFinite,
  checkFlag,
  checkInteger,
  checkOptions,
  checkVector,
  countItems,
} from '../base/checks.js';
import { BernsteinError, invalidArgument } from '../base/errors.js';
import { allocate } from '../base/memory.js';
import { coefficientCount } from '../math/multi-index.js';
import { checkAndBound, checkGeometry, type Patches } from '../math/patches.js';
import { checkRunOptions, RUN_OPTIONS } from '../base/progress.js';
import { gridRequest, type EvaluationRequest, type FloatArray } from '../math/request.js';
import { ALGORITHMS, planOf, type JetPlan } from '../math/schemes/table.js';
import { shapeOf } from '../math/shapes/shape.js';
import type { EvaluateOptions, Points } from './types.js';

const OPTIONS = ['algorithm', 'derivatives', 'precision', 'out', 'interval', 'direction', 'geometry', 'errorBounds'];

/** A checked call of `evaluate` or `prepare`. */
export interface Call {
  request: EvaluationRequest;
  options: EvaluateOptions;
  /** What the values are computed in. */
  arithmetic: 'single' | 'extended' | 'double';
  /** A bound on the coefficients of these patches, which spares a second scan while they are the request's. */
  bound?: { patches: Patches; size: number };
}

/** The most partial derivatives of all orders together. Past it, a rational patch's quotient rule is out of reach. */
const MOST_JET_ENTRIES = 2048;

function checkPlan(patches: Patches, options: EvaluateOptions, onGpu: boolean, onGrid: boolean): JetPlan {
  const { dimension } = patches;
  const usual = onGpu ? 'vs' : onGrid ? 'rows' : FASTEST_ON_CPU;
  const algorithm = checkChoice('algorithm', options.algorithm ?? usual, ALGORITHMS);
  if (algorithm === 'rows' && !onGrid) {
    const reason = 'it shares work along the lines of a lattice, which a list of points does not have';
    throw new BernsteinError('unsupported', `algorithm: 'rows' needs { grid }, as ${reason}; use 'vs' or 'horner'`);
  }
  if (algorithm === 'zhang' && dimension !== 1) {
    throw new BernsteinError(
      'unsupported',
      `algorithm: 'zhang' is for curves, got a ${shapeOf(patches).name}, of dimension ${dimension}`,
    );
  }
  const least = options.direction !== undefined || options.geometry !== undefined ? 1 : 0;
  const order = checkInteger('derivatives', options.derivatives ?? least, least);
  if (onGpu) {
    checkInteger('patches.dimension on the GPU', dimension, 1, 3);
    checkInteger(`derivatives on the GPU (dimension ${dimension})`, order, 0, dimension === 1 ? 8 : 2);
  }
  checkInteger(
    `derivatives: the partials up to order ${order}`,
    Math.min(Math.round(coefficientCount(dimension, order)), 2 ** 53),
    1,
    MOST_JET_ENTRIES,
  );
  return planOf(algorithm, patches, order);
}

/** A number of leading ids that are all below `limit`, found four at a time. */
function countBelow(ids: Uint32Array, limit: number): number {
  let i = 0;
  const end = ids.length - 3;
  while (i < end && ids[i] < limit && ids[i + 1] < limit && ids[i + 2] < limit && ids[i + 3] < limit) i += 4;
  return i;
}

function checkPatchIds(patchIds: ArrayLike<number>, pointCount: number, patchCount: number): Uint32Array {
  const given = countItems('patchIds', patchIds, 1, 'a number');
  if (given !== pointCount) throw invalidArgument('patchIds', `${pointCount} numbers, one for each point`, given);
  for (let i = patchIds instanceof Uint32Array ? countBelow(patchIds, patchCount) : 0; i < given; i++) {
    const id = patchIds[i];
    if (!(Number.isInteger(id) && id >= 0 && id < patchCount)) {
      throw invalidArgument(`patchIds[${i}]`, `the number of one of the ${patchCount} patches, from 0`, id);
    }
  }
  return patchIds instanceof Uint32Array ? patchIds : new Uint32Array(patchIds);
}

function checkInterval({ interval }: EvaluateOptions, dimension: number): readonly [number, number] {
  if (interval === undefined) return [0, 1];
  if (dimension !== 1) throw invalidArgument('patches.dimension', '1, as an interval is given', dimension);
  checkVector('interval', interval, 2);
  const rate = 1 / (interval[1] - interval[0]);
  if (!(rate > 0 && rate < Infinity)) throw invalidArgument('interval', '[a, b] with a < b', interval.join(' to '));
  return interval;
}

/** Points from u1..uk; on a curve, from a parameter in [a, b]. */
function fromParameters(
  parameters: ArrayLike<number>,
  dimension: number,
  [a, b]: readonly [number, number],
): Float64Array {
  const count = countItems('parameters', parameters, dimension, `a point has ${dimension} parameters`);
  checkFinite('parameters', parameters);
  const points = allocate('the points', Float64Array, count * (dimension + 1));
  for (let from = 0, first = 0; first < points.length; first += dimension + 1) {
    let rest = b;
    for (let v = 1; v <= dimension; v++, from++) {
      rest -= parameters[from];
      points[first + v] = (parameters[from] - a) / (b - a);
    }
    points[first] = rest / (b - a);
  }
  return points;
}

function toFloats(points: ArrayLike<number>, dimension: number): FloatArray {
  countItems('points', points, dimension + 1, `a point has ${dimension + 1} barycentric coordinates`);
  if (points instanceof Float64Array || points instanceof Float32Array) return points;
  checkFinite('points', points);
  return new Float64Array(points);
}

function checkForm(where: Points): void {
  const forms = '{ points }, { points, patchIds }, { grid } or { parameters }';
  if (Array.isArray(where) || ArrayBuffer.isView(where)) throw invalidArgument('the second argument', forms, where);
  checkOptions('the second argument', where, ['points', 'grid', 'parameters', 'patchIds']);
  const { points, grid, parameters, patchIds } = where as Record<string, unknown>;
  if (
    [points, grid, parameters].filter((value) => value !== undefined).length !== 1 ||
    (grid !== undefined && patchIds)
  ) {
    throw invalidArgument('the second argument', forms, `{ ${Object.keys(where).join(', ')} }`);
  }
}

function checkPoints(patches: Patches, plan: JetPlan, where: Points, options: EvaluateOptions): EvaluationRequest {
  const { dimension, count } = patches;
  const interval = checkInterval(options, dimension);
  const rate = options.interval && 1 / (interval[1] - interval[0]);
  const { points, grid, parameters, patchIds } = where as Record<string, ArrayLike<number> | undefined>;
  if (grid !== undefined) {
    const { degrees } = shapeOf(patches).withDegrees(checkInteger('grid', grid, 1));
    return { ...gridRequest(patches, plan, degrees), rate };
  }
  const floats = parameters
    ? fromParameters(parameters, dimension, interval)
    : toFloats(points as ArrayLike<number>, dimension);
  const ids = patchIds === undefined ? undefined : checkPatchIds(patchIds, floats.length / (dimension + 1), count);
  return { patches, plan, points: floats, patchIds: ids, rate };
}

function checkExtras(patches: Patches, { direction, geometry, errorBounds, interval }: EvaluateOptions): void {
  checkFlag('errorBounds', errorBounds ?? false);
  if (direction !== undefined) {
    checkVector('direction', direction, patches.dimension + 1);
    const total = (of: (x: number) => number): number => Array.from(direction, of).reduce((sum, x) => sum + x);
    if (Math.abs(total((x) => x)) > 1e-6 * total(Math.abs)) {
      throw invalidArgument(
        'direction',
        'barycentric coordinates whose sum is 0',
        total((x) => x),
      );
    }
    if (interval) throw invalidArgument('direction', 'none, as an interval is given', direction);
  }
  if (geometry !== undefined) checkGeometry(geometry, patches);
}

export function checkCall(backend: 'gpu' | 'cpu', patches: Patches, where: Points, options: EvaluateOptions): Call {
  const bound = checkAndBound('patches', patches);
  checkOptions('options', options, [...OPTIONS, ...RUN_OPTIONS]);
  checkRunOptions(options);
  const precision = checkChoice('precision', options.precision ?? 'single', ['single', 'extended'] as const);
  checkForm(where);
  const plan = checkPlan(patches, options, backend === 'gpu', 'grid' in where && where.grid !== undefined);
  checkExtras(patches, options);
  const request = checkPoints(patches, plan, where, options);
  return {
    request,
    options: { ...options },
    arithmetic: backend === 'gpu' ? precision : 'double',
    bound: { patches, size: bound },
  };
}
