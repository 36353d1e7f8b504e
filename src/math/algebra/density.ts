import type { Patches } from '../patches.js';
import { shapeOf, type Shape } from '../shapes/shape.js';
import { differentiate, loadNet, slopesOf, type Slope } from './nets.js';
import { pointCount, LatticeValues, type Lattice } from './lattice.js';

/** The length, area or signed volume spanned by the first `dimension` vectors of `tangents`, [axis][xyzw]. */
export function spanned(dimension: number, t: Float64Array): number {
  if (dimension === 1) return Math.sqrt(t[0] * t[0] + t[1] * t[1] + t[2] * t[2]);
  const x = t[1] * t[6] - t[2] * t[5];
  const y = t[2] * t[4] - t[0] * t[6];
  const z = t[0] * t[5] - t[1] * t[4];
  return dimension === 2 ? Math.sqrt(x * x + y * y + z * z) : x * t[8] + y * t[9] + z * t[10];
}

/**
 * The length, area or volume per unit of u1..uk, for one patch of a batch at a time. The patches have a dimension of
 * at most 3, at most 3 components, and degrees of at least 1.
 */
export class Density {
  /** The size that the loaded patch's density would have with its tangents at right angles. */
  scale = 0;
  /** The density of the loaded patch's mean tangents. */
  typical = 0;
  /** About the share of `typical` by which its density may differ from that: 0 if straight, Infinity with weights. */
  unevenness = 0;

  private readonly shape: Shape;
  private readonly slopes: readonly Slope[];
  private readonly net: Float64Array;
  /** The coefficients of each partial derivative, and last, with weights, `net` itself. */
  private readonly rows: Float64Array[];
  private readonly values: LatticeValues[];
  private readonly tangents = new Float64Array(16);
  private densities = new Float64Array(0);

  constructor(private readonly patches: Patches) {
    this.shape = shapeOf(patches);
    this.slopes = slopesOf(this.shape);
    this.net = new Float64Array(4 * this.shape.size);
    this.rows = this.slopes.map(({ shape }) => new Float64Array(4 * shape.size));
    this.values = this.slopes.map(({ shape }) => new LatticeValues(shape));
    if (!patches.weights) return;
    this.rows.push(this.net);
    this.values.push(new LatticeValues(this.shape));
  }

  load(patch: number): void {
    const { net, rows, slopes, tangents, patches } = this;
    loadNet(patches, patch, net);
    let stray = 0;
    this.scale = 1;
    for (let axis = 0; axis < slopes.length; axis++) {
      const row = rows[axis];
      differentiate(slopes[axis], net, row);
      let largest = 0;
      let spread = 0;
      for (let c = 0; c < 3; c++) {
        let sum = 0;
        for (let at = c; at < row.length; at += 4) {
          sum += row[at];
          largest = Math.max(largest, Math.abs(row[at]));
          spread = Math.max(spread, Math.abs(row[at] - row[c]));
        }
        tangents[4 * axis + c] = (4 * sum) / row.length;
      }
      this.scale *= largest;
      stray += spread / largest;
    }
    this.typical = Math.abs(spanned(slopes.length, tangents));
    this.unevenness = this.scale === 0 || stray === 0 ? 0 : (stray * this.scale) / this.typical;
    if (!patches.weights) return;
    this.unevenness = Infinity;
    this.scale = this.extent() ** slopes.length;
  }

  /** The loaded patch's size. Weights can make derivative coefficients far larger than that. */
  private extent(): number {
    const { net } = this;
    let extent = 0;
    for (let i = 0; i < net.length; i++) {
      if (i % 4 < 3) extent = Math.max(extent, Math.abs(net[i] / net[i | 3]));
    }
    return extent;
  }

  /** The density at each point, signed for volumes. The array is reused, and may be longer than the lattice. */
  at(lattice: Lattice): Float64Array {
    const { tangents } = this;
    const { dimension, weights } = this.patches;
    const values = this.rows.map((row, i) => this.values[i].at(lattice, row));
    const count = pointCount(this.shape, lattice);
    if (this.densities.length < count) this.densities = new Float64Array(count);
    for (let point = 0; point < count; point++) {
      for (let row = 0; row < values.length; row++) {
        const own = values[row];
        for (let c = 0; c < 4; c++) tangents[4 * row + c] = own[4 * point + c];
      }
      if (weights) applyQuotientRule(dimension, tangents);
      this.densities[point] = spanned(dimension, tangents);
    }
    return this.densities;
  }
}

/** Turns homogeneous derivatives, followed by the homogeneous value, into tangents. */
function applyQuotientRule(dimension: number, tangents: Float64Array): void {
  const value = 4 * dimension;
  const weight = tangents[value + 3];
  for (let first = 0; first < value; first += 4) {
    const growth = tangents[first + 3] / weight;
    for (let c = 0; c < 3; c++) tangents[first + c] = (tangents[first + c] - growth * tangents[value + c]) / weight;
  }
}
