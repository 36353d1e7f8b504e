import { coefficientCount, multiIndices, rankOf, type MultiIndex } from '../multi-index.js';
import { orderOf } from '../partials.js';
import type { Shape } from '../shapes/shape.js';
import type { Count, Machine } from './machine.js';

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
  order: number,
  coefficient: (rank: Count<Counter>) => Value,
): Value[] {
  const dimension = point.length - 1;
  /** The entry at `tails` of the net that is one step on from `source`. */
  const descend = (source: typeof coefficient, tails: readonly Count<Counter>[]): Value => {
    const [first, ...others] = point.map((_, corner) =>
      source(machine.rank(tails.map((tail, v) => machine.plus(tail, Number(v < corner))))),
    );
    return others.reduce(
      (sum, corner, v) => machine.multiplyAdd(corner, point[v + 1], sum),
      machine.scale(first, point[0]),
    );
  };

  const entries = multiIndices(dimension, order);
  const jet = entries.map(() => machine.zero());
  const highestOrder = Math.min(order, degree);
  const skipped = Math.min(1, degree - highestOrder);
  const net = machine.values(coefficientCount(dimension, degree - skipped));
  const fill = (level: Count<Counter>, source: typeof coefficient): void =>
    forEachTails(machine, dimension, level, (tails) => net.set(machine.rank(tails), descend(source, tails)));

  if (skipped) fill(degree - 1, coefficient);
  else machine.repeat(0, coefficientCount(dimension, degree) - 1, (rank) => net.set(rank, coefficient(rank)));
  machine.repeat(skipped + 1, degree - highestOrder, (done) => fill(machine.minus(degree, done), net.get));
  for (let r = highestOrder; r >= 0; r--) {
    let factor = 1;
    for (let i = 0; i < r; i++) factor *= degree - i;
    entries.forEach((entry, position) => {
      if (orderOf(entry) !== r) return;
      jet[position] =
        r === 0 ? net.get(0) : machine.scale(difference(machine, entry, net.get), machine.constant(factor));
    });
    if (r > 0) fill(r - 1, net.get);
  }
  return jet;
}

/** The values in each array that `deCasteljau` holds, starting with the first factor's net. */
export function netSizes({ factors }: Shape, order: number): number[] {
  return factors.map(({ dimension, degree, size, axis }, f) =>
    f === 0 ? coefficientCount(dimension, degree - 1) : 2 * size * coefficientCount(axis - 1, order),
  );
}

/**
 * The jet by de Casteljau's algorithm. Each factor's coefficients are the jets of the factors before it, so that a
 * prism's triangle, which has the largest net, is never held more than once.
 */
export function deCasteljau<Value, Scalar, Counter>(
  machine: Machine<Value, Scalar, Counter>,
  point: readonly (readonly Scalar[])[],
  { factors }: Shape,
  order: number,
  coefficient: (rank: Count<Counter>) => Value,
): Value[] {
  const upTo = (f: number, first: Count<Counter>): Value[] => {
    const { dimension, degree, size, stride, axis } = factors[f];
    const place = (rank: Count<Counter>): Count<Counter> => machine.plus(machine.multiple(rank, stride), first);
    if (f === 0) return onSimplex(machine, point[f], degree, order, (rank) => coefficient(place(rank)));
    const entries = multiIndices(axis - 1, order);
    const nets = entries.map(() => machine.values(size));
    machine.repeat(0, size - 1, (rank) => upTo(f - 1, place(rank)).forEach((value, e) => nets[e].set(rank, value)));
    const jet: Value[] = [];
    entries.forEach((entry, e) => {
      const left = order - orderOf(entry);
      const own = onSimplex(machine, point[f], degree, left, nets[e].get);
      multiIndices(dimension, left).forEach((more, i) => (jet[rankOf([...entry, ...more.slice(1)])] = own[i]));
    });
    return jet;
  };
  return upTo(factors.length - 1, 0);
}
