import { largestSize } from '../base/checks.js';
import { BernsteinError } from '../base/errors.js';
import type { FieldParts } from '../model/fields.js';

export const LEAST_F32 = 2 ** -126;
const MOST_F32 = 2 ** 128 - 2 ** 104;

/** Refuses numbers that f32 would turn into infinities, or all into zeros. */
export function checkFitsF32(
  name: string,
  values: ArrayLike<number>,
  least = LEAST_F32,
  advice = "or use backend 'cpu'",
): void {
  const largest = largestSize(values);
  if (largest <= MOST_F32 && (largest >= least || largest === 0)) return;
  const problem = largest > MOST_F32 ? `${largest} overflows f32` : `the largest, ${largest}, underflows f32`;
  throw new BernsteinError('out-of-range', `${name}: ${problem}; rescale them${advice && `, ${advice}`}`);
}

/** For the jobs, whose results are f32 on either back end. */
export function checkResultsFitF32(name: string, values: ArrayLike<number>): void {
  checkFitsF32(name, values, LEAST_F32, '');
}

/** A field that is all but zero is common in results, and rounds to zero as any small value does. */
export function checkFieldsFitF32(fields: readonly FieldParts[]): void {
  for (const { name, parts } of fields) {
    const sizes = parts.map(({ patches }) => largestSize(patches?.coefficients ?? []));
    checkFitsF32(`field ${JSON.stringify(name)}`, sizes, 0, 'or leave the field out');
  }
}

/** The error for a mesh's tolerance that is below the `least` which rounding its positions leaves room for. */
export function toleranceTooFine(tolerance: number, least: number): BernsteinError {
  const problem = `f32 positions on this model can keep ${least.toPrecision(2)}, got ${tolerance}`;
  return new BernsteinError('out-of-range', `tolerance: ${problem}`);
}
