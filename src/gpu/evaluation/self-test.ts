import { BernsteinError } from '../../base/errors.js';
import { gridPoints } from '../../math/multi-index.js';
import { wrapPatches } from '../../math/patches.js';
import type { GpuContext } from '../context.js';
import type { GpuTuning } from '../tuning.js';
import { compileEvaluation } from './pipeline.js';
import { streamEvaluation } from './stream.js';
import { basisAt } from '../../math/shapes/basis.js';
import { simplex } from '../../math/shapes/shape.js';

const DEGREE = 4;
const TOLERANCE = 1e-12;

const errors = new WeakMap<GPUDevice, number>();

/** VS on a curve adds, multiplies and divides pairs; the points and coefficients all need their low parts. */
async function measureError(context: GpuContext, tuning: Required<GpuTuning>): Promise<number> {
  const coefficients = Float64Array.from({ length: DEGREE + 1 }, (_, i) => Math.sin(1 + 2 * i));
  const plan = { algorithm: 'vs', dimension: 1, degree: DEGREE, order: 0 } as const;
  const request = { patches: wrapPatches({ ...plan, components: 1 }, coefficients), plan, points: gridPoints(1, 31) };
  const values = new Float64Array(request.points.length / 2);
  const compiled = await compileEvaluation(context, request, true, tuning);
  await streamEvaluation(context, compiled, request, [values], async () => {});
  const basis = basisAt(simplex(1, DEGREE), request.points);
  const missBy = (value: number, point: number): number =>
    Math.abs(coefficients.reduce((rest, b, i) => rest - b * basis[point * (DEGREE + 1) + i], value));
  return Math.max(...values.map(missBy));
}

/** Refuses a device whose compiler removes compensated arithmetic. Each device is tried once. */
export async function checkExtendedPrecision(context: GpuContext, tuning: Required<GpuTuning>): Promise<void> {
  const error = errors.get(context.device) ?? (await measureError(context, tuning));
  errors.set(context.device, error);
  if (error <= TOLERANCE) return;
  const finding = `this device's shader compiler does not keep compensated arithmetic (a trial was off by ${error})`;
  throw new BernsteinError('unsupported', `precision 'extended': ${finding}; use backend 'cpu'`);
}
