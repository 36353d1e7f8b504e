import { ANY_THIRD, UUU, UUV, UVV, VVV } from '../derivatives.js';
import { peak } from '../survey.js';
import { EVEN_REMAINDER } from './gauge.js';
import type { Layer } from './layer.js';
import type { Rows } from './rows.js';

export interface Choice extends Rows {
  /** The segments and strips, where a 1 is the fraction that was needed. They tell which to raise first. */
  wanted: number[];
}

/** The share of the tolerance to aim at. */
const AIM = 0.97;
/** Rows that are out of step have every offset. Those within this share of the worst are left to be mended. */
const WORST_OFFSETS = 0.1;
/** Below this rate, a triangle gains little from uneven rows, but for a single strip. */
const LEAST_UNEVEN_RATE = 5;
export const MOST_RATE = 2 ** 40;

/** The least whole number that passes, or near it if it is large; Infinity if `limit` fails. */
export function leastRate(guess: number, limit: number, passes: (rate: number) => boolean): number {
  let high = Math.max(1, Math.min(Math.ceil(guess), Math.floor(limit)));
  let low = 0;
  for (let step = 1; !passes(high); step *= 3) {
    if (high + 1 > limit) return Infinity;
    low = high;
    high = Math.min(high + step, Math.floor(limit));
  }
  for (let step = 1; high - low > Math.max(1, high / 256); step *= 3) {
    const rate = Math.max(high - step, Math.floor((low + high) / 2));
    if (passes(rate)) high = rate;
    else low = rate;
  }
  return high;
}

/** Looks for the rows with the fewest triangles that suit some quadratic forms, which are in tolerances. */
export class RowSearch {
  /** [form][uu, uv, vv] */
  private readonly forms: Float64Array;
  private end = 0;
  /** The third derivatives' bounds, in tolerances. */
  private readonly thirds = new Float64Array(5);
  private readonly isQuad: boolean;
  private sides: readonly number[] = [];
  private best: Choice = { side: 0, segments: 1, strips: 1, shear: -0.5, wanted: [1, 1] };
  private leastCost = Infinity;

  /** `frames` are by side, as `frameOf` gives them. */
  constructor(
    private readonly frames: readonly number[][],
    mostForms: number,
  ) {
    this.forms = new Float64Array(3 * mostForms);
    this.isQuad = frames.length === 4;
  }

  clear(): void {
    this.end = 0;
    this.thirds.fill(0);
  }

  addForm(uu: number, uv: number, vv: number): void {
    this.forms[this.end++] = uu;
    this.forms[this.end++] = uv;
    this.forms[this.end++] = vv;
  }

  addRemainder({ sizes, scale }: Layer): void {
    [UUU, UUV, UVV, VVV, ANY_THIRD].forEach(
      (place, i) => (this.thirds[i] = Math.max(this.thirds[i], scale && scale * sizes[place])),
    );
  }

  /** `sides` are the rates that the sides need anyway. A regular triangle gets the plain lattice. */
  choose(sides: readonly number[], isRegular: boolean): Choice {
    if (sides.length === 1) return this.best;
    this.sides = sides;
    this.leastCost = Infinity;
    const quad = this.isQuad ? this.fit(0) : undefined;
    this.offerEven(0, quad?.shear ?? -0.5);
    if (quad && this.best.strips > 1) this.offerUneven(quad);
    if (quad || isRegular || this.best.strips === 1) return this.best;
    if (this.best.strips < LEAST_UNEVEN_RATE) {
      const side = sides.indexOf(Math.max(...sides));
      const m = this.best.strips;
      if (this.errorAt(side, 0, m, 1, true) <= 1) this.offer(side, 0, m, 1, [m, 1]);
      return this.best;
    }
    const fit = [0, 1, 2].map((side) => this.fit(side)).reduce((best, each) => (each.cost < best.cost ? each : best));
    if (this.shearFor(fit.shear, 1, 1) !== -0.5) this.offerEven(fit.side, fit.shear);
    if (fit.cost < 1.1 * this.leastCost) this.offerUneven(fit);
    return this.best;
  }

  /** The triangles, where each segment of a side that is not needed costs the neighbour one too. */
  private costOf(side: number, m: number, n: number): number {
    const { sides, isQuad } = this;
    let cost = isQuad ? 2 * m * n : m * n + (m === n ? 0 : n - 1);
    for (let s = 0; s < sides.length; s++) {
      const own = (isQuad ? s % 2 === 0 : s === side) ? m : n;
      cost += own > sides[s] ? (own - sides[s]) / 2 : sides[s] - own;
    }
    return cost;
  }

  /** Rows in step have one of a few diagonals. */
  private shearFor(shear: number, m: number, n: number): number {
    if (this.isQuad) return ((shear > 0 ? 0.5 : -0.5) * n) / m;
    return m === n ? Math.max(-2, Math.min(1, Math.floor(shear))) + 0.5 : shear;
  }

  /** The error of the worst triangle in rows of m segments and n strips. Unless `isWhole`, only their ratio is meant. */
  private errorAt(side: number, shear: number, m: number, n: number, isWhole: boolean): number {
    const { forms, end, thirds } = this;
    const frame = this.frames[side];
    const isFan = isWhole && !this.isQuad && n === 1 && m > 1;
    const swing = this.isQuad || m === n ? 0 : isFan ? 0.5 - 0.5 / m : (0.5 - WORST_OFFSETS) / m;
    const middle = isFan ? -swing : this.shearFor(shear, m, n) / n + 0.5 / m;
    const au = frame[2] / m;
    const av = frame[3] / m;
    let error = 0;
    for (let sign = swing > 0 ? -1 : 1; sign <= 1; sign += 2) {
      const bu = (middle + sign * swing) * frame[2] + frame[4] / n;
      const bv = (middle + sign * swing) * frame[3] + frame[5] / n;
      let most = 0;
      for (let at = 0; at < end; at += 3) {
        const towardsU = forms[at] * au + forms[at + 1] * av;
        const towardsV = forms[at + 1] * au + forms[at + 2] * av;
        const a = towardsU * au + towardsV * av;
        const b = (forms[at] * bu + 2 * forms[at + 1] * bv) * bu + forms[at + 2] * bv * bv;
        const c = a + b - 2 * (towardsU * bu + towardsV * bv);
        if (Math.abs(a) <= 3 * most && Math.abs(b) <= 3 * most && Math.abs(c) <= 3 * most) continue;
        const own =
          a * b > 0 && a * c > 0
            ? peak(Math.abs(a), Math.abs(b), Math.abs(c))
            : Math.max(Math.abs(a), Math.abs(b), Math.abs(c)) / 4;
        if (own > most) most = own;
      }
      const u = isWhole ? (Math.abs(au) + Math.abs(bu) + Math.abs(au - bu)) / 2 : 0;
      const v = isWhole ? (Math.abs(av) + Math.abs(bv) + Math.abs(av - bv)) / 2 : 0;
      const remainder =
        (u * u * (thirds[0] * u + 3 * thirds[1] * v) + v * v * (3 * thirds[2] * u + thirds[3] * v)) / 96;
      const range = Math.max(u, v, (Math.abs(au + av) + Math.abs(bu + bv) + Math.abs(au + av - bu - bv)) / 2);
      error = Math.max(error, most / 2 + Math.min(remainder, EVEN_REMAINDER * thirds[4] * range * range * range));
    }
    return error / AIM;
  }

  /** Rows beside a side, sheared to the direction that is conjugate to it, in the ratio that the forms suggest. */
  private fit(side: number): Fit {
    const { forms, end } = this;
    const frame = this.frames[side];
    // The sums of the products of each form's values along the side (a), up from it (c) and across the two (b).
    // prettier-ignore
    let aa = 0, ab = 0, ac = 0, bb = 0, bc = 0, cc = 0;
    for (let at = 0; at < end; at += 3) {
      const towardsU = forms[at] * frame[2] + forms[at + 1] * frame[3];
      const towardsV = forms[at + 1] * frame[2] + forms[at + 2] * frame[3];
      const a = towardsU * frame[2] + towardsV * frame[3];
      const b = towardsU * frame[4] + towardsV * frame[5];
      const c = (forms[at] * frame[4] + 2 * forms[at + 1] * frame[5]) * frame[4] + forms[at + 2] * frame[5] * frame[5];
      aa += a * a;
      ab += a * b;
      ac += a * c;
      bb += b * b;
      bc += b * c;
      cc += c * c;
    }
    const shear = aa > 0 ? Math.max(-3, Math.min(2, -ab / aa)) : -0.5;
    const s = this.isQuad ? 0 : shear;
    const up = Math.max(0, cc + s * (4 * bc + s * (4 * bb + 2 * ac + s * (4 * ab + s * aa))));
    const pull = 1e-3 * bb + 1e-16 * (aa + up) + 1e-300;
    return this.scaled(side, shear, Math.sqrt(Math.sqrt((aa + pull) / (up + pull))));
  }

  private scaled(side: number, shear: number, ratio: number): Fit {
    const n = Math.sqrt(this.errorAt(side, shear, ratio, 1, false));
    return { side, shear, ratio, n, cost: this.costOf(side, Math.max(1, ratio * n), Math.max(1, n)) };
  }

  private offer(side: number, shear: number, m: number, n: number, wanted: number[]): void {
    const cost = this.costOf(side, m, n);
    if (!(cost < this.leastCost)) return;
    this.leastCost = cost;
    this.best = { side, segments: m, strips: n, shear: this.shearFor(shear, m, n), wanted };
  }

  private offerEven(side: number, shear: number): void {
    const guess = Math.sqrt(this.errorAt(side, shear, 1, 1, false));
    if (guess * guess > this.leastCost) return;
    const passes = (n: number): boolean => n >= guess && this.errorAt(side, shear, n, n, true) <= 1;
    const rate = Math.min(leastRate(guess, MOST_RATE, passes), MOST_RATE);
    this.offer(side, shear, rate, rate, [rate, rate]);
  }

  /** Improves the ratio, makes the smaller rate whole, and finds the other. */
  private offerUneven(first: Fit): void {
    const { side, shear } = first;
    let fit = first;
    for (let factor = 1.3, tries = 0; tries < 2 && fit === first; tries++, factor = 1 / factor) {
      for (let next; (next = this.scaled(side, shear, fit.ratio * factor)).cost < fit.cost;) fit = next;
    }
    const { n } = fit;
    const m = fit.ratio * n;
    for (let rate = Math.max(1, Math.floor(Math.min(m, n))), end = rate + 2; rate < end; rate++) {
      const passes = (other: number): boolean =>
        this.errorAt(side, shear, m < n ? rate : other, m < n ? other : rate, true) <= 1;
      const other = leastRate(Math.max(m, n), Math.min(MOST_RATE, this.leastCost / rate), passes);
      const wanted = rate > 1 ? rate : Math.min(1, m, n);
      if (m < n) this.offer(side, shear, rate, other, [wanted, other]);
      else this.offer(side, shear, other, rate, [other, wanted]);
    }
  }
}

/** Rows whose rates are not yet whole: n strips, and `ratio` times as many segments. */
interface Fit {
  side: number;
  shear: number;
  ratio: number;
  n: number;
  cost: number;
}
