import type { Patches } from '../../math/patches.js';
import { DerivativeBounds, UU, UUU, UUV, UV, UVV, VV, VVV } from '../derivatives.js';
import { Jets } from './jets.js';
import { costOfTightening, tightenBounds } from './quotient.js';
import { grown } from './sheet.js';

/** The multiplications that it is worth spending to save two triangles. */
const WORTH_OF_A_BOX = 20_000;

/** The geometry or a field on one batch of cells, one cell at a time. */
export class Layer {
  /** The bounds of the cell's derivatives, by UU and the like. */
  readonly sizes: Float64Array;
  /** [vertex][value, derivative in u1, derivative in u2][xyz] */
  jets = new Float64Array(0);
  /** What turns a length into a share of the tolerance. */
  readonly scale: number;
  private readonly derivatives: DerivativeBounds;
  private readonly evaluator: Jets;
  private readonly tightened = new Map<number, Float64Array>();
  private cell = 0;

  constructor(
    readonly patches: Patches,
    tolerance: number,
  ) {
    this.derivatives = new DerivativeBounds(patches);
    this.evaluator = new Jets(patches);
    this.sizes = this.derivatives.sizes;
    this.scale = Math.min(1 / tolerance, 1e150);
  }

  select(cell: number): void {
    this.cell = cell;
    const tight = this.tightened.get(cell);
    if (tight) this.sizes.set(tight);
    else this.derivatives.of(cell);
  }

  /** Lowers `sizes` if the remainder costs a mesh of m by n boxes more than that does. Returns whether it did. */
  tighten(m: number, n: number): boolean {
    if (!this.patches.weights || this.tightened.has(this.cell)) return false;
    const wasted = m * n * Math.min(1, this.scale * this.remainder(1 / m, 1 / n));
    if (wasted < 1 || wasted * WORTH_OF_A_BOX < costOfTightening(this.patches)) return false;
    tightenBounds(this.patches, this.cell, this.sizes);
    this.tightened.set(this.cell, this.sizes.slice());
    return true;
  }

  /**
   * How far the cell can be from the quadratic that the tangents at a triangle's corners give, if the triangle's u1 and
   * u2 have these ranges. The trapezoid rule errs by a twelfth of the third derivative, and the mean cube of the distance
   * from a mean is at most an eighth of the range's.
   */
  remainder(u: number, v: number): number {
    const { sizes } = this;
    return (u * u * (sizes[UUU] * u + 3 * sizes[UUV] * v) + v * v * (3 * sizes[UVV] * u + sizes[VVV] * v)) / 96;
  }

  /** A grid of this rate, not yet whole, keeps the tolerance at equal parameters. */
  safeRate(): number {
    const { sizes } = this;
    return Math.sqrt((this.scale * (sizes[UU] + 2 * sizes[UV] + sizes[VV])) / 8);
  }

  /** Fills in `jets` for the points from `first` up to `end`, and keeps those before. */
  evaluate(points: Float64Array, first: number, end: number): void {
    this.jets = grown(this.jets, 9 * end);
    this.evaluator.fill(this.cell, points, first, end, this.jets);
  }
}
