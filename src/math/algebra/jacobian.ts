import type { Patches } from '../patches.js';
import { addProducts, multinomialsOf, productPlan, type ProductPlan } from '../shapes/products.js';
import { shapeOf, type Shape } from '../shapes/shape.js';
import { loadNet, slopesOf, type Slope } from './nets.js';

/** A scalar polynomial in the modified form. */
interface Polynomial {
  readonly shape: Shape;
  readonly terms: Float64Array;
}

/** One step of a calculation that is laid out once, and run for each patch. */
interface Sum extends Polynomial {
  readonly plan: ProductPlan;
  readonly a: readonly Float64Array[];
  readonly b: readonly Float64Array[];
}

const polynomialOf = (shape: Shape): Polynomial => ({ shape, terms: new Float64Array(shape.size) });

/** By dimension, the coordinates in each component. */
const ROWS = [
  [],
  [[0], [1], [2]],
  [
    [1, 2],
    [0, 2],
    [0, 1],
  ],
  [[0, 1, 2]],
];

/** Of a coordinate's size: the error of a control point that was worked out from a file's nodes. */
const ROUNDING = 2 ** -47;

/** Whether each patch has all of its face u3 = 1 in one point. */
function endsInApex({ coefficients, count }: Patches, { size, degrees }: Shape): boolean {
  const step = 3 * (degrees[2] + 1);
  for (let first = 0; first < 3 * size * count; first += 3 * size) {
    const apex = first + step - 3;
    let [gap, reach] = [0, 0];
    for (let i = 0; i < 3 * size; i++) reach = Math.max(reach, Math.abs(coefficients[first + i]));
    for (let at = apex; at < first + 3 * size; at += step) {
      for (let c = 0; c < 3; c++) gap = Math.max(gap, Math.abs(coefficients[at + c] - coefficients[apex + c]));
    }
    if (gap > 2 ** -40 * reach) return false;
  }
  return true;
}

/**
 * The Jacobian of one patch at a time, in Bernstein form and up to a constant factor: a solid's determinant, a surface's
 * normal or a curve's tangent, with its components in some order and sign. A pyramid's is taken from the reference
 * pyramid, not the cube, and so has no zero at the apex. The patches have 3 components, and degrees of at least 1.
 */
export class Jacobian {
  readonly shape: Shape;
  /** One for a solid, and otherwise three. */
  readonly numerators: readonly Float64Array[];
  readonly denominator: Float64Array | undefined;
  /** How far the rounding of the control points may move the loaded patch's values. */
  noise = 0;

  private readonly net: Float64Array;
  private readonly slopes: readonly Slope[];
  /** Each has x, y and z, and w with weights. With weights the position follows the tangents. */
  private readonly columns: Polynomial[][];
  private readonly factors: Float64Array[];
  private readonly sums: Sum[] = [];
  private readonly minors = new Map<string, Polynomial>();
  private readonly outputs: { terms: Float64Array; to: Float64Array; ranks: Uint32Array }[] = [];
  private readonly divisors: Float64Array;
  /** By how much the division at an apex magnifies errors. */
  private readonly gain: number;

  constructor(private readonly patches: Patches) {
    const own = shapeOf(patches);
    const isRational = patches.weights !== undefined;
    this.net = new Float64Array(4 * own.size);
    this.slopes = slopesOf(own);
    const shapes = [...this.slopes.map(({ shape }) => shape), ...(isRational ? [own] : [])];
    this.columns = shapes.map((shape) => Array.from({ length: isRational ? 4 : 3 }, () => polynomialOf(shape)));
    this.factors = shapes.map((shape) => multinomialsOf(shape));
    // To divide by (1 - u3)^2 is to leave out the last two layers of the modified form, which are zero.
    const zeroLayers = own.factors.map((_, f) =>
      f === 2 && own.product === 'pyramid' && endsInApex(patches, own) ? 2 : 0,
    );
    let minors = ROWS[own.dimension].map((rows) => this.minor(isRational ? [...rows, 3] : rows));
    if (isRational) {
      const shape = own.withDegrees(own.factors.map(({ dimension }, f) => dimension + zeroLayers[f]));
      minors = minors.map((minor) => this.sum([[minor, { shape, terms: multinomialsOf(shape) }]]));
    }
    this.shape = own.withDegrees(minors[0].shape.degrees.map((degree, f) => degree - zeroLayers[f]));
    this.divisors = multinomialsOf(this.shape);
    this.gain = zeroLayers[2] ? (this.shape.degrees[2] + 2) ** 2 : 1;
    this.numerators = minors.map((minor) => this.output(minor));
    const weight = isRational ? this.columns[own.dimension][3] : undefined;
    this.denominator = weight && this.output(this.slopes.reduce((power) => this.sum([[power, weight]]), weight));
  }

  load(patch: number): void {
    this.loadColumns(patch);
    for (const { terms, plan, a, b } of this.sums) addProducts(plan, a, b, terms.fill(0), true);
    const { divisors } = this;
    for (const { terms, to, ranks } of this.outputs) {
      for (let i = 0; i < to.length; i++) to[i] = terms[ranks[i]] / divisors[i];
    }
  }

  private loadColumns(patch: number): void {
    const { net, slopes, columns, factors } = this;
    const { coefficients, weights } = this.patches;
    loadNet(this.patches, patch, net);
    const first = (3 * patch * net.length) / 4;
    let extent = 0;
    for (let i = 0; i < net.length; i += 4) {
      extent = Math.max(extent, (Math.abs(net[i]) + Math.abs(net[i + 1]) + Math.abs(net[i + 2])) / net[i + 3]);
    }
    const reach = Math.abs(coefficients[first]) + Math.abs(coefficients[first + 1]) + Math.abs(coefficients[first + 2]);
    const scale = extent > 0 ? 1 / extent : 0;
    // The product of the tangents' sizes, and its growth as each of them grows.
    let product = 1;
    let growth = 0;
    for (let j = 0; j < slopes.length; j++) {
      const { degree, from, to } = slopes[j];
      let largest = 0;
      for (let row = 0; row < columns[j].length; row++) {
        const { terms } = columns[j][row];
        const own = factors[j];
        const step = row < 3 ? degree * scale : degree;
        for (let i = 0; i < terms.length; i++) {
          const slope = step * (net[4 * to[i] + row] - net[4 * from[i] + row]);
          if (Math.abs(slope) > largest) largest = Math.abs(slope);
          terms[i] = slope * own[i];
        }
      }
      if (weights) largest = 1;
      growth = growth * largest + product * degree;
      product *= largest;
    }
    this.noise = ROUNDING * (1 + reach * scale) * growth * this.gain;
    columns[slopes.length]?.forEach(({ terms }, row) => {
      for (let i = 0; i < terms.length; i++)
        terms[i] = net[4 * i + row] * factors[slopes.length][i] * (row < 3 ? scale : 1);
    });
  }

  /** The products have alternating signs. The larger of a pair should come first. */
  private sum(pairs: readonly (readonly Polynomial[])[]): Polynomial {
    const plan = productPlan(pairs[0][1].shape, pairs[0][0].shape);
    const [b, a] = [0, 1].map((side) => pairs.map((pair) => pair[side].terms));
    const sum = { ...polynomialOf(plan.shape), plan, a, b };
    this.sums.push(sum);
    return sum;
  }

  /** The determinant of these rows of as many first columns, by Laplace's expansion. */
  private minor(rows: readonly number[]): Polynomial {
    const column = this.columns[rows.length - 1];
    if (rows.length === 1) return column[rows[0]];
    const minor =
      this.minors.get(rows.join()) ?? this.sum(rows.map((row, i) => [this.minor(rows.toSpliced(i, 1)), column[row]]));
    this.minors.set(rows.join(), minor);
    return minor;
  }

  private output(from: Polynomial): Float64Array {
    const [kept, all] = [this.shape, from.shape].map(({ factors }) => factors[factors.length - 1].size);
    const to = new Float64Array(this.shape.size);
    this.outputs.push({
      terms: from.terms,
      to,
      ranks: Uint32Array.from(to, (_, i) => Math.floor(i / kept) * all + (i % kept)),
    });
    return to;
  }
}
