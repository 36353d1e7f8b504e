import { coefficientCount } from '../multi-index.js';
import { leibnizTerms } from '../partials.js';
import { deCasteljau } from './de-casteljau.js';
import type { Count, Machine } from './machine.js';
import { nestedSchemes } from './nested.js';
import { tableLayout, type JetPlan } from './table.js';
import { zhang, zhangQuotient } from './zhang.js';

/** How a scheme reaches one patch's table. */
export interface TableReader<Value, Counter = never> {
  row(row: Count<Counter>): Value;
  /**
   * The coefficient at a multi-index in the segment that starts at `firstRow`. For VS the reader must first swap the
   * exponent at 0 with the one at the region, to undo what was done to the point.
   */
  at(firstRow: number, index: readonly Count<Counter>[]): Value;
}

/** The VS region of the point at `first`: its coordinate of largest size, the earliest on a tie. */
export function regionOf(points: ArrayLike<number>, first: number, dimension: number): number {
  let region = 0;
  for (let v = 1; v <= dimension; v++) if (Math.abs(points[first + v]) > Math.abs(points[first + region])) region = v;
  return region;
}

export function swapWithFirst<Item>(items: readonly Item[], region: number): Item[] {
  return items.with(0, items[region]).with(region, items[0]);
}

/**
 * Does the work that depends on the point alone, and returns a function that gives the jet of one patch there.
 * For VS, `point` has been through `swapWithFirst`.
 */
export function prepareJet<Value, Scalar, Counter>(
  machine: Machine<Value, Scalar, Counter>,
  plan: JetPlan & { firstLevels?: number },
  point: readonly Scalar[],
): (table: TableReader<Value, Counter>) => Value[] {
  const { algorithm } = plan;
  if (algorithm === 'de-casteljau') return (table) => deCasteljau(machine, point, plan, table.row);
  if (algorithm === 'zhang') return (table) => zhang(machine, point[1], plan, table.row);
  const { segments } = tableLayout(plan);
  const degrees = [...new Set(segments.map(({ degree }) => degree))];
  const evaluate = nestedSchemes[algorithm](machine, point, degrees, 'included');
  return (table) =>
    Array.from({ length: coefficientCount(plan.dimension, plan.order) }, (_, entry) => {
      const segment = segments[entry];
      return segment ? evaluate(segment.degree, (index) => table.at(segment.firstRow, index)) : machine.zero();
    });
}

/** The jet of a rational patch G / W from the jets of G and W, by Leibniz's rule. */
export function quotientJet<Value, Scalar, Counter>(
  machine: Machine<Value, Scalar, Counter>,
  { algorithm, dimension, order }: JetPlan,
  numerator: readonly Value[],
  denominator: readonly Scalar[],
): Value[] {
  if (algorithm === 'zhang') return zhangQuotient(machine, numerator, denominator);
  const jet: Value[] = [];
  leibnizTerms(dimension, order).forEach((terms, entry) => {
    const remainder = terms.reduce((sum, term) => {
      const weight = machine.times(denominator[term.denominator], machine.constant(-term.factor));
      return machine.multiplyAdd(jet[term.quotient], weight, sum);
    }, numerator[entry]);
    jet.push(machine.divide(remainder, denominator[0]));
  });
  return jet;
}
