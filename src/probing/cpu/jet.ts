import { sumRanks } from '../../math/algebra/sum-ranks.js';
import { multiIndices, multinomials } from '../../math/multi-index.js';
import type { Factor, Shape } from '../../math/shapes/shape.js';

/** The Bernstein polynomials of one factor and their derivatives, from those of a degree less. */
class FactorBasis {
  /** [coefficient][value, and the derivatives in the factor's own parameters] */
  readonly rows: Float64Array;
  private readonly children: Uint32Array;
  private readonly exponents: Uint16Array;
  private readonly counts: Float64Array;
  private readonly powers: Float64Array;
  private readonly point = new Float64Array(4);

  constructor(private readonly factor: Factor) {
    const { dimension, degree, size } = factor;
    this.rows = new Float64Array(4 * size);
    this.children = sumRanks(dimension, degree - 1, 1);
    this.exponents = Uint16Array.from(
      multiIndices(dimension, degree - 1).flatMap((index) => [0, 1, 2, 3].map((v) => 4 * (index[v] ?? 0) + v)),
    );
    this.counts = multinomials(dimension, degree - 1);
    this.powers = new Float64Array(4 * degree).fill(1);
  }

  moveTo(u: Float64Array): void {
    const { rows, children, exponents, counts, powers, point } = this;
    const { dimension, degree, axis } = this.factor;
    if (dimension === 1) return this.moveAlong(u[axis - 1]);
    point[0] = 1;
    for (let v = 1; v <= dimension; v++) point[0] -= point[v] = u[axis + v - 2];
    for (let i = 4; i < powers.length; i++) powers[i] = powers[i - 4] * point[i & 3];
    for (let i = 0; i < rows.length; i++) rows[i] = 0;
    for (let i = 0, at = 0, child = 0; i < counts.length; i++, at += 4) {
      const lower =
        counts[i] *
        powers[exponents[at]] *
        powers[exponents[at + 1]] *
        powers[exponents[at + 2]] *
        powers[exponents[at + 3]];
      const first = 4 * children[child++];
      rows[first] += point[0] * lower;
      for (let v = 1; v <= dimension; v++) {
        const own = 4 * children[child++];
        rows[own] += point[v] * lower;
        rows[own + v] += degree * lower;
        rows[first + v] -= degree * lower;
      }
    }
  }

  private moveAlong(t: number): void {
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
  /** The sums over the last factors, laid out as `values`, for each coefficient of the others. */
  private readonly sums: Float64Array;

  constructor(private readonly shape: Shape) {
    this.factors = shape.factors.map((factor) => new FactorBasis(factor));
    this.sums = new Float64Array((16 * shape.size) / shape.factors[shape.factors.length - 1].size);
  }

  /** Evaluates at u1..u3, one factor after another. All but the first are curves. */
  moveTo(points: Float64Array, u: Float64Array): Float64Array {
    const { factors, sums, values, shape } = this;
    for (let f = 0; f < factors.length; f++) factors[f].moveTo(u);
    for (let at = 4 + 4 * shape.dimension; at < 16; at++) values[at] = 0;
    const last = factors.length - 1;
    if (last === 0) return this.sumSimplex(points);
    const inner = factors[last].rows;
    const slope = 4 * shape.dimension;
    for (let at = 0, to = 0; at < points.length; to += 16) {
      let x = 0,
        y = 0,
        z = 0,
        w = 0,
        dx = 0,
        dy = 0,
        dz = 0,
        dw = 0;
      for (let i = 0; i < inner.length; i += 4, at += 4) {
        x += inner[i] * points[at];
        y += inner[i] * points[at + 1];
        z += inner[i] * points[at + 2];
        w += inner[i] * points[at + 3];
        dx += inner[i + 1] * points[at];
        dy += inner[i + 1] * points[at + 1];
        dz += inner[i + 1] * points[at + 2];
        dw += inner[i + 1] * points[at + 3];
      }
      sums[to] = x;
      sums[to + 1] = y;
      sums[to + 2] = z;
      sums[to + 3] = w;
      sums[to + slope] = dx;
      sums[to + slope + 1] = dy;
      sums[to + slope + 2] = dz;
      sums[to + slope + 3] = dw;
    }
    if (last === 2) for (let i = 0; i < shape.factors[0].size; i++) this.sumFactor(1, i, sums);
    this.sumFactor(0, 0, values);
    return values;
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

  private sumSimplex(points: Float64Array): Float64Array {
    const { values } = this;
    const { rows } = this.factors[0];
    for (let row = 0; row <= this.shape.dimension; row++) {
      let x = 0,
        y = 0,
        z = 0,
        w = 0;
      for (let at = 0; at < points.length; at += 4) {
        const share = rows[at + row];
        x += share * points[at];
        y += share * points[at + 1];
        z += share * points[at + 2];
        w += share * points[at + 3];
      }
      values[4 * row] = x;
      values[4 * row + 1] = y;
      values[4 * row + 2] = z;
      values[4 * row + 3] = w;
    }
    return values;
  }

  /** Sums run number `run` of `sums` over factor `f`, to that position in `target`. The value's row comes last. */
  private sumFactor(f: number, run: number, target: Float64Array): void {
    const { sums } = this;
    const { rows } = this.factors[f];
    const { axis, dimension, size } = this.shape.factors[f];
    for (let row = this.shape.dimension; row >= 0; row--) {
      if (row > 0 && row < axis) continue;
      const isOwn = row > 0 && row < axis + dimension;
      let x = 0,
        y = 0,
        z = 0,
        w = 0;
      for (let i = isOwn ? row - axis + 1 : 0, at = 16 * run * size + (isOwn ? 0 : 4 * row); i < rows.length;) {
        x += rows[i] * sums[at];
        y += rows[i] * sums[at + 1];
        z += rows[i] * sums[at + 2];
        w += rows[i] * sums[at + 3];
        i += 4;
        at += 16;
      }
      const to = 16 * run + 4 * row;
      target[to] = x;
      target[to + 1] = y;
      target[to + 2] = z;
      target[to + 3] = w;
    }
  }
}
