import type { Leaves } from '../leaves.js';
import type { Net } from '../nets.js';
import { RULES } from '../rules.js';
import { bendsOf, squareTerms, type Differences, type SquareTerms } from '../tables.js';
import { depthAt, dot } from './geometry.js';
import { Search, SETTLED, type Query } from './search.js';

/** In the space's units: a piece is cut no further once it is known to be no nearer than the best by more than this. */
const ACCURACY = 2 ** -31;
const ROUNDING = 2 ** -49;
/** In a piece's parameters: the step of a difference quotient, and the step that ends the iteration. */
const NUDGE = 2 ** -20;
const LAST_STEP = 2 ** -27;
/** Counts as so many sides holding the point back. */
const UNSETTLED = 3;

/** [side][u1 and u2 at its start, and their growth along it]. A curve is the first of these. */
const TRIANGLE = [0, 0, 1, 0, 0, 0, 0, 1, 1, 0, -1, 1];
const SQUARE = [0, 0, 1, 0, 0, 0, 0, 1, 1, 0, 0, 1, 0, 1, 1, 0];

/**
 * Looks for the nearest point of curves or surfaces. The squared distance has Bernstein coefficients of its own. They
 * bound it, exactly where it is constant, as from the centre of a sphere; and where they show it to be convex, the
 * minimum that Newton's iteration finds is the only one. The twin of shaders/probing/nearest.wgsl.
 */
export class Nearest extends Search {
  private readonly terms: SquareTerms;
  private readonly bends: Differences[];
  private readonly sides: Float64Array;
  /** [coefficient][xyz from the first, weight, and the product with the first], all weighted. */
  private readonly local: Float64Array;
  /** The squared distance is that of the first control point, plus the quotient of these. */
  private readonly numerator: Float64Array;
  private readonly denominator: Float64Array;
  /** The offset from the query and the two tangents, as in a jet. */
  private readonly frame = new Float64Array(12);
  /** The second derivatives, [u1 twice, both, u2 twice][xyz]. */
  private readonly bend = new Float64Array(9);
  private readonly across = new Float64Array(3);
  private readonly step = new Float64Array(2);
  /** The distance at which the iteration ended. */
  private reached = 0.5;

  constructor(
    leaves: Leaves,
    query: Query,
    private readonly margin: number,
  ) {
    super(leaves, query);
    const { shape } = this;
    this.terms = squareTerms(shape);
    this.bends = bendsOf(shape);
    this.sides = new Float64Array(shape.product ? SQUARE : TRIANGLE.slice(0, shape.dimension === 2 ? 12 : 4));
    this.local = new Float64Array(5 * shape.size);
    this.numerator = new Float64Array(this.terms.starts.length - 1);
    this.denominator = new Float64Array(this.numerator.length).fill(1);
  }

  protected begin(): boolean {
    return this.query.distance > 0;
  }

  protected measure(boxes: Float64Array, node: number): void {
    const at = 6 * node;
    const { point } = this.query;
    let square = 0;
    for (let axis = 0; axis < 3; axis++) {
      const below = boxes[at + axis] - point[axis];
      const above = point[axis] - boxes[at + axis + 3];
      // The sum of their positive parts, without a branch.
      const gap = (below + Math.abs(below) + (above + Math.abs(above))) / 2;
      square += gap * gap;
    }
    this.gaps[node & 1] = Math.sqrt(square) - this.margin;
    if (node >= this.hierarchy.order.length && this.gaps[node & 1] < this.query.distance) this.tighten(boxes, node);
  }

  protected examine(net: Net): number {
    const { query } = this;
    const least = this.boundDistance(net.points);
    if (least > query.distance + this.margin) return SETTLED;
    const holds = this.iterate(net.points);
    // Where rounding cannot tell two distances apart, a point that no side holds back is the true foot.
    const rounding = ROUNDING * (1 + this.reached);
    const isPeer = query.owner?.leaves.tier === this.leaves.tier;
    const lead = isPeer ? rounding * (holds - query.holds) : query.owner ? this.margin + rounding : 0;
    if (this.reached + lead < query.distance) {
      this.record(net);
      query.distance = this.reached;
      query.holds = holds;
    }
    const slack = Math.min(ACCURACY, query.distance / 1024) + this.margin / 2 + rounding;
    const enough = query.distance - slack;
    return least >= enough || this.liesBeyond(net.points, enough) ? SETTLED : this.chooseCut(net, holds < UNSETTLED);
  }

  /** Whether all the control points are this far off, along the way to where the iteration ended. */
  private liesBeyond(points: Float64Array, distance: number): boolean {
    const least = distance * this.reached;
    for (let at = 0; at < points.length; at += 4) {
      if (!(dot(this.frame, 0, points, at) > least * points[at + 3])) return false;
    }
    return true;
  }

  /** Raises a leaf's gap to the least distance of its control points along the way to the middle of its box. */
  private tighten(boxes: Float64Array, node: number): void {
    const { order } = this.hierarchy;
    const { point } = this.query;
    // Curves and surfaces are held in the space's own coordinates.
    const { coefficients } = this.leaves.shapes;
    const x = (boxes[6 * node] + boxes[6 * node + 3]) / 2 - point[0];
    const y = (boxes[6 * node + 1] + boxes[6 * node + 4]) / 2 - point[1];
    const z = (boxes[6 * node + 2] + boxes[6 * node + 5]) / 2 - point[2];
    let least = Infinity;
    for (
      let length = 3 * this.shape.size, at = length * order[node - order.length], end = at + length;
      at < end;
      at += 3
    ) {
      const own = x * coefficients[at] + y * coefficients[at + 1] + z * coefficients[at + 2];
      if (own < least) least = own;
    }
    const gap = (least - x * point[0] - y * point[1] - z * point[2]) / Math.sqrt(x * x + y * y + z * z);
    const safe = gap * (1 - ROUNDING) - this.margin;
    if (safe > this.gaps[node & 1]) this.gaps[node & 1] = safe;
  }

  /** Finds the coefficients of the squared distance, and returns the least distance that they allow. */
  private boundDistance(points: Float64Array): number {
    const { local, numerator, denominator } = this;
    const { starts, lefts, rights, shares } = this.terms;
    const x = points[0] / points[3];
    const y = points[1] / points[3];
    const z = points[2] / points[3];
    for (let at = 0, to = 0; at < points.length; at += 4, to += 5) {
      const weight = (local[to + 3] = points[at + 3]);
      local[to] = points[at] - x * weight;
      local[to + 1] = points[at + 1] - y * weight;
      local[to + 2] = points[at + 2] - z * weight;
      local[to + 4] = x * local[to] + y * local[to + 1] + z * local[to + 2];
    }
    const rational = this.leaves.shapes.weights !== undefined;
    let least = 0;
    let most = 0;
    for (let k = 0, term = 0; k < numerator.length; k++) {
      let above = 0;
      let below = rational ? 0 : 1;
      for (const end = starts[k + 1]; term < end; term++) {
        const i = 5 * lefts[term];
        const j = 5 * rights[term];
        const mixed = rational
          ? local[i + 4] * local[j + 3] + local[j + 4] * local[i + 3]
          : local[i + 4] + local[j + 4];
        above += shares[term] * (dot(local, i, local, j) + mixed);
        if (rational) below += shares[term] * local[i + 3] * local[j + 3];
      }
      numerator[k] = above;
      denominator[k] = below;
      if (above < least * below) least = above / below;
      if (above > most * below) most = above / below;
    }
    return Math.sqrt(Math.max(0, x * x + y * y + z * z + least - ROUNDING * (most - least)));
  }

  /** Newton's iteration, held within the piece. Returns the number of sides that hold it back at the end. */
  private iterate(points: Float64Array): number {
    const { u, step, frame } = this;
    this.startAtMiddle();
    for (let count = 1, length = 1; ; count++) {
      this.jet.moveTo(points, u);
      const jet = this.jet.project();
      for (let i = 0; i < 12; i++) frame[i] = jet[i];
      if (length > RULES.FRESH_BEND) this.findBend(points);
      const holds = this.findStep();
      length = Math.abs(step[0]) + Math.abs(step[1]);
      let moved = 0;
      for (let axis = 0; axis < 3; axis++) {
        const move = step[0] * frame[4 + axis] + step[1] * frame[8 + axis];
        moved += move * move;
        if (length <= LAST_STEP) frame[axis] += move;
      }
      this.reached = Math.sqrt(dot(frame, 0, frame, 0));
      if (length <= LAST_STEP) {
        u[0] += step[0];
        u[1] += step[1];
        return holds;
      }
      if (moved <= (ROUNDING * (1 + this.reached)) ** 2) return Math.max(holds, Number(depthAt(this.shape, u) <= 0));
      if (count === RULES.MOST_STEPS / 2) return UNSETTLED;
      u[0] += step[0];
      u[1] += step[1];
    }
  }

  private findBend(points: Float64Array): void {
    const { u, frame, bend } = this;
    for (let v = 0; v < this.shape.dimension; v++) {
      const own = u[v];
      u[v] += NUDGE;
      this.jet.moveTo(points, u);
      u[v] = own;
      const jet = this.jet.project();
      for (let axis = 0; axis < 3; axis++) {
        bend[3 * v + axis] = (jet[4 + axis] - frame[4 + axis]) / NUDGE;
        bend[3 * v + 3 + axis] = (jet[8 + axis] - frame[8 + axis]) / NUDGE;
      }
    }
  }

  /** The step to where the distance's quadratic model is least in the piece. Returns the number of sides there. */
  private findStep(): number {
    const { u, step, frame, bend, sides, across } = this;
    // The tangents of a sliver are all but parallel. In s + shear t and t they are at right angles, and keep their digits.
    const shear = dot(frame, 4, frame, 8) / Math.max(dot(frame, 4, frame, 4), 1e-150);
    for (let axis = 0; axis < 3; axis++) across[axis] = frame[8 + axis] - shear * frame[4 + axis];
    const g = dot(frame, 0, frame, 4);
    const h = dot(frame, 0, across, 0);
    const first = dot(frame, 0, bend, 0);
    const both = dot(frame, 0, bend, 3);
    const a = dot(frame, 4, frame, 4) + first;
    const b = both - shear * first;
    const c = dot(across, 0, across, 0) + dot(frame, 0, bend, 6) - shear * (both + b);
    const area = a * c - b * b;
    if (a > 0 && area > ROUNDING * a * c && c > 0) {
      const t = u[1] + (step[1] = (b * g - a * h) / area);
      const s = u[0] + (step[0] = (b * h - c * g) / area - shear * step[1]);
      if (s >= 0 && t >= 0 && (this.shape.product ? s <= 1 && t <= 1 : s + t <= 1)) return 0;
    }
    let holds = 0;
    for (let at = 0, least = Infinity; at < sides.length; at += 4) {
      const dt = sides[at + 3];
      const ds = sides[at + 2] + shear * dt;
      let t = sides[at + 1] - u[1];
      let s = sides[at] - u[0] + shear * t;
      const slope = ds * (g + a * s + b * t) + dt * (h + b * s + c * t);
      const curve = ds * (a * ds + b * dt) + dt * (b * ds + c * dt);
      const along = curve > 0 ? Math.max(0, Math.min(1, -slope / curve)) : Number(2 * slope + curve < 0);
      s += along * ds;
      t += along * dt;
      const change = s * (2 * g + a * s + b * t) + t * (2 * h + b * s + c * t);
      if (!(change < least)) continue;
      least = change;
      step[0] = sides[at] + along * sides[at + 2] - u[0];
      step[1] = t;
      holds = this.shape.dimension - Number(along > 0 && along < 1);
    }
    return holds;
  }

  /** SETTLED if the iteration was and the squared distance is convex; else the direction in which that bends most. */
  private chooseCut({ points }: Net, settled: boolean): number {
    const { numerator, denominator, bends } = this;
    const level = this.reached ** 2 - dot(points, 0, points, 0) / points[3] ** 2;
    for (let k = 0; k < numerator.length; k++) numerator[k] -= level * denominator[k];
    // A triangle's three derivatives have one basis, so each coefficient can be judged alone.
    const together = !this.shape.product && bends.length === 3;
    let convex = settled;
    let leastA = Infinity,
      leastC = Infinity,
      mostA = 0,
      mostB = 0,
      mostC = 0,
      mostAcross = 0;
    for (let at = 0; at < bends[0].ranks.length; at += 4) {
      const a = this.bendAt(0, at);
      leastA = Math.min(leastA, a);
      mostA = Math.max(mostA, Math.abs(a));
      if (!together) continue;
      const b = this.bendAt(1, at);
      const c = this.bendAt(2, at);
      convex &&= c >= 0 && a * c >= b * b;
      mostC = Math.max(mostC, Math.abs(c));
      mostAcross = Math.max(mostAcross, Math.abs(a - 2 * b + c));
    }
    if (this.shape.product) {
      for (let at = 0; at < bends[1].ranks.length; at += 4) mostB = Math.max(mostB, Math.abs(this.bendAt(1, at)));
      for (let at = 0; at < bends[2].ranks.length; at += 4) {
        const c = this.bendAt(2, at);
        leastC = Math.min(leastC, c);
        mostC = Math.max(mostC, Math.abs(c));
      }
      convex &&= leastC >= 0 && leastA * leastC >= mostB * mostB;
    }
    if (convex && leastA >= 0) return SETTLED;
    return mostAcross > Math.max(mostA, mostC) ? 4 : mostC > mostA ? 2 : 0;
  }

  private bendAt(kind: number, at: number): number {
    const { numerator } = this;
    const { ranks, factor } = this.bends[kind];
    return (
      factor * (numerator[ranks[at]] - numerator[ranks[at + 1]] - numerator[ranks[at + 2]] + numerator[ranks[at + 3]])
    );
  }
}
