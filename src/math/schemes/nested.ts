import type { Shape } from '../shapes/shape.js';
import type { Arithmetic, Count, Machine, Registers } from './machine.js';

/** The coefficient at a multi-index, whose exponents belong to the coordinates in the order that they were given. */
type CoefficientAt<Value, Counter> = (index: readonly Count<Counter>[]) => Value;

/** Evaluates one polynomial at the point that the scheme was prepared for. */
type NestedEvaluation<Value, Counter> = (degree: Count<Counter>, coefficient: CoefficientAt<Value, Counter>) => Value;

/** Whether the coefficients still lack their multinomials, which the nest then builds up a factor at a time. */
export type Multinomials = 'included' | 'missing';

interface NestOptions {
  multinomials: Multinomials;
  /** Starts each sum at zero and not at its first term, so that a loop's code holds the terms' code once, not twice. */
  fromZero?: boolean;
}

/** Horner's rule in each variable, nested: the sum of c_i x1^i1 .. xk^ik over the multi-indices i of a degree. */
function nest<Value, Scalar, Counter>(
  machine: Machine<Value, Scalar, Counter>,
  variables: readonly Scalar[],
  { multinomials, fromZero }: NestOptions,
): NestedEvaluation<Value, Counter> {
  return (degree, coefficient) => {
    const sum = (left: Count<Counter>, exponents: readonly Count<Counter>[]): Value => {
      if (exponents.length === variables.length) return coefficient([left, ...exponents]);
      const variable = variables[exponents.length];
      const highest = fromZero ? machine.zero() : sum(0, [...exponents, left]);
      if (left === 0 && !fromZero) return highest;
      const total = machine.values(1);
      total.set(0, highest);
      machine.repeat(fromZero ? 0 : 1, left, (rest) => {
        const exponent = machine.minus(left, rest);
        const factor =
          multinomials === 'included'
            ? variable
            : machine.times(variable, machine.fraction(rest, machine.plus(exponent, 1)));
        const term = sum(rest, [...exponents, exponent]);
        total.set(0, machine.multiplyAdd(total.get(0), factor, term));
      });
      return total.get(0);
    };
    return sum(degree, []);
  };
}

/** Powers from 1 up, each made once and from as few products as those made before allow. */
export function bySquaring<Scalar>(machine: Arithmetic<unknown, Scalar>, base: Scalar): (exponent: number) => Scalar {
  const powers = new Map([[1, base]]);
  const power = (exponent: number): Scalar => {
    if (!powers.has(exponent)) {
      const part = exponent % 2 === 1 || powers.has(exponent - 1) ? 1 : exponent / 2;
      powers.set(exponent, machine.times(power(exponent - part), power(part)));
    }
    return powers.get(exponent) as Scalar;
  };
  return power;
}

/**
 * Schumaker and Volk, 1986: nest in the ratios to the largest coordinate, which are at most 1, then multiply by that
 * coordinate's power. The caller picks the region, by passing the largest coordinate first. `degrees` lists the
 * degrees that will be evaluated.
 */
function vs<Value, Scalar, Counter>(
  machine: Machine<Value, Scalar, Counter>,
  [largest, ...others]: readonly Scalar[],
  degrees: readonly number[],
  options: NestOptions,
): NestedEvaluation<Value, Counter> {
  const ratios = others.map((coordinate) => machine.over(coordinate, largest));
  const sum = nest(machine, ratios, options);
  const power = bySquaring(machine, largest);
  const lowest = Math.min(...degrees);
  const scales = machine.scalars(Math.max(...degrees) - lowest + 1);
  for (const degree of degrees.toSorted((a, b) => a - b)) {
    scales.set(degree - lowest, degree > 0 ? power(degree) : machine.constant(1));
  }
  return (degree, coefficient) => {
    const value = sum(degree, coefficient);
    return degree === 0 ? value : machine.scale(value, scales.get(machine.minus(degree, lowest)));
  };
}

export function powersOf<Scalar, Counter>(
  machine: Machine<unknown, Scalar, Counter>,
  base: Scalar,
  highest: number,
): Registers<Scalar, Counter> {
  const powers = machine.scalars(Math.max(highest, 1) + 1);
  powers.set(0, machine.constant(1));
  powers.set(1, base);
  machine.repeat(2, highest, (n) => powers.set(n, machine.times(powers.get(machine.minus(n, 1)), base)));
  return powers;
}

/** The division-free nest: each coefficient takes its power of u0, so there are no ratios and no regions. */
export function horner<Value, Scalar, Counter>(
  machine: Machine<Value, Scalar, Counter>,
  [first, ...others]: readonly Scalar[],
  degrees: readonly number[],
  options: NestOptions,
): NestedEvaluation<Value, Counter> {
  const powers = powersOf(machine, first, Math.max(...degrees));
  const sum = nest(machine, others, options);
  return (degree, coefficient) =>
    sum(degree, (index) =>
      index[0] === 0 ? coefficient(index) : machine.scale(coefficient(index), powers.get(index[0])),
    );
}

/** The nest in u1..uk alone, for coefficients in Taylor form about vertex 0. */
function taylor<Value, Scalar, Counter>(
  machine: Machine<Value, Scalar, Counter>,
  point: readonly Scalar[],
  _degrees: readonly number[],
  options: NestOptions,
): NestedEvaluation<Value, Counter> {
  return nest(machine, point.slice(1), options);
}

/**
 * De Casteljau's algorithm, holding one line of the net for each dimension. The lines towards vertex v end in values
 * that already have their powers of the later coordinates, so each step is u_v a + b. For Bernstein coefficients.
 */
function deCasteljauOnLines<Value, Scalar, Counter>(
  machine: Machine<Value, Scalar, Counter>,
  point: readonly Scalar[],
  degrees: readonly number[],
): NestedEvaluation<Value, Counter> {
  const lines = point.slice(1).map(() => machine.values(Math.max(...degrees) + 1));
  return (degree, coefficient) => {
    const sum = (left: Count<Counter>, exponents: readonly Count<Counter>[]): Value => {
      const v = exponents.length;
      if (v === lines.length) return coefficient([...exponents, left]);
      const line = lines[v];
      // Each new value is carried through the line at once, which then holds one side of de Casteljau's triangle.
      const carried = machine.values(1);
      machine.repeat(0, left, (rest) => {
        carried.set(0, sum(rest, [...exponents, machine.minus(left, rest)]));
        machine.repeat(1, rest, (level) => {
          const [at, later] = [machine.minus(level, 1), carried.get(0)];
          const term = v === lines.length - 1 ? machine.scale(later, point[v + 1]) : later;
          carried.set(0, machine.multiplyAdd(line.get(at), point[v], term));
          line.set(at, later);
        });
        line.set(rest, carried.get(0));
      });
      return carried.get(0);
    };
    return sum(degree, []);
  };
}

const nestedSchemes = { vs, horner, taylor, 'de-casteljau': deCasteljauOnLines };

/** A multi-index for each factor of a shape. */
export type ProductIndex<Counter> = readonly (readonly Count<Counter>[])[];

/**
 * A scheme on a product of simplices: each factor's coefficients are the values of the factors after it. `point` has
 * each factor's coordinates, and `shapes` lists the shapes that will be evaluated.
 */
export function nestOverFactors<Value, Scalar, Counter>(
  machine: Machine<Value, Scalar, Counter>,
  scheme: keyof typeof nestedSchemes,
  point: readonly (readonly Scalar[])[],
  shapes: readonly Shape[],
  multinomials: Multinomials,
): (shape: { degrees: readonly Count<Counter>[] }, coefficient: (index: ProductIndex<Counter>) => Value) => Value {
  const factors = point.map((own, f) => {
    const degrees = new Set(shapes.map((shape) => shape.degrees[f]));
    return nestedSchemes[scheme](machine, own, [...degrees], {
      multinomials,
      fromZero: machine.loops && f < point.length - 1,
    });
  });
  return ({ degrees }, coefficient) => {
    const from = (f: number, index: ProductIndex<Counter>): Value =>
      f === factors.length ? coefficient(index) : factors[f](degrees[f], (own) => from(f + 1, [...index, own]));
    return from(0, []);
  };
}
