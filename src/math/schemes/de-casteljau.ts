import { coefficientCount, multiIndices, rankOf, type MultiIndex } from '../multi-index.js';
import { orderOf } from '../partials.js';
import type { Shape } from '../shapes/shape.js';
import type { Count, Machine } from './machine.js';

export interface DeCasteljauPlan {
  order: number;
  /** The levels done on the way in from the coefficients, 1 by default. More of them repeat work to save registers. */
  firstLevels?: number;
}

/** Visits the multi-indices of a degree in coefficient order, as tails. One degree less is a prefix of that order. */
function forEachTails<Counter>(
  machine: Machine<unknown, unknown, Counter>,
  dimension: number,
  degree: Count<Counter>,
  visit: (tails: readonly Count<Counter>[]) => void,
  tails: readonly Count<Counter>[] = [],
): void {
  if (tails.length === dimension) return visit(tails);
  machine.repeat(0, degree, (tail) => forEachTails(machine, dimension, tail, visit, [...tails, tail]));
}

/** The partial derivative `entry` of a net whose degree is that entry's order, but for a constant factor. */
function difference<Value, Counter>(
  machine: Machine<Value, unknown, Counter>,
  entry: MultiIndex,
  net: (rank: number) => Value,
): Value {
  let indices = multiIndices(entry.length - 1, orderOf(entry));
  let level = indices.map((_, rank) => net(rank));
  let degree = orderOf(entry);
  for (let axis = 1; axis < entry.length; axis++) {
    for (let step = 0; step < entry[axis]; step++) {
      const above = level;
      indices = multiIndices(entry.length - 1, --degree);
      level = indices.map((index, rank) =>
        machine.subtract(above[rankOf(index.with(axis, index[axis] + 1))], above[rank]),
      );
    }
  }
  return level[0];
}

/** The derivatives of order r are differences of the level of degree r. */
function onSimplex<Value, Scalar, Counter>(
  machine: Machine<Value, Scalar, Counter>,
  point: readonly Scalar[],
  degree: number,
  { order, firstLevels = 1 }: DeCasteljauPlan,
  coefficient: (rank: Count<Counter>) => Value,
): Value[] {
  const dimension = point.length - 1;
  /** The entry at `tails` of the net that is `levels` steps on from `source`. */
  const descend = (source: typeof coefficient, tails: readonly Count<Counter>[], levels: number): Value => {
    const known = new Map<string, Value>();
    const entry = (shift: readonly number[], left: number): Value => {
      const key = `${left} ${shift.join()}`;
      if (!known.has(key)) known.set(key, left === 0 ? read(shift) : combine(shift, left));
      return known.get(key) as Value;
    };
    const read = (shift: readonly number[]): Value =>
      source(machine.rank(tails.map((tail, v) => machine.plus(tail, shift[v]))));
    const combine = (shift: readonly number[], left: number): Value => {
      const corners = point.map((_, corner) =>
        entry(
          shift.map((step, v) => step + Number(v < corner)),
          left - 1,
        ),
      );
      const start = machine.scale(corners[0], point[0]);
      return corners.slice(1).reduce((sum, corner, v) => machine.multiplyAdd(corner, point[v + 1], sum), start);
    };
    return entry(new Array<number>(dimension).fill(0), levels);
  };

  const entries = multiIndices(dimension, order);
  const jet = entries.map(() => machine.zero());
  const highestOrder = Math.min(order, degree);
  const skipped = Math.min(firstLevels, degree - highestOrder);
  const net = machine.values(coefficientCount(dimension, degree - skipped));
  const fill = (level: Count<Counter>, source: typeof coefficient, levels: number): void =>
    forEachTails(machine, dimension, level, (tails) => net.set(machine.rank(tails), descend(source, tails, levels)));

  fill(degree - skipped, coefficient, skipped);
  machine.repeat(skipped + 1, degree - highestOrder, (done) => fill(machine.minus(degree, done), net.get, 1));
  for (let r = highestOrder; r >= 0; r--) {
    let factor = 1;
    for (let i = 0; i < r; i++) factor *= degree - i;
    entries.forEach((entry, position) => {
      if (orderOf(entry) !== r) return;
      jet[position] =
        r === 0 ? net.get(0) : machine.scale(difference(machine, entry, net.get), machine.constant(factor));
    });
    if (r > 0) fill(r - 1, net.get, 1);
  }
  return jet;
}

/**
 * The jet by de Casteljau's algorithm. Each factor's coefficients are the jets of the factors before it, so that a
 * prism's triangle, which has the largest net, is never held more than once.
 */
export function deCasteljau<Value, Scalar, Counter>(
  machine: Machine<Value, Scalar, Counter>,
  point: readonly (readonly Scalar[])[],
  { factors }: Shape,
  plan: DeCasteljauPlan,
  coefficient: (rank: Count<Counter>) => Value,
): Value[] {
  const upTo = (f: number, first: Count<Counter>): Value[] => {
    const { dimension, degree, size, stride, axis } = factors[f];
    const place = (rank: Count<Counter>): Count<Counter> => machine.plus(machine.multiple(rank, stride), first);
    if (f === 0) return onSimplex(machine, point[f], degree, plan, (rank) => coefficient(place(rank)));
    const entries = multiIndices(axis - 1, plan.order);
    const nets = entries.map(() => machine.values(size));
    machine.repeat(0, size - 1, (rank) => upTo(f - 1, place(rank)).forEach((value, e) => nets[e].set(rank, value)));
    const jet: Value[] = [];
    entries.forEach((entry, e) => {
      const order = plan.order - orderOf(entry);
      const own = onSimplex(machine, point[f], degree, { order }, nets[e].get);
      multiIndices(dimension, order).forEach((more, i) => (jet[rankOf([...entry, ...more.slice(1)])] = own[i]));
    });
    return jet;
  };
  return upTo(factors.length - 1, 0);
}
