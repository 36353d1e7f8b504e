import { coefficientCount } from '../multi-index.js';
import type { Patches } from '../patches.js';
import { createBasisLookup } from './adaptive-quadrature.js';
import type { QuadratureRule } from './quadrature.js';
import { sumRanks } from './sum-ranks.js';

/** The length, area or signed volume spanned by the first `dimension` vectors of `tangents`, [axis][xyzw]. */
export function spanned(dimension: number, t: Float64Array): number {
  if (dimension === 1) return Math.sqrt(t[0] * t[0] + t[1] * t[1] + t[2] * t[2]);
  const x = t[1] * t[6] - t[2] * t[5];
  const y = t[2] * t[4] - t[0] * t[6];
  const z = t[0] * t[5] - t[1] * t[4];
  return dimension === 2 ? Math.sqrt(x * x + y * y + z * z) : x * t[8] + y * t[9] + z * t[10];
}

/** The error of taking a cell as straight is about the square of this. */
const STRAIGHT = 1e-7;

/**
 * The length, area or volume per unit of u1..uk, for one patch of a batch at a time. The patches have a dimension of
 * at most 3, at most 3 components, and a degree of at least 1.
 */
export class Density {
  /** The size that the loaded patch's density would have with its tangents at right angles. */
  scale = 0;
  /** The loaded patch's density if that is the same everywhere. */
  constant: number | undefined;

  private readonly children: Uint32Array;
  private readonly basisOf: (rule: QuadratureRule) => Float64Array;
  private readonly entries: number;
  /** The loaded control points less the first, as homogeneous xyzw. */
  private readonly points: Float64Array;
  /** [axis][entry][xyzw]: the coefficients of each partial derivative, and last, with weights, those that have a u0. */
  private readonly net: Float64Array;
  private readonly tangents = new Float64Array(16);
  private densities = new Float64Array(0);

  constructor(private readonly patches: Patches) {
    const { dimension, degree } = patches;
    this.children = sumRanks(dimension, degree - 1, 1);
    this.basisOf = createBasisLookup(dimension, degree - 1);
    this.entries = coefficientCount(dimension, degree - 1);
    this.points = new Float64Array(4 * coefficientCount(dimension, degree));
    this.net = new Float64Array(4 * (dimension + 1) * this.entries);
  }

  load(patch: number): void {
    const { dimension, degree, components, coefficients, weights } = this.patches;
    const { points, net, children, entries } = this;
    const size = points.length / 4;
    const first = patch * size * components;
    for (let i = 0; i < size; i++) {
      const weight = weights ? weights[patch * size + i] / weights[patch * size] : 1;
      for (let c = 0; c < components; c++) {
        points[4 * i + c] = weight * (coefficients[first + i * components + c] - coefficients[first + c]);
      }
      points[4 * i + 3] = weight;
    }
    for (let axis = 0, at = 0; axis < dimension; axis++) {
      for (let entry = 0; entry < entries; entry++) {
        const child = 4 * children[entry * (dimension + 1) + axis + 1];
        for (let c = 0; c < 4; c++) net[at++] = degree * (points[child + c] - points[4 * entry + c]);
      }
    }
    if (weights) net.set(points.subarray(0, 4 * entries), 4 * dimension * entries);
    this.survey();
  }

  /** Sets `scale` and `constant`, from the mean tangents and how far the coefficients stray from them. */
  private survey(): void {
    const { net, entries, tangents, patches } = this;
    let stray = 0;
    this.scale = 1;
    for (let axis = 0; axis < patches.dimension; axis++) {
      let largest = 0;
      let spread = 0;
      for (let c = 0; c < 3; c++) {
        const first = 4 * axis * entries + c;
        let sum = 0;
        for (let at = first; at < first + 4 * entries; at += 4) {
          sum += net[at];
          largest = Math.max(largest, Math.abs(net[at]));
          spread = Math.max(spread, Math.abs(net[at] - net[first]));
        }
        tangents[4 * axis + c] = sum / entries;
      }
      this.scale *= largest;
      stray += spread / largest;
    }
    const mean = Math.abs(spanned(patches.dimension, tangents));
    const straight = this.scale === 0 || stray * this.scale <= STRAIGHT * mean;
    this.constant = straight && !patches.weights ? mean : undefined;
    if (patches.weights) this.scale = this.extent() ** patches.dimension;
  }

  /** The loaded patch's size. Weights can make derivative coefficients far larger than that. */
  private extent(): number {
    const { points } = this;
    let extent = 0;
    for (let i = 0; i < points.length; i++) {
      if (i % 4 < 3) extent = Math.max(extent, Math.abs(points[i] / points[i | 3]));
    }
    return extent;
  }

  /** The density at each of a rule's points, signed for volumes. The array is reused, and may be longer than the rule. */
  at(rule: QuadratureRule): Float64Array {
    const { net, entries, tangents } = this;
    const { dimension, weights } = this.patches;
    const basis = this.basisOf(rule);
    const count = rule.weights.length;
    if (this.densities.length < count) this.densities = new Float64Array(count);
    const rows = weights ? dimension + 1 : dimension;
    for (let point = 0; point < count; point++) {
      for (let row = 0, at = 0; row < rows; row++) {
        let x = 0;
        let y = 0;
        let z = 0;
        let w = 0;
        for (let entry = point * entries, end = entry + entries; entry < end; entry++, at += 4) {
          const factor = basis[entry];
          x += factor * net[at];
          y += factor * net[at + 1];
          z += factor * net[at + 2];
          w += factor * net[at + 3];
        }
        tangents[4 * row] = x;
        tangents[4 * row + 1] = y;
        tangents[4 * row + 2] = z;
        tangents[4 * row + 3] = w;
      }
      if (weights) this.applyQuotientRule(rule.points, point);
      this.densities[point] = spanned(dimension, tangents);
    }
    return this.densities;
  }

  private applyQuotientRule(points: Float64Array, point: number): void {
    const { tangents } = this;
    const { dimension, degree } = this.patches;
    const value = 4 * dimension;
    for (let axis = 0; axis < dimension; axis++) {
      const step = points[point * (dimension + 1) + axis + 1] / degree;
      for (let c = 0; c < 4; c++) tangents[value + c] += step * tangents[4 * axis + c];
    }
    const weight = tangents[value + 3];
    for (let first = 0; first < value; first += 4) {
      const growth = tangents[first + 3] / weight;
      for (let c = 0; c < 3; c++) tangents[first + c] = (tangents[first + c] - growth * tangents[value + c]) / weight;
    }
  }
}
