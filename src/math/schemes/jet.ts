import { leibnizTerms } from '../partials.js';
import { shapeOf, type Shape } from '../shapes/shape.js';
import { deCasteljau } from './de-casteljau.js';
import type { Arithmetic, Count, Machine } from './machine.js';
import { nestOverFactors, type ProductIndex } from './nested.js';
import { jetOfSegments, tableLayout, type JetPlan, type Placement } from './table.js';
import { zhang, zhangQuotient } from './zhang.js';

/** How a scheme reaches one patch's table. */
export interface TableReader<Value, Counter = never> {
  row(row: Count<Counter>): Value;
  /**
   * The coefficient at an index in a segment. For VS the reader must first swap, in each factor, the exponent at 0
   * with the one at the region, to undo what was done to the point.
   */
  at(segment: Placement<Counter>, index: ProductIndex<Counter>): Value;
}

/** Each factor's barycentric coordinates, from u0..uk. */
export function splitPoint<Scalar>(
  arithmetic: Arithmetic<unknown, Scalar>,
  { factors, product }: Shape,
  coordinate: (v: number) => Scalar,
): Scalar[][] {
  return factors.map(({ dimension, axis }) => {
    const own = Array.from({ length: dimension }, (_, v) => coordinate(axis + v));
    return [
      product ? own.reduce((rest, u) => arithmetic.less(rest, u), arithmetic.constant(1)) : coordinate(0),
      ...own,
    ];
  });
}

/**
 * Does the work that depends on the point alone, and returns a function that gives the jet of one patch there.
 * `point` is from `splitPoint`; for VS, each factor's largest coordinate has been swapped to the front.
 */
export function prepareJet<Value, Scalar, Counter>(
  machine: Machine<Value, Scalar, Counter>,
  plan: JetPlan,
  point: readonly (readonly Scalar[])[],
): (table: TableReader<Value, Counter>) => Value[] {
  const { algorithm } = plan;
  if (algorithm === 'de-casteljau' && !plan.onLines)
    return (table) => deCasteljau(machine, point, shapeOf(plan), plan.order, table.row);
  if (algorithm === 'zhang') return (table) => zhang(machine, point[0][1], plan, table.row);
  if (algorithm === 'rows') throw new TypeError("'rows' has no scheme for a lone point");
  const { segments } = tableLayout(plan);
  const shapes = segments.map(({ shape }) => shape);
  const evaluate = nestOverFactors(machine, algorithm, point, shapes, 'included');
  return (table) => jetOfSegments(machine, plan, (segment) => evaluate(segment, (index) => table.at(segment, index)));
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
