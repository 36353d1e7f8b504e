import { Branching, type Excess } from '../../math/algebra/branching.js';
import { Jacobian } from '../../math/algebra/jacobian.js';
import type { Patches } from '../../math/patches.js';
import { cutNet, directionsOf, type Direction } from '../../math/shapes/halving.js';

export type Verdict = 'valid' | 'tangled' | 'undecided';

/** Of the greatest Jacobian: how closely it and the least are found. */
const TOLERANCE = 0.005;
/** The work on one patch, counted in coefficients halved; a large patch still gets some cuts. */
const MOST_WORK = 2 ** 21;
const LEAST_CUTS = 64;

/** A normal or tangent has a sign once its part across one axis is below this share of its greatest length. */
const NEARLY_FLAT = 1 / 3;
/** A change of sign counts only below this share. Otherwise it may be a sharp rim, which further cuts will get round. */
const FLAT = 1 / 16;
const MOST_DEPTH = 24;
/** Off the middle, where a symmetric patch would have its fold. */
const CUT_AT = 0.47;

/** A part of a curve or surface: the components of its Jacobian, and last its denominator if it has one. */
type Piece = readonly Float64Array[];

/** Settles the sign of the Jacobian, for one patch of a batch at a time. */
export class CellJudge {
  /** Of the patch last judged: a lower bound on its least Jacobian over its greatest. */
  quality = 0;

  private readonly jacobian: Jacobian;
  private readonly branching: Branching;
  private readonly whole: Piece;
  private readonly along: Float64Array;
  private readonly axis = new Float64Array(3);
  private cutsLeft = 0;
  /** Over the pieces so far: bounds on the least and the greatest value, and a size that the greatest reaches. */
  private least = 0;
  private greatest = 0;
  private reached = 0;
  private changesSign = false;

  constructor(patches: Patches) {
    const { shape, numerators, denominator } = (this.jacobian = new Jacobian(patches));
    this.branching = new Branching(shape, denominator !== undefined);
    this.whole = denominator ? [...numerators, denominator] : numerators;
    this.along = new Float64Array(shape.size);
  }

  judge(patch: number): Verdict {
    const { jacobian } = this;
    jacobian.load(patch);
    this.cutsLeft = Math.max(LEAST_CUTS, MOST_WORK / jacobian.shape.size);
    this.least = Infinity;
    this.greatest = this.reached = 0;
    this.changesSign = false;
    if (jacobian.numerators.length === 1) this.search(jacobian.numerators[0], jacobian.denominator, 0);
    else this.visit(this.whole, 0);
    const { least, greatest, reached } = this;
    const { noise } = jacobian;
    const isNegative = least < -noise;
    this.quality = isNegative ? least / Math.max(reached, noise) : least > noise ? least / greatest : 0;
    return this.changesSign ? 'tangled' : isNegative || !(greatest > noise) ? 'undecided' : 'valid';
  }

  private readonly excess: Excess = ({ low, high }, seen) => {
    const { noise } = this.jacobian;
    const allowed = TOLERANCE * Math.max(seen.high, -seen.low) + noise;
    const hidesSign = (low < -noise && seen.low >= -noise) || (high > noise && seen.high <= noise);
    return Math.max(seen.low - low, high - seen.high) - (hidesSign ? 0 : allowed);
  };

  /** Takes in a piece with a scalar Jacobian, which is turned so that its mean is positive. `across` is what that leaves out. */
  private search(values: Float64Array, denominator: Float64Array | undefined, across: number): void {
    const { branching } = this;
    const { bounds, seen } = branching;
    let sum = 0;
    for (let i = 0; i < values.length; i++) sum += values[i];
    if (sum < 0) for (let i = 0; i < values.length; i++) values[i] = -values[i];
    branching.start(values, denominator);
    this.cutsLeft -= branching.advance(this.excess, this.cutsLeft);
    branching.stop();
    this.least = Math.min(this.least, bounds.low);
    this.greatest = Math.max(this.greatest, Math.sqrt(bounds.high * bounds.high + across * across));
    this.reached = Math.max(this.reached, seen.high);
    this.changesSign ||= seen.low < -this.jacobian.noise && seen.high > this.jacobian.noise;
  }

  /** Cuts a curve or surface until each piece is nearly flat, and gives each the sign along its own axis. */
  private visit(piece: Piece, depth: number): void {
    const { along, axis } = this;
    const [x, y, z] = piece;
    const denominator = piece.at(3);
    const longest = findAxis(piece, axis);
    let [across, low, high] = [0, 0, 0];
    for (let i = 0; i < along.length; i++) {
      along[i] = x[i] * axis[0] + y[i] * axis[1] + z[i] * axis[2];
      low = Math.min(low, along[i] / (denominator?.[i] ?? 1));
      high = Math.max(high, along[i] / (denominator?.[i] ?? 1));
      const square =
        (x[i] - along[i] * axis[0]) ** 2 + (y[i] - along[i] * axis[1]) ** 2 + (z[i] - along[i] * axis[2]) ** 2;
      across = Math.max(across, Math.sqrt(square) / (denominator?.[i] ?? 1));
    }
    const { noise } = this.jacobian;
    const isDoubtful = !this.changesSign && low < -noise && high > noise;
    if (across <= (isDoubtful ? FLAT : NEARLY_FLAT) * longest + noise) return this.search(along, denominator, across);
    if (depth === MOST_DEPTH || this.cutsLeft < 1) {
      // Still not flat, as beside a point where the normal vanishes: no sign is known, only a size.
      const { changesSign } = this;
      this.search(along, denominator, across);
      this.changesSign = changesSign;
      return;
    }
    this.cutsLeft--;
    const direction = this.mostTurning(piece);
    const near = piece.map((net) => {
      const kept = new Float64Array(net.length);
      cutNet(direction, net, 1, kept, CUT_AT);
      return kept;
    });
    this.visit(near, depth + 1);
    this.visit(piece, depth + 1);
  }

  /** The direction in which the Jacobian's part across the axis changes most. */
  private mostTurning(piece: Piece): Direction {
    const { along, axis } = this;
    const denominator = piece.at(3);
    const acrossAt = (c: number, rank: number): number =>
      (piece[c][rank] - along[rank] * axis[c]) / (denominator?.[rank] ?? 1);
    const directions = directionsOf(this.jacobian.shape);
    const changes = directions.map(({ ranks, starts }) => {
      let most = 0;
      for (let line = 1; line < starts.length; line++) {
        let sum = 0;
        for (let i = starts[line - 1] + 1; i < starts[line]; i++) {
          for (let c = 0; c < 3; c++) sum += Math.abs(acrossAt(c, ranks[i]) - acrossAt(c, ranks[i - 1]));
        }
        most = Math.max(most, sum);
      }
      return most;
    });
    return directions[changes.indexOf(Math.max(...changes))];
  }
}

/** Writes the unit vector that the coefficients lie along on the whole, either way, and returns their greatest length. */
function findAxis(piece: Piece, axis: Float64Array): number {
  const [x, y, z] = piece;
  const denominator = piece.at(3);
  let [best, longest] = [0, 0];
  for (let i = 0; i < x.length; i++) {
    const length = Math.sqrt(x[i] * x[i] + y[i] * y[i] + z[i] * z[i]) / (denominator?.[i] ?? 1);
    if (length <= longest) continue;
    best = i;
    longest = length;
  }
  axis.fill(0);
  for (let i = 0; i < x.length; i++) {
    const sign = x[i] * x[best] + y[i] * y[best] + z[i] * z[best] < 0 ? -1 : 1;
    for (let c = 0; c < 3; c++) axis[c] += sign * piece[c][i];
  }
  const length = Math.hypot(axis[0], axis[1], axis[2]) || 1;
  for (let c = 0; c < 3; c++) axis[c] /= length;
  return longest;
}
