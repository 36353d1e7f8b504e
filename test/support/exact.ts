import { factorsOf } from '../evaluator/oracle.js';
import { exponentLists } from './oracle.js';

/** A rational number as [numerator, denominator], the latter positive. */
function exactly(x: number) {
  let shift = 0n;
  for (; !Number.isInteger(x); shift++) x *= 2;
  return [BigInt(x), 1n << shift];
}

const times = ([a, b], [c, d]) => [a * c, b * d];
// The denominators here are powers of two.
const plus = ([a, b], [c, d]) => (b >= d ? [a + c * (b / d), b] : [a * (d / b) + c, d]);
const factorial = (n: number) => (n < 2 ? 1n : BigInt(n) * factorial(n - 1));
const size = (n: bigint) => (n < 0n ? -n : n);

/** How far `value` is from the exact value of the first scalar patch at a point, in BigInt arithmetic. */
export function exactError(patches, point: ArrayLike<number>, value: number) {
  const { coefficients, weights } = patches;
  const basis = factorsOf(patches).reduce(
    (heads, [dimension, degree, axis]) => {
      const own = Array.from(point).slice(axis + 1, axis + 1 + dimension);
      const first = patches.shape ? own.reduce((rest, x) => plus(rest, exactly(-x)), [1n, 1n]) : exactly(point[0]);
      const u = [first, ...own.map(exactly)];
      const values = exponentLists(dimension + 1, degree).map((index) => {
        const multinomial = index.reduce((quotient, n) => quotient / factorial(n), factorial(degree));
        const powers = index.map((n, v) => u[v].map((part) => part ** BigInt(n)));
        return powers.reduce(times, [multinomial, 1n]);
      });
      return heads.flatMap((head) => values.map((each) => times(head, each)));
    },
    [[1n, 1n]],
  );
  let [top, bottom] = [[0n, 1n], weights ? [0n, 1n] : [1n, 1n]];
  basis.forEach((term, rank) => {
    if (weights) bottom = plus(bottom, (term = times(term, exactly(weights[rank]))));
    top = plus(top, times(term, exactly(coefficients[rank])));
  });
  const miss = plus(top, times(bottom, exactly(-value)));
  const [numerator, denominator] = [size(miss[0] * bottom[1]), size(miss[1] * bottom[0])];
  const shift = denominator.toString(2).length - numerator.toString(2).length + 60;
  const scaled = shift >= 0 ? (numerator << BigInt(shift)) / denominator : numerator / (denominator << BigInt(-shift));
  return (Number(scaled) / 2 ** 60) * 2 ** (60 - shift);
}
