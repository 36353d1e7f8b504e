import { sumRanks } from '../../math/algebra/sum-ranks.js';
import { multiIndices, multinomials } from '../../math/multi-index.js';
import type { Factor, Shape } from '../../math/shapes/shape.js';

/** The Bernstein polynomials of one factor and their derivatives, from those of a degree less. */
class FactorBasis {
  /** [coefficient][value, and the derivatives in the factor's own parameters] */
  readonly rows: Float64Array;
  /** The barycentric point, the basis of a degree less there, and the coefficients that each of those leads to. */
  readonly point = new Float64Array(4);
  readonly lower: Float64Array;
  readonly children: Uint32Array;
  private readonly exponents: Uint16Array;
  private readonly counts: Float64Array;
  private readonly powers: Float64Array;

  constructor(private readonly factor: Factor) {
    const { dimension, degree, size } = factor;
    this.rows = new Float64Array(4 * size);
    this.children = sumRanks(dimension, degree - 1, 1);
    this.exponents = Uint16Array.from(
      multiIndices(dimension, degree - 1).flatMap((index) => [0, 1, 2, 3].map((v) => 4 * (index[v] ?? 0) + v)),
    );
    this.counts = multinomials(dimension, degree - 1);
    this.lower = new Float64Array(this.counts.length);
    this.powers = new Float64Array(4 * degree).fill(1);
  }

  /** Sets `point` and `lower`. */
  lowerAt(u: Float64Array): void {
    const { exponents, counts, powers, point, lower } = this;
    const { dimension, axis } = this.factor;
    point[0] = 1;
    for (let v = 1; v <= dimension; v++) point[0] -= point[v] = u[axis + v - 2];
    for (let i = 4; i < powers.length; i++) powers[i] = powers[i - 4] * point[i & 3];
    for (let i = 0, at = 0; i < lower.length; i++, at += 4) {
      const first = counts[i] * powers[exponents[at]] * powers[exponents[at + 1]];
      lower[i] = first * powers[exponents[at + 2]] * powers[exponents[at + 3]];
    }
  }

  /** Sets `rows`. */
  moveTo(u: Float64Array): void {
    const { rows, children, point, lower } = this;
    const { dimension, degree, axis } = this.factor;
    if (dimension === 1) return this.moveAlong(u, axis - 1);
    this.lowerAt(u);
    rows.fill(0);
    for (let i = 0, child = 0; i < lower.length; i++) {
      const first = 4 * children[child++];
      rows[first] += point[0] * lower[i];
      for (let v = 1; v <= dimension; v++) {
        const own = 4 * children[child++];
        rows[own] += point[v] * lower[i];
        rows[own + v] += degree * lower[i];
        rows[first + v] -= degree * lower[i];
      }
    }
  }

  private moveAlong(u: Float64Array, v: number): void {
    const t = u[v];
    const { rows, counts, powers } = this;
    const { degree } = this.factor;
    for (let i = 1; i < degree; i++) powers[i] = powers[i - 1] * (1 - t);
    let before = 0;
    for (let i = 0, power = 1; i <= degree; i++, power *= t) {
      const lower = i < degree ? counts[i] * power * powers[degree - 1 - i] : 0;
      rows[4 * i] = t * before + (1 - t) * lower;
      rows[4 * i + 1] = degree * (before - lower);
      before = lower;
    }
  }
}

/** A net's value and first derivatives at one point, for an iteration that cannot wait for a batch. */
export class Jet {
  /** [value, and the derivatives in u1..u3][w x, w y, w z, w] */
  readonly values = new Float64Array(16);
  private readonly factors: FactorBasis[];
  /** The basis of a product without its last factor, laid out as a factor's rows. */
  private readonly outer: Float64Array;

  constructor(
    private readonly shape: Shape,
    private readonly rational: boolean,
  ) {
    const factors = (this.factors = shape.factors.map((factor) => new FactorBasis(factor)));
    this.outer = factors.length === 3 ? new Float64Array((4 * shape.size) / shape.factors[2].size) : factors[0].rows;
  }

  /** Evaluates at u1..u3. */
  moveTo(points: Float64Array, u: Float64Array): Float64Array {
    const { factors, outer } = this;
    if (factors.length === 1) return this.sumSimplex(points, u);
    for (let f = 0; f < factors.length; f++) factors[f].moveTo(u);
    if (factors.length === 3) {
      const first = factors[0].rows;
      const second = factors[1].rows;
      for (let i = 0, at = 0; i < first.length; i += 4) {
        for (let j = 0; j < second.length; j += 4, at += 4) {
          outer[at] = first[i] * second[j];
          outer[at + 1] = first[i + 1] * second[j];
          outer[at + 2] = first[i] * second[j + 1];
        }
      }
    }
    const inner = factors[factors.length - 1].rows;
    this.sumProduct(points, inner, 0);
    if (this.rational) this.sumProduct(points, inner, 1);
    else this.values[3] = 1;
    return this.values;
  }

  /** Turns `values` into the position and the tangents, each followed by a number that has no meaning. */
  project(): Float64Array {
    const { values } = this;
    const scale = 1 / values[3];
    for (let axis = 0; axis < 3; axis++) {
      const x = (values[axis] *= scale);
      for (let at = 4; at < 16; at += 4) values[at + axis] = (values[at + axis] - x * values[at + 3]) * scale;
    }
    return values;
  }

  /** The lower basis takes the control points to de Casteljau's last level, which gives value and derivatives. */
  private sumSimplex(points: Float64Array, u: Float64Array): Float64Array {
    const { values } = this;
    const { dimension, degree } = this.shape;
    const { children, point, lower } = this.factors[0];
    this.factors[0].lowerAt(u);
    for (let v = 0; v < 4; v++) {
      let x = 0,
        y = 0,
        z = 0,
        w = 0;
      for (let i = v > dimension ? lower.length : 0, child = v; i < lower.length; i++, child += dimension + 1) {
        const at = 4 * children[child];
        const share = lower[i];
        x += share * points[at];
        y += share * points[at + 1];
        z += share * points[at + 2];
        w += share * points[at + 3];
      }
      values[4 * v] = x;
      values[4 * v + 1] = y;
      values[4 * v + 2] = z;
      values[4 * v + 3] = w;
    }
    for (let lane = 0; lane < 4; lane++) {
      const first = values[lane];
      let value = first;
      for (let v = 1; v <= dimension; v++) {
        const rise = values[4 * v + lane] - first;
        value += point[v] * rise;
        values[4 * v + lane] = degree * rise;
      }
      values[lane] = value;
    }
    return values;
  }

  /** Sums three lanes from number `lane` on. The last factor is a curve. */
  private sumProduct(points: Float64Array, inner: Float64Array, lane: number): void {
    const { outer, values } = this;
    let a = 0,
      a1 = 0,
      a2 = 0,
      aLast = 0,
      b = 0,
      b1 = 0,
      b2 = 0,
      bLast = 0,
      c = 0,
      c1 = 0,
      c2 = 0,
      cLast = 0;
    for (let i = 0, at = lane; i < outer.length; i += 4) {
      let x = 0,
        dx = 0,
        y = 0,
        dy = 0,
        z = 0,
        dz = 0;
      for (let j = 0; j < inner.length; j += 4, at += 4) {
        x += inner[j] * points[at];
        dx += inner[j + 1] * points[at];
        y += inner[j] * points[at + 1];
        dy += inner[j + 1] * points[at + 1];
        z += inner[j] * points[at + 2];
        dz += inner[j + 1] * points[at + 2];
      }
      a += outer[i] * x;
      b += outer[i] * y;
      c += outer[i] * z;
      a1 += outer[i + 1] * x;
      b1 += outer[i + 1] * y;
      c1 += outer[i + 1] * z;
      a2 += outer[i + 2] * x;
      b2 += outer[i + 2] * y;
      c2 += outer[i + 2] * z;
      aLast += outer[i] * dx;
      bLast += outer[i] * dy;
      cLast += outer[i] * dz;
    }
    const last = lane + 4 * this.shape.dimension;
    values[lane] = a;
    values[lane + 1] = b;
    values[lane + 2] = c;
    values[lane + 4] = a1;
    values[lane + 5] = b1;
    values[lane + 6] = c1;
    values[lane + 8] = a2;
    values[lane + 9] = b2;
    values[lane + 10] = c2;
    values[lane + 12] = values[lane + 13] = values[lane + 14] = 0;
    values[last] = aLast;
    values[last + 1] = bLast;
    values[last + 2] = cLast;
  }
}
