import { shapeOf, type Shape } from '../shapes/shape.js';
import type { TableReader } from './jet.js';
import type { Count, Machine, Registers } from './machine.js';
import { bySquaring, horner, nestOverFactors, powersOf } from './nested.js';
import { forEachSegment, jetOfSegments, tableLayout, type JetPlan } from './table.js';

/*
 * Along a line of a lattice only the last two coordinates of the last factor change, and a patch is a curve. So a
 * line costs one pass over the patch's coefficients, and each of its points one pass over the curve's.
 */

const curveDegreeOf = ({ degrees }: Shape): number => degrees[degrees.length - 1];

/** Where each segment's curve starts among a line's, and then where the last one ends. */
function curveStarts(plan: JetPlan): number[] {
  let end = 0;
  return [0, ...tableLayout(plan).segments.map(({ shape }) => (end += curveDegreeOf(shape) + 1))];
}

/** The coefficients of all of a line's curves. */
export const curveRows = (plan: JetPlan): number => Math.max(...curveStarts(plan));

/**
 * A simplex's curve. With its last two coordinates written w (s, t), the terms of degree m in them are w^m times a
 * curve of degree m. Multiplying by s + t = 1 raises a degree, and in MBB form that is Pascal's rule.
 */
function prepareSimplex<Value, Scalar, Counter>(
  machine: Machine<Value, Scalar, Counter>,
  point: readonly Scalar[],
  highest: number,
): (degree: Count<Counter>, coefficient: (index: Count<Counter>[]) => Value, curve: Registers<Value, Counter>) => void {
  const held = point.slice(0, -2);
  const widths = powersOf(machine, point[held.length], highest);
  const heights = held.length === 1 ? powersOf(machine, held[0], highest) : undefined;
  const overHeld = heights ? undefined : horner(machine, held, [highest], { multinomials: 'included' });
  return (degree, coefficient, curve) => {
    const rowOf = (m: Count<Counter>): { factor: Scalar; at: (j: Count<Counter>) => Value } => {
      const left = machine.minus(degree, m);
      const at = (j: Count<Counter>): Value => {
        const own = (index: readonly Count<Counter>[]): Value => coefficient([...index, machine.minus(m, j), j]);
        return overHeld ? overHeld(left, own) : own([left]);
      };
      return { factor: heights ? machine.times(heights.get(left), widths.get(m)) : widths.get(m), at };
    };
    const apex = rowOf(0);
    curve.set(0, machine.scale(apex.at(0), apex.factor));
    machine.repeat(1, degree, (m) => {
      const { factor, at } = rowOf(m);
      const fill = (j: Count<Counter>, raised: Value): void => curve.set(j, machine.multiplyAdd(at(j), factor, raised));
      fill(m, curve.get(machine.minus(m, 1)));
      machine.repeat(1, machine.minus(m, 1), (fromTop) => {
        const j = machine.minus(m, fromTop);
        fill(j, machine.add(curve.get(j), curve.get(machine.minus(j, 1))));
      });
      fill(0, curve.get(0));
    });
  };
}

/**
 * Does the work that depends on the line alone, and returns a function that gives one patch's curves along it: the MBB
 * coefficients for one segment after another. `start` is the line's first point, from `splitPoint`.
 */
export function prepareCurves<Value, Scalar, Counter>(
  machine: Machine<Value, Scalar, Counter>,
  plan: JetPlan,
  start: readonly (readonly Scalar[])[],
): (table: Pick<TableReader<Value, Counter>, 'at'>) => Registers<Value, Counter> {
  const { segments } = tableLayout(plan);
  const last = start[start.length - 1];
  const shapes = segments.map(({ shape }) => shape);
  const overOthers = nestOverFactors(machine, 'horner', start.slice(0, -1), shapes, 'included');
  const overSimplex = last.length > 2 && prepareSimplex(machine, last, curveDegreeOf(shapeOf(plan)));
  return (table) => {
    const curves = machine.values(curveRows(plan));
    // Lavapipe's time to compile an access grows with the array, so the many of Pascal's rule go to a short one.
    const work = overSimplex && segments.length > 1 ? machine.values(curveDegreeOf(shapeOf(plan)) + 1) : curves;
    forEachSegment(machine, segments, (segment, i) => {
      const degree = segment.degrees[start.length - 1];
      const first = machine.pick(curveStarts(plan), i);
      const coefficient = (own: Count<Counter>[]): Value =>
        overOthers(segment, (index) => table.at(segment, [...index, own]));
      if (overSimplex) overSimplex(degree, coefficient, work);
      if (overSimplex && work === curves) return;
      machine.repeat(0, degree, (j) =>
        curves.set(machine.plus(first, j), overSimplex ? work.get(j) : coefficient([machine.minus(degree, j), j])),
      );
    });
    return curves;
  };
}

/** The jet at the point (s, t) of a line, from the coefficients of its curves. */
export function jetAlong<Value, Scalar, Counter>(
  machine: Machine<Value, Scalar, Counter>,
  plan: JetPlan,
  point: readonly Scalar[],
  coefficient: (row: Count<Counter>) => Value,
): Value[] {
  const evaluate = horner(machine, point, [curveDegreeOf(shapeOf(plan))], { multinomials: 'included' });
  return jetOfSegments(machine, plan, ({ degrees }, i) => {
    const first = machine.pick(curveStarts(plan), i);
    return evaluate(degrees[degrees.length - 1], ([, j]) => coefficient(machine.plus(first, j)));
  });
}

/** On a line of up to 2^32 segments, t / s to this power stays within f64. */
const MOST_RATIO_DEGREE = 28;

/**
 * `jetAlong` for f64, in half the multiplications: Horner's rule in t / s, which f64 has the range to take without
 * regions. The last coefficient stands apart, so that the line's end needs no ratio, and 0 is given for it.
 */
export function jetByRatio<Value, Scalar>(
  machine: Machine<Value, Scalar>,
  plan: JetPlan,
  [s, t, ratio]: readonly Scalar[],
  coefficient: (row: number) => Value,
): Value[] {
  if (curveDegreeOf(shapeOf(plan)) > MOST_RATIO_DEGREE) return jetAlong(machine, plan, [s, t], coefficient);
  const [powerOfS, powerOfT, powerOfRatio] = [s, t, ratio].map((base) => bySquaring(machine, base));
  return jetOfSegments(machine, plan, ({ degrees }, i) => {
    const [first, degree] = [curveStarts(plan)[i], degrees[degrees.length - 1]];
    if (degree === 0) return coefficient(first);
    // Two terms a step, which halves the chain of operations that wait for one another.
    const pairAt = (j: number): Value =>
      j + 1 < degree
        ? machine.multiplyAdd(coefficient(first + j + 1), ratio, coefficient(first + j))
        : coefficient(first + j);
    let j = (degree - 1) & ~1;
    let sum = pairAt(j);
    while ((j -= 2) >= 0) sum = machine.multiplyAdd(sum, powerOfRatio(2), pairAt(j));
    return machine.multiplyAdd(sum, powerOfS(degree), machine.scale(coefficient(first + degree), powerOfT(degree)));
  });
}
