import { sumRanks } from '../math/algebra/sum-ranks.js';
import { coefficientCount, multiIndices, multinomials } from '../math/multi-index.js';
import type { Patches } from '../math/patches.js';

/** Writes the rows of the inverse of the matrix whose columns are in `m`; returns false if there is none. */
export function invert(m: Float64Array, rows: Float64Array): boolean {
  for (let row = 0; row < 9; row += 3) {
    const a = (row + 3) % 9;
    const b = (row + 6) % 9;
    rows[row] = m[a + 1] * m[b + 2] - m[a + 2] * m[b + 1];
    rows[row + 1] = m[a + 2] * m[b] - m[a] * m[b + 2];
    rows[row + 2] = m[a] * m[b + 1] - m[a + 1] * m[b];
  }
  const determinant = m[0] * rows[0] + m[1] * rows[1] + m[2] * rows[2];
  let terms = 0;
  for (let i = 0; i < 9; i++) terms += Math.abs(m[i] * rows[i]);
  if (!(Math.abs(determinant) > 2 ** -46 * terms)) return false;
  const scale = 1 / determinant;
  for (let i = 0; i < 9; i++) rows[i] *= scale;
  return true;
}

/**
 * The position and tangents of one cell at one point, for an iteration that cannot wait for a batch. One basis, of a
 * degree less, takes the control points to de Casteljau's last level, which gives both.
 */
export class Frame {
  readonly position = new Float64Array(3);
  /** [axis][xyz]. For triangles the caller keeps the plane's normal in the last. */
  readonly tangents = new Float64Array(9);
  private readonly children: Uint32Array;
  private readonly exponents: Uint8Array;
  private readonly factors: Float64Array;
  private readonly basis: Float64Array;
  private readonly powers: Float64Array;
  private readonly level = new Float64Array(16);
  private readonly size: number;

  constructor(private readonly shapes: Patches) {
    const { dimension, degree } = shapes;
    this.size = coefficientCount(dimension, degree);
    this.children = sumRanks(dimension, degree - 1, 1);
    this.exponents = Uint8Array.from(
      multiIndices(dimension, degree - 1).flatMap((index) => [...index, 0].slice(0, 4).map((n, v) => 4 * n + v)),
    );
    this.factors = multinomials(dimension, degree - 1);
    this.basis = new Float64Array(this.factors.length);
    this.powers = new Float64Array(4 * degree).fill(1);
  }

  moveTo(cell: number, u: Float64Array): void {
    const { children, exponents, factors, basis, powers, level, position, tangents } = this;
    const { dimension, degree, coefficients, weights } = this.shapes;
    for (let i = 4; i < powers.length; i++) powers[i] = powers[i - 4] * u[i & 3];
    for (let i = 0, at = 0; i < basis.length; i++, at += 4) {
      basis[i] =
        factors[i] *
        powers[exponents[at]] *
        powers[exponents[at + 1]] *
        powers[exponents[at + 2]] *
        powers[exponents[at + 3]];
    }
    const first = cell * this.size;
    for (let v = 0; v <= dimension; v++) {
      let x = 0;
      let y = 0;
      let z = 0;
      let w = 0;
      for (let i = 0, child = v; i < basis.length; i++, child += dimension + 1) {
        const point = first + children[child];
        const share = weights ? basis[i] * weights[point] : basis[i];
        x += share * coefficients[3 * point];
        y += share * coefficients[3 * point + 1];
        z += share * coefficients[3 * point + 2];
        w += share;
      }
      level[4 * v] = x;
      level[4 * v + 1] = y;
      level[4 * v + 2] = z;
      level[4 * v + 3] = w;
    }
    const scale = 1 / (u[0] * level[3] + u[1] * level[7] + u[2] * level[11] + u[3] * level[15]);
    for (let axis = 0; axis < 3; axis++) {
      position[axis] =
        scale * (u[0] * level[axis] + u[1] * level[4 + axis] + u[2] * level[8 + axis] + u[3] * level[12 + axis]);
      for (let v = 1; v <= dimension; v++) {
        tangents[3 * v - 3 + axis] =
          degree * scale * (level[4 * v + axis] - level[axis] - position[axis] * (level[4 * v + 3] - level[3]));
      }
    }
  }
}
