import type { Evaluator } from 'bernstein-gpu';

export interface CheckContext {
  /** The folder that holds cases/ and corpus/. */
  folder: string;
  /** One evaluator for each back end. */
  evaluators: Evaluator[];
  /** Runs one named check, which fails by throwing. */
  check(name: string, body: () => void | Promise<void>): Promise<void>;
}

/** The default export of each file in checks/. */
export type CheckSuite = (context: CheckContext) => Promise<void>;

export function largestSize(values: ArrayLike<number>): number {
  return Array.from(values).reduce((largest, value) => Math.max(largest, Math.abs(value)), 0);
}

/** Throws on a different length, a NaN, or an absolute difference above the tolerance: one for all, or one each. */
export function assertClose(
  actual: ArrayLike<number>,
  expected: ArrayLike<number>,
  tolerances: number | number[],
): void {
  if (actual.length !== expected.length) throw new Error(`${actual.length} numbers, expected ${expected.length}`);
  for (let i = 0; i < expected.length; i++) {
    const tolerance = typeof tolerances === 'number' ? tolerances : tolerances[i];
    if (!(Math.abs(actual[i] - expected[i]) <= tolerance)) {
      throw new Error(`entry ${i} is ${actual[i]}, expected ${expected[i]} within ${tolerance}`);
    }
  }
}
