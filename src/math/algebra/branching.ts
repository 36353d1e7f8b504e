import { cutNet, directionsOf, type Direction } from '../shapes/halving.js';
import type { Shape } from '../shapes/shape.js';

export interface Interval {
  low: number;
  high: number;
}

export const emptyInterval = (): Interval => ({ low: Infinity, high: -Infinity });

export function widen(interval: Interval, low: number, high: number): void {
  if (low < interval.low) interval.low = low;
  if (high > interval.high) interval.high = high;
}

/** How far a piece's bounds are from being good enough, given the values seen; at most 0 once they are. */
export type Excess = (bounds: Interval, seen: Interval) => number;

interface Piece extends Interval {
  readonly net: Float64Array;
}

/** Halving a piece this often leaves less of it than f64 can tell apart. */
const MOST_PIECES = 192;

/**
 * Branch and bound on the range of one scalar patch: it lies between its coefficients, and takes those at its corners.
 * The search goes depth first, so that its memory is bounded.
 */
export class Branching {
  /** Values that the patch takes. */
  readonly seen = emptyInterval();
  /** Holds all of its values once no piece is left. */
  readonly bounds = emptyInterval();

  private readonly lanes: number;
  private readonly cornerRanks: readonly number[];
  private directions: readonly Direction[] | undefined;
  private readonly stack: Piece[] = [];
  private left = 0;
  /** A piece's coefficients, where its net is homogeneous. */
  private readonly ratios: Float64Array;

  constructor(
    readonly shape: Shape,
    isRational: boolean,
  ) {
    this.lanes = isRational ? 2 : 1;
    this.cornerRanks = shape.cornerRanks;
    this.ratios = new Float64Array(isRational ? shape.size : 0);
  }

  /** Takes Bernstein coefficients; of a rational patch, those of its numerator and its denominator. */
  start(numerator: Float64Array, denominator?: Float64Array): void {
    const piece = this.pieceAt(0);
    if (!denominator) piece.net.set(numerator);
    for (let i = 0; denominator && i < denominator.length; i++) {
      piece.net[2 * i] = numerator[i];
      piece.net[2 * i + 1] = denominator[i];
    }
    this.seen.low = this.bounds.low = Infinity;
    this.seen.high = this.bounds.high = -Infinity;
    this.left = 1;
    this.survey(piece);
  }

  get isDone(): boolean {
    return this.left === 0;
  }

  /** Cuts pieces that are not good enough, at most `most` times, and returns how often. */
  advance(excess: Excess, most: number): number {
    const { stack, seen } = this;
    let cuts = 0;
    while (this.left > 0) {
      const top = stack[this.left - 1];
      if (!(excess(top, seen) > 0) || this.left === MOST_PIECES) {
        widen(this.bounds, top.low, top.high);
        this.left--;
        continue;
      }
      if (cuts >= most) break;
      cuts++;
      const other = this.pieceAt(this.left++);
      cutNet(this.mostBent(this.valuesOf(top)), top.net, this.lanes, other.net);
      this.survey(top);
      this.survey(other);
      if (excess(top, seen) <= excess(other, seen)) continue;
      stack[this.left - 2] = other;
      stack[this.left - 1] = top;
    }
    return cuts;
  }

  /** Takes the pieces that are left as they are. */
  stop(): void {
    for (; this.left > 0; this.left--)
      widen(this.bounds, this.stack[this.left - 1].low, this.stack[this.left - 1].high);
  }

  private pieceAt(depth: number): Piece {
    return (this.stack[depth] ??= {
      low: Infinity,
      high: -Infinity,
      net: new Float64Array(this.lanes * this.shape.size),
    });
  }

  private valuesOf({ net }: Piece): Float64Array {
    const { ratios } = this;
    for (let i = 0; i < ratios.length; i++) ratios[i] = net[2 * i] / net[2 * i + 1];
    return this.lanes === 1 ? net : ratios;
  }

  private survey(piece: Piece): void {
    const { cornerRanks, seen } = this;
    const values = this.valuesOf(piece);
    let low = values[0];
    let high = low;
    for (let i = 1; i < values.length; i++) {
      const value = values[i];
      if (value < low) low = value;
      if (value > high) high = value;
    }
    piece.low = low;
    piece.high = high;
    for (let i = 0; i < cornerRanks.length; i++) widen(seen, values[cornerRanks[i]], values[cornerRanks[i]]);
  }

  /** Second differences are what takes coefficients past the corners' range. A ridge is so cut across, not along. */
  private mostBent(values: Float64Array): Direction {
    const directions = (this.directions ??= directionsOf(this.shape));
    let best = directions[0];
    let greatest = 0;
    for (const direction of directions) {
      const { ranks, starts } = direction;
      for (let line = 1; line < starts.length; line++) {
        const first = starts[line - 1];
        const end = starts[line];
        if (end - first < 3) continue;
        let value = values[ranks[first + 1]];
        let rise = value - values[ranks[first]];
        for (let i = first + 2; i < end; i++) {
          const next = values[ranks[i]];
          const bend = Math.abs(next - value - rise);
          rise = next - value;
          value = next;
          if (!(bend > greatest)) continue;
          greatest = bend;
          best = direction;
        }
      }
    }
    return best;
  }
}
