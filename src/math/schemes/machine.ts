import { binomial } from '../multi-index.js';

/*
 * Each evaluation scheme is written once, against a Machine. What a machine does with an operation is its own affair:
 * one writes WGSL, another a program for the CPU, a third counts.
 */

/** A Value is a coefficient or a sum of them; a Scalar depends on the point alone. */
export interface Arithmetic<Value, Scalar> {
  zero(): Value;
  add(a: Value, b: Value): Value;
  subtract(a: Value, b: Value): Value;
  scale(value: Value, by: Scalar): Value;
  divide(value: Value, by: Scalar): Value;
  /** value * by + term */
  multiplyAdd(value: Value, by: Scalar, term: Value): Value;
  constant(value: number): Scalar;
  times(a: Scalar, b: Scalar): Scalar;
  over(a: Scalar, b: Scalar): Scalar;
  less(a: Scalar, b: Scalar): Scalar;
}

/** A whole number that is either known now or, on a machine with loops, worked out from their counters. */
export type Count<Counter> = number | Counter;

export interface Registers<Item, Counter> {
  get(at: Count<Counter>): Item;
  set(at: Count<Counter>, item: Item): void;
}

export interface Machine<Value, Scalar, Counter = never> extends Arithmetic<Value, Scalar> {
  /** Whether a body is written once for all its turns. */
  loops: boolean;
  /** Runs `body` for first, first + 1, .. last. */
  repeat(first: Count<Counter>, last: Count<Counter>, body: (i: Count<Counter>) => void): void;
  values(size: number): Registers<Value, Counter>;
  scalars(size: number): Registers<Scalar, Counter>;
  plus(a: Count<Counter>, b: Count<Counter>): Count<Counter>;
  minus(a: Count<Counter>, b: Count<Counter>): Count<Counter>;
  multiple(a: Count<Counter>, times: number): Count<Counter>;
  /** `numbers[at]` */
  pick(numbers: readonly number[], at: Count<Counter>): Count<Counter>;
  fraction(numerator: Count<Counter>, denominator: Count<Counter>): Scalar;
  /** The position in coefficient order of the multi-index i with tails[v - 1] = i_v + .. + i_k, for v from 1. */
  rank(tails: readonly Count<Counter>[]): Count<Counter>;
}

export function rankOfTails(tails: readonly number[]): number {
  return tails.reduce((rank, tail, v) => rank + binomial(tail + tails.length - v - 1, tails.length - v), 0);
}

function registers<Item>(): Registers<Item, never> {
  const items: Item[] = [];
  return { get: (at) => items[at], set: (at, item) => void (items[at] = item) };
}

/** A machine without loops: its arithmetic sees a scheme as one straight run of operations. */
export function unrolled<Value, Scalar>(arithmetic: Arithmetic<Value, Scalar>): Machine<Value, Scalar> {
  return {
    ...arithmetic,
    loops: false,
    repeat(first, last, body) {
      for (let i = first; i <= last; i++) body(i);
    },
    values: registers,
    scalars: registers,
    plus: (a, b) => a + b,
    minus: (a, b) => a - b,
    multiple: (a, times) => a * times,
    pick: (numbers, at) => numbers[at],
    fraction: (numerator, denominator) => arithmetic.constant(numerator / denominator),
    rank: rankOfTails,
  };
}
