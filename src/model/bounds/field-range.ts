import { checkFlag, checkOptions, checkPositive } from '../../base/checks.js';
import { invalidArgument } from '../../base/errors.js';
import { checkRunOptions, RUN_OPTIONS, throwIfAborted, type RunOptions } from '../../base/progress.js';
import { emptyInterval, widen, type Excess, type Interval } from '../../math/algebra/branching.js';
import { findField } from '../fields.js';
import { toModel, type Model } from '../model.js';
import { componentOf, lengthOf, type Scalar } from './scalars.js';

export interface FieldRangeOptions extends RunOptions {
  /** Asks for one range, that of the Euclidean length of the components. */
  length?: boolean;
  /** The share of the range's width by which a bound may lie outside it; 1e-6 by default. */
  tolerance?: number;
}

/** Each has an entry for each component. */
export interface FieldRange {
  /** No value of the field, anywhere in any cell, is lower. */
  min: number[];
  max: number[];
  /** The field comes at least this close to both. It is within the tolerance, as far as rounding and the work allow. */
  gap: number[];
}

/** The work on one range, counted in coefficients halved: some ten seconds' worth, and more for each patch. */
const MOST_WORK = 2 ** 29;
const WORK_A_PATCH = 2 ** 13;
const WORK_BETWEEN_REPORTS = 2 ** 19;

/** Each round is so much finer than the last, which tells it what cannot matter. */
const ROUND_FACTOR = 32;

/** The search for the range of one scalar over all its patches. */
class RangeSearch {
  readonly seen = emptyInterval();
  /** For each scalar, [patch][low, high]. */
  private readonly known: Float64Array[];
  private work = 0;
  private nextReport = 0;
  private readonly mostWork: number;

  constructor(
    private readonly scalars: readonly Scalar[],
    private readonly report: () => void,
  ) {
    this.mostWork = scalars.reduce((sum, { count }) => sum + WORK_A_PATCH * count, MOST_WORK);
    this.known = scalars.map((scalar) => {
      const known = new Float64Array(2 * scalar.count);
      for (let patch = 0; patch < scalar.count; patch++) {
        const bounds = emptyInterval();
        scalar.survey(patch, bounds, this.seen);
        known[2 * patch] = bounds.low;
        known[2 * patch + 1] = bounds.high;
      }
      return known;
    });
  }

  get bounds(): Interval {
    const bounds = emptyInterval();
    for (const known of this.known) for (let i = 0; i < known.length; i += 2) widen(bounds, known[i], known[i + 1]);
    return bounds;
  }

  /** Narrows each patch that reaches past the values seen by more than `share` of their width. */
  round(share: number): void {
    this.known.forEach((known, s) => {
      for (let at = 0; at < known.length && this.work < this.mostWork; at += 2) {
        if (this.excess(known[at], known[at + 1], share) <= 0) continue;
        const { low, high } = this.narrow(this.scalars[s], at / 2, { low: known[at], high: known[at + 1] }, share);
        known[at] = Math.max(known[at], low);
        known[at + 1] = Math.min(known[at + 1], high);
      }
    });
  }

  private excess(low: number, high: number, share: number): number {
    const { seen } = this;
    const rounding = 2 ** -50 * Math.max(-seen.low, seen.high);
    return Math.max(seen.low - low, high - seen.high) - (share * seen.high - share * seen.low) - rounding;
  }

  private narrow(scalar: Scalar, patch: number, known: Interval, share: number): Interval {
    const { branching, valueOf } = scalar.start(patch);
    const { size } = branching.shape;
    const excess: Excess = ({ low, high }, seen) => {
      widen(this.seen, valueOf(seen.low, 0), valueOf(seen.high, 0));
      // Halving does nothing against rounding.
      if (valueOf(low, 1) >= this.seen.low && valueOf(high, -1) <= this.seen.high) return 0;
      return this.excess(Math.max(known.low, valueOf(low, 0)), Math.min(known.high, valueOf(high, 0)), share);
    };
    while (!branching.isDone && this.work < this.mostWork) {
      this.work += size * (1 + branching.advance(excess, WORK_BETWEEN_REPORTS / size));
      if (this.work < this.nextReport) continue;
      this.nextReport = this.work + WORK_BETWEEN_REPORTS;
      this.report();
    }
    branching.stop();
    return { low: valueOf(branching.bounds.low, -1), high: valueOf(branching.bounds.high, 1) };
  }
}

/** Bounds on every value that a field takes in any cell, by branch and bound on its Bernstein coefficients. */
export function fieldRange(model: Model, name: string, options: FieldRangeOptions = {}): FieldRange {
  const { components, byBlock } = findField(toModel(model), name);
  checkOptions('options', options, ['length', 'tolerance', ...RUN_OPTIONS]);
  checkRunOptions(options);
  const isLength = checkFlag('length', options.length ?? false);
  // Half is left for rounding.
  const finest = checkPositive('tolerance', options.tolerance ?? 1e-6) / 2;
  const parts = byBlock.filter((patches) => patches !== undefined);
  if (parts.every(({ count }) => count === 0)) throw invalidArgument('field', 'one that some cell has', name);
  const shares = [finest];
  while (shares[0] * ROUND_FACTOR < 0.1) shares.unshift(shares[0] * ROUND_FACTOR);
  const range: FieldRange = { min: [], max: [], gap: [] };
  const entries = isLength ? 1 : components;
  let rounds = 0;
  const report = (): void => {
    throwIfAborted(options.signal);
    options.onProgress?.(rounds / (entries * shares.length));
  };
  for (let c = 0; c < entries; c++) {
    const search = new RangeSearch(
      parts.map((patches) => (isLength ? lengthOf(patches) : componentOf(patches, c))),
      report,
    );
    for (const share of shares) {
      search.round(share);
      rounds++;
      report();
    }
    const { bounds, seen } = search;
    range.min.push(bounds.low);
    range.max.push(bounds.high);
    range.gap.push(Math.max(0, seen.low - bounds.low, bounds.high - seen.high));
  }
  return range;
}
