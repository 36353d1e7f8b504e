import { cached } from '../../base/cache.js';
import { mapsToForm } from '../forms.js';
import type { LinearMap } from '../linear-map.js';
import { coefficientCount, multiIndices } from '../multi-index.js';
import { derivativeMap, derivativeShape, factorOfAxis } from '../partials.js';
import { shapeOf, type Shape, type ShapeTag } from '../shapes/shape.js';
import type { Count, Machine } from './machine.js';

/**
 * 'vs': Schumaker and Volk's, with a branch for each region. 'horner': the division-free nest. 'taylor': the cheapest,
 * but less accurate as the degree grows. 'zhang': for curves only, and unstable at high degrees. 'rows': for grids only, a
 * curve for each line.
 */
export type Algorithm = 'vs' | 'de-casteljau' | 'horner' | 'taylor' | 'zhang' | 'rows';

export const ALGORITHMS: readonly Algorithm[] = ['vs', 'de-casteljau', 'horner', 'taylor', 'zhang', 'rows'];

/** What to compute at each point: the value and the derivatives up to `order`. Plain data, so it can go to a worker. */
export interface JetPlan extends ShapeTag {
  algorithm: Algorithm;
  order: number;
  /** For de Casteljau: nested over the lines of the net, which needs far fewer registers, but a pass for each partial. */
  onLines?: boolean;
}

export function planOf(algorithm: Algorithm, patches: ShapeTag, order: number): JetPlan {
  return { algorithm, ...shapeOf(patches).tag, order };
}

/** Where a polynomial lies in a patch's table. */
export interface Placement<Counter = never> {
  firstRow: Count<Counter>;
  /** For each factor. */
  strides: readonly Count<Counter>[];
}

/** One polynomial in a patch's table. */
export interface Segment extends Placement {
  /** Its position in the jet. */
  entry: number;
  shape: Shape;
  /** Applied in turn, they take the Bernstein coefficients to this segment's rows. */
  maps: readonly LinearMap[];
}

export interface TableLayout {
  rows: number;
  segments: readonly Segment[];
}

export const stridesOf = ({ factors }: Shape): number[] => factors.map(({ stride }) => stride);

const layouts = cached((algorithm: Algorithm, whole: Shape, order: number, onLines: boolean): TableLayout => {
  if (!onLines && (algorithm === 'de-casteljau' || algorithm === 'zhang')) {
    return {
      rows: whole.size,
      segments: [{ entry: 0, firstRow: 0, strides: stridesOf(whole), shape: whole, maps: [] }],
    };
  }
  let rows = 0;
  const segments = multiIndices(whole.dimension, order).flatMap((exponents, entry): Segment[] => {
    const maps: LinearMap[] = [];
    let shape = whole;
    for (let axis = 1; axis <= whole.dimension; axis++) {
      if (exponents[axis] > shape.degrees[factorOfAxis(shape, axis)]) return [];
      for (let step = 0; step < exponents[axis]; step++, shape = derivativeShape(shape, axis)) {
        maps.push(derivativeMap(shape, axis));
      }
    }
    maps.push(...mapsToForm(shape, onLines ? 'bernstein' : algorithm === 'taylor' ? 'taylor' : 'mbb'));
    rows += shape.size;
    return [{ entry, firstRow: rows - shape.size, strides: stridesOf(shape), shape, maps }];
  });
  return { rows, segments };
});

/**
 * The rows that a scheme reads for one patch. De Casteljau's and Zhang's read the Bernstein coefficients. The nested
 * schemes read one polynomial, in the form that they need, for each entry of the jet that is not always zero.
 */
export function tableLayout(plan: JetPlan): TableLayout {
  return layouts(plan.algorithm, shapeOf(plan), plan.order, plan.onLines ?? false);
}

type SegmentBody<Counter, Result> = (
  segment: Placement<Counter> & { degrees: Count<Counter>[] },
  i: Count<Counter>,
) => Result;

/** On a machine with loops the segments share one body, which keeps the largest kernels quick to compile. */
export function forEachSegment<Counter>(
  machine: Machine<unknown, unknown, Counter>,
  segments: readonly Segment[],
  body: SegmentBody<Counter, void>,
): void {
  machine.repeat(0, segments.length - 1, (i) => {
    const pick = (of: (segment: Segment) => number): Count<Counter> => machine.pick(segments.map(of), i);
    const degrees = segments[0].strides.map((_, f) => pick(({ shape }) => shape.degrees[f]));
    const strides = degrees.map((_, f) => pick((segment) => segment.strides[f]));
    body({ firstRow: pick(({ firstRow }) => firstRow), strides, degrees }, i);
  });
}

/** The jet whose entries `evaluate` gives; those that have no segment are zero. */
export function jetOfSegments<Value, Counter>(
  machine: Machine<Value, unknown, Counter>,
  plan: JetPlan,
  evaluate: SegmentBody<Counter, Value>,
): Value[] {
  const { segments } = tableLayout(plan);
  const values = machine.values(segments.length);
  forEachSegment(machine, segments, (segment, i) => values.set(i, evaluate(segment, i)));
  const jet = new Array<Value>(coefficientCount(plan.dimension, plan.order)).fill(machine.zero());
  segments.forEach(({ entry }, i) => (jet[entry] = values.get(i)));
  return jet;
}

/** Roughly the multiplications for one component at one point, or by 'rows' on one line: enough to choose kernels. */
export function costOf(plan: JetPlan): number {
  const { algorithm, degree, order } = plan;
  if (algorithm === 'zhang') return 1 + degree * (degree + 1);
  if (plan.onLines) return tableLayout(plan).rows * (2 + degree);
  if (algorithm !== 'de-casteljau')
    return tableLayout(plan).rows * (algorithm === 'horner' || algorithm === 'rows' ? 2 : 1);
  return shapeOf(plan).factors.reduce((cost, { dimension, degree, stride, axis }) => {
    const nets = stride * coefficientCount(axis - 1, order);
    return cost + nets * (dimension + 1) * coefficientCount(dimension + 1, degree - 1);
  }, 1);
}
