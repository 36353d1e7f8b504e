import type { Count, Machine } from './machine.js';

/**
 * Zhang's scheme for a curve: forward differences, then synthetic division at t. It gives every derivative at once,
 * but the differences cancel: the error grows about threefold with each degree.
 */
export function zhang<Value, Scalar, Counter>(
  machine: Machine<Value, Scalar, Counter>,
  t: Scalar,
  { degree, order }: { degree: number; order: number },
  coefficient: (rank: Count<Counter>) => Value,
): Value[] {
  const g = machine.values(degree + 1);
  machine.repeat(0, degree, (k) => g.set(k, coefficient(k)));
  machine.repeat(1, degree, (r) =>
    machine.repeat(0, machine.minus(degree, r), (fromTop) => {
      const k = machine.minus(degree, fromTop);
      g.set(k, machine.subtract(g.get(k), g.get(machine.minus(k, 1))));
    }),
  );
  machine.repeat(1, degree, (pass) =>
    machine.repeat(0, machine.minus(degree, pass), (r) =>
      g.set(r, machine.multiplyAdd(g.get(machine.plus(r, 1)), t, g.get(r))),
    ),
  );
  const jet = [g.get(0)];
  for (let r = 1, factor = degree; r <= order; factor *= degree - r, r++) {
    jet.push(r > degree ? machine.zero() : machine.scale(g.get(r), machine.constant(factor)));
  }
  return jet;
}

/** Leibniz's rule for a curve's G / W, as Zhang has it: repeated additions stand in for the binomials. */
export function zhangQuotient<Value, Scalar, Counter>(
  machine: Machine<Value, Scalar, Counter>,
  numerator: readonly Value[],
  denominator: readonly Scalar[],
): Value[] {
  const negated = denominator.map((weight) => machine.times(weight, machine.constant(-1)));
  const quotient: Value[] = [];
  numerator.forEach((first, r) => {
    const terms = [first, ...quotient.map((_, i) => machine.scale(quotient[r - 1 - i], negated[i + 1]))];
    for (let j = 1; j <= r; j++) for (let i = r; i >= j; i--) terms[i] = machine.add(terms[i], terms[i - 1]);
    quotient.push(machine.divide(terms[r], denominator[0]));
  });
  return quotient;
}
