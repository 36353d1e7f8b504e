import { derivativeMap } from '../../math/partials.js';
import type { Patches } from '../../math/patches.js';
import { sidesOf, type Part } from '../../math/shapes/parts.js';
import { shapeOf } from '../../math/shapes/shape.js';

/** How a cell lies over the plane of its corners, from its control points. */
export class Plane {
  /** Of unit length. */
  readonly normal = new Float64Array(3);
  /** The width of the slab that holds the cell; Infinity unless it is known to lie over the plane without a fold. */
  thickness = Infinity;
  /** [side]: the most that it is from its chord. */
  readonly bulges = new Float64Array(4);
  /** Whether the triangles between its corners face the way that it does. */
  hasSoundCorners = false;
  private readonly size: number;
  private readonly sides: readonly Part[];
  /** For u1 and u2, the pairs of control points whose differences are the derivative's coefficients. */
  private readonly pairs: Uint32Array[];
  /** [control point][x, y]: in the plane. */
  private readonly shadows: Float64Array;

  constructor(private readonly patches: Patches) {
    const shape = shapeOf(patches);
    this.size = shape.size;
    this.sides = sidesOf(shape);
    this.pairs = shape.dimension === 2 ? [1, 2].map((axis) => derivativeMap(shape, axis).columns) : [];
    this.shadows = new Float64Array(2 * shape.size);
  }

  /** A cell thicker than `most` is not looked at further. */
  select(cell: number, most: number): void {
    this.thickness = Infinity;
    this.hasSoundCorners = false;
    const { size, sides, shadows, normal } = this;
    const { coefficients: points, weights } = this.patches;
    const first = cell * size;
    if (sides.length === 1) return;
    for (let i = 1; weights && i < size; i++) if (weights[first + i] !== weights[first]) return;

    // The diagonals, or in a triangle two sides.
    const a = 3 * (first + sides[0].ranks[0]);
    const b = 3 * (first + sides[1].ranks[0]);
    const c = 3 * (first + sides[2].ranks[0]);
    const d = 3 * (first + sides[3 % sides.length].ranks[0]);
    const ux = points[c] - points[a];
    const uy = points[c + 1] - points[a + 1];
    const uz = points[c + 2] - points[a + 2];
    normal[0] = uy * (points[d + 2] - points[b + 2]) - uz * (points[d + 1] - points[b + 1]);
    normal[1] = uz * (points[d] - points[b]) - ux * (points[d + 2] - points[b + 2]);
    normal[2] = ux * (points[d + 1] - points[b + 1]) - uy * (points[d] - points[b]);
    const area = Math.sqrt(normal[0] ** 2 + normal[1] ** 2 + normal[2] ** 2);
    if (!(area > 0)) return;
    const nx = (normal[0] /= area);
    const ny = (normal[1] /= area);
    const nz = (normal[2] /= area);
    let low = 0;
    let high = 0;
    for (let i = 0, at = 3 * first; i < size; i++, at += 3) {
      const x = points[at] - points[a];
      const y = points[at + 1] - points[a + 1];
      const z = points[at + 2] - points[a + 2];
      low = Math.min(low, nx * x + ny * y + nz * z);
      high = Math.max(high, nx * x + ny * y + nz * z);
      shadows[2 * i] = ux * x + uy * y + uz * z;
      shadows[2 * i + 1] = (ny * uz - nz * uy) * x + (nz * ux - nx * uz) * y + (nx * uy - ny * ux) * z;
    }
    if (high - low > most || !this.hasNoFold()) return;
    this.thickness = high - low;
    let shortest = Infinity;
    for (let side = 0; side < sides.length; side++) shortest = Math.min(shortest, this.measureSide(first, side));
    const isConvex = shadows[2 * sides[1].ranks[0] + 1] < 0 && shadows[2 * sides[3 % sides.length].ranks[0] + 1] > 0;
    this.hasSoundCorners = sides.length === 3 || (isConvex && 8 * this.thickness < shortest);
  }

  /** The Jacobian is a positive sum of the cross products of the two derivatives' coefficients. */
  private hasNoFold(): boolean {
    const { shadows } = this;
    const along = this.pairs[0];
    const across = this.pairs[1];
    for (let i = 0; i < along.length; i += 2) {
      const x = shadows[2 * along[i]] - shadows[2 * along[i + 1]];
      const y = shadows[2 * along[i] + 1] - shadows[2 * along[i + 1] + 1];
      for (let j = 0; j < across.length; j += 2) {
        const to = 2 * across[j];
        const from = 2 * across[j + 1];
        if (x * (shadows[to + 1] - shadows[from + 1]) < y * (shadows[to] - shadows[from])) return false;
      }
    }
    return true;
  }

  /** Stores its bulge, and returns the length of its chord. */
  private measureSide(first: number, side: number): number {
    const { ranks } = this.sides[side];
    const points = this.patches.coefficients;
    const from = 3 * (first + ranks[0]);
    const to = 3 * (first + ranks[ranks.length - 1]);
    const cx = points[to] - points[from];
    const cy = points[to + 1] - points[from + 1];
    const cz = points[to + 2] - points[from + 2];
    const chord = cx * cx + cy * cy + cz * cz;
    let most = 0;
    for (let i = 1; i + 1 < ranks.length; i++) {
      const at = 3 * (first + ranks[i]);
      const x = points[at] - points[from];
      const y = points[at + 1] - points[from + 1];
      const z = points[at + 2] - points[from + 2];
      const share = Math.max(0, Math.min(1, (x * cx + y * cy + z * cz) / chord || 0));
      most = Math.max(most, (x - share * cx) ** 2 + (y - share * cy) ** 2 + (z - share * cz) ** 2);
    }
    this.bulges[side] = Math.sqrt(most);
    return Math.sqrt(chord);
  }
}
