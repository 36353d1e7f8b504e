import { cached } from '../../base/cache.js';
import { layoutOf, wrapPatches, type Patches } from '../../math/patches.js';
import { basisAt } from '../../math/shapes/basis.js';
import { frameAt, frameBasis } from '../../math/shapes/frames.js';
import type { Part } from '../../math/shapes/parts.js';
import { shapeOf, type Shape } from '../../math/shapes/shape.js';

/** Of a cell's size: how far off it a hanging node may lie, as one does that was moved to the true boundary. */
const OFF_SHARE = 2 ** -10;
/**
 * A curved cell only interpolates the true shape, on which its finer neighbours have their nodes. Those may lie as far off
 * as it bends, up to this share.
 */
const CURVED_SHARE = 2 ** -5;
/** Refinement puts nodes at halves, thirds, quarters and so on, and the basis at those is worth keeping. */
const LATTICE = 48;
const MOST_STEPS = 12;
/** Between a cell and a finer one that lies on it. */
const LEAST_COSINE = 0.9;

const latticeBasis = cached((shape: Shape, s: number, t: number) =>
  frameBasis(shape, [1 - (s + t) / LATTICE, s / LATTICE, t / LATTICE].slice(0, shape.dimension + 1)),
);

const straightShares = cached((shape: Shape) => basisAt(shape.linear, shape.domainPoints()));

/** How far a patch's control points lie from those of the straight cell with its corners. */
function bendOf(whole: Patches, first: number): number {
  const { size, cornerRanks } = shapeOf(whole);
  const shares = straightShares(shapeOf(whole));
  let most = 0;
  for (let rank = 0; rank < size; rank++) {
    for (let axis = 0; axis < 3; axis++) {
      let gap = whole.coefficients[3 * (first + rank) + axis];
      for (let c = 0; c < cornerRanks.length; c++) {
        gap -= shares[rank * cornerRanks.length + c] * whole.coefficients[3 * (first + cornerRanks[c]) + axis];
      }
      most = Math.max(most, Math.abs(gap));
    }
  }
  return most;
}

const frame = new Float64Array(9);
const dot = (a: number, b: number): number =>
  frame[a] * frame[b] + frame[a + 1] * frame[b + 1] + frame[a + 2] * frame[b + 2];

/** The tangent of an edge or the normal of a face, from `frame`. */
function direction(dimension: number): number[] {
  const [, , , a, b, c, x, y, z] = frame;
  return dimension === 1 ? [a, b, c] : [b * z - c * y, c * x - a * z, a * y - b * x];
}

/** One edge or face of one patch, which can tell whether a point lies on it. It is cheap to make. */
export class Projection {
  private readonly shape: Shape;
  private readonly low = [Infinity, Infinity, Infinity];
  private readonly high = [-Infinity, -Infinity, -Infinity];
  private readonly size: number;
  /** The most that `offShare` can allow, as a length. */
  private readonly margin: number;
  private share?: number;
  private own?: Patches;

  /** The patch's coefficients start at number `first` of `whole`. Points within `tolerance` are the same. */
  constructor(
    private readonly whole: Patches,
    private readonly first: number,
    private readonly part: Part,
    private readonly tolerance: number,
  ) {
    const { low, high } = this;
    for (const rank of part.ranks) {
      for (let axis = 0; axis < 3; axis++) {
        low[axis] = Math.min(low[axis], whole.coefficients[3 * (first + rank) + axis]);
        high[axis] = Math.max(high[axis], whole.coefficients[3 * (first + rank) + axis]);
      }
    }
    this.shape = part.shape;
    this.size = Math.max(high[0] - low[0], high[1] - low[1], high[2] - low[2]);
    this.margin = Math.max(4 * tolerance, (whole.degree > 1 ? CURVED_SHARE : OFF_SHARE) * this.size);
  }

  /** Of its size: how far off it a point may be that lies on it. */
  get offShare(): number {
    return (this.share ??= Math.max(OFF_SHARE, Math.min(CURVED_SHARE, bendOf(this.whole, this.first) / this.size)));
  }

  private get geometry(): Patches {
    if (this.own) return this.own;
    const {
      first,
      part,
      whole: { coefficients, weights },
    } = this;
    const points = new Float64Array(3 * part.ranks.length).map(
      (_, i) => coefficients[3 * (first + part.ranks[Math.floor(i / 3)]) + (i % 3)],
    );
    const ownWeights = weights && Float64Array.from(part.ranks, (rank) => weights[first + rank]);
    return (this.own = wrapPatches(layoutOf(part.shape, 3), points, ownWeights));
  }

  /** Whether point number `at` lies in the box around the control points. */
  mayHold(points: ArrayLike<number>, at: number): boolean {
    for (let axis = 0; axis < 3; axis++) {
      const x = points[3 * at + axis];
      if (x < this.low[axis] - this.margin || x > this.high[axis] + this.margin) return false;
    }
    return true;
  }

  /** Whether the middle of another edge or face lies on this one, and not across it as a thin cell's short sides do. */
  holds(other: Projection): boolean {
    const { dimension, factors } = other.shape;
    const share = LATTICE / (factors[0].dimension + 1);
    frameAt(other.geometry, 0, latticeBasis(other.shape, share, share * (dimension - 1)), frame);
    const [centre, [a, b, c]] = [frame.slice(0, 3), direction(dimension)];
    if (!this.locate(centre)) return false;
    const [x, y, z] = direction(dimension);
    return Math.abs(a * x + b * y + c * z) >= LEAST_COSINE * Math.hypot(a, b, c) * Math.hypot(x, y, z);
  }

  /** The parameters u1 and u2 of the point if it lies on the cell, by Gauss-Newton steps from the centre. */
  locate(points: ArrayLike<number>, number = 0): [number, number] | undefined {
    const { shape } = this;
    if (!this.mayHold(points, number)) return undefined;
    frame.fill(0);
    let s = 1 / (shape.factors[0].dimension + 1);
    let t = s * (shape.dimension - 1);
    for (let step = 0; step < MOST_STEPS; step++) {
      if (step < 3) [s, t] = [s, t].map((u) => Math.round(Math.max(0, Math.min(1, u)) * LATTICE) / LATTICE);
      const at = [1 - s - t, s, t].slice(0, shape.dimension + 1);
      const basis =
        step < 3 ? latticeBasis(shape, Math.round(s * LATTICE), Math.round(t * LATTICE)) : frameBasis(shape, at);
      frameAt(this.geometry, 0, basis, frame);
      for (let axis = 0; axis < 3; axis++) frame[axis] = points[3 * number + axis] - frame[axis];
      const [a, b, c] = [dot(3, 3), dot(3, 6), shape.dimension === 2 ? dot(6, 6) : 1];
      const ds = (c * dot(0, 3) - b * dot(0, 6)) / (a * c - b * b);
      const dt = (a * dot(0, 6) - b * dot(0, 3)) / (a * c - b * b);
      if (dot(0, 0) <= this.tolerance ** 2 || ds * dot(0, 3) + dt * dot(0, 6) <= this.tolerance ** 2) {
        const slack = Math.max(4 * this.tolerance, this.offShare * this.size);
        return dot(0, 0) <= slack ** 2 && shape.depth(at) >= -this.offShare ? [s, t] : undefined;
      }
      if (!Number.isFinite(ds + dt)) return undefined;
      s += ds;
      t += dt;
    }
    return undefined;
  }
}
