import { coefficientCount } from '../multi-index.js';
import { shapeOf, type Shape } from '../shapes/shape.js';
import type { TableReader } from './jet.js';
import type { Count, Machine, Registers } from './machine.js';
import { horner, nestOverFactors, powersOf } from './nested.js';
import { tableLayout, type JetPlan } from './table.js';

/*
 * Along a line of a lattice only the last two coordinates of the last factor change, and a patch is a curve. So a
 * line costs one pass over the patch's coefficients, and each of its points one pass over the curve's.
 */

const curveDegreeOf = ({ degrees }: Shape): number => degrees[degrees.length - 1];

/** For each segment of the table, the number of its curve's coefficients. */
export function curveSizes(plan: JetPlan): number[] {
  return tableLayout(plan).segments.map(({ shape }) => curveDegreeOf(shape) + 1);
}

/**
 * A simplex's curve. With its last two coordinates written w (s, t), the terms of degree m in them are w^m times a
 * curve of degree m. Multiplying by s + t = 1 raises a degree, and in MBB form that is Pascal's rule.
 */
function prepareSimplex<Value, Scalar, Counter>(
  machine: Machine<Value, Scalar, Counter>,
  point: readonly Scalar[],
  highest: number,
): (degree: number, coefficient: (index: Count<Counter>[]) => Value, curve: Registers<Value, Counter>) => void {
  const held = point.slice(0, -2);
  const widths = powersOf(machine, point[held.length], highest);
  const heights = held.length === 1 ? powersOf(machine, held[0], highest) : undefined;
  const overHeld = heights ? undefined : horner(machine, held, [highest], 'included');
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
 * coefficients for each segment of the table. `start` is the line's first point, from `splitPoint`.
 */
export function prepareCurves<Value, Scalar, Counter>(
  machine: Machine<Value, Scalar, Counter>,
  plan: JetPlan,
  start: readonly (readonly Scalar[])[],
): (table: Pick<TableReader<Value, Counter>, 'at'>) => Registers<Value, Counter>[] {
  const { segments } = tableLayout(plan);
  const last = start[start.length - 1];
  const shapes = segments.map(({ shape }) => shape);
  const overOthers = nestOverFactors(machine, 'horner', start.slice(0, -1), shapes, 'included');
  const overSimplex = last.length > 2 && prepareSimplex(machine, last, curveDegreeOf(shapeOf(plan)));
  return (table) =>
    segments.map((segment) => {
      const degree = curveDegreeOf(segment.shape);
      const curve = machine.values(degree + 1);
      const coefficient = (own: Count<Counter>[]): Value =>
        overOthers(segment.shape, (index) => table.at(segment, [...index, own]));
      if (overSimplex) overSimplex(degree, coefficient, curve);
      else machine.repeat(0, degree, (j) => curve.set(j, coefficient([machine.minus(degree, j), j])));
      return curve;
    });
}

/** The jet at the point (s, t) of a line, from its curves. */
export function jetAlong<Value, Scalar, Counter>(
  machine: Machine<Value, Scalar, Counter>,
  plan: JetPlan,
  point: readonly Scalar[],
  curves: readonly Pick<Registers<Value, Counter>, 'get'>[],
): Value[] {
  const { segments } = tableLayout(plan);
  const evaluate = horner(machine, point, [curveDegreeOf(shapeOf(plan))], 'included');
  const jet = new Array<Value>(coefficientCount(plan.dimension, plan.order)).fill(machine.zero());
  segments.forEach(({ entry, shape }, i) => {
    jet[entry] = evaluate(curveDegreeOf(shape), ([, j]) => curves[i].get(j));
  });
  return jet;
}
