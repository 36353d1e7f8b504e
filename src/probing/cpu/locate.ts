import type { Leaves } from '../leaves.js';
import type { Net } from '../nets.js';
import { isInPlane, type Plane } from '../plane.js';
import { RULES } from '../rules.js';
import { solidityOf } from '../solidity.js';
import { frameAlong } from '../space.js';
import { facetChords } from '../tables.js';
import { cross, depthAt, dot, Duals, isClear, longestSquare } from './geometry.js';
import { Search, SETTLED, type Query } from './search.js';

/** How Newton's iteration ended: at the point, at the point but for what a cell too thin cannot tell, or not. */
type Outcome = 'found' | 'touched' | 'outside' | 'unsettled';

/** A step this short errs by less than any margin. */
const LAST_STEP = 2 ** -22;

/**
 * Looks for the cell that holds a point, among solids or in a plane. A quick search gives each cell one try, and a
 * thorough one cuts each until the iteration settles. The twin of shaders/probing/locate.wgsl.
 */
export class Locate extends Search {
  private readonly chords: Uint32Array;
  private readonly isSolid: (leaf: number) => boolean;
  private readonly duals = new Duals();
  private readonly step = new Float64Array(3);
  private readonly sum = new Float64Array(3);
  /** Takes a point to its two coordinates in the plane. */
  private readonly rows?: Float64Array;
  /** The box around the query's point that a cell's must meet. */
  private readonly reach = new Float64Array(6);

  constructor(
    leaves: Leaves,
    query: Query,
    private readonly margin: number,
    private readonly thorough: boolean,
    private readonly plane?: Plane,
  ) {
    super(leaves, query);
    this.isSolid = solidityOf(leaves);
    this.chords = facetChords(this.shape);
    this.rows = plane && frameAlong(plane.normal, new Float64Array(9)).fill(0, 6);
  }

  /** Takes over an answer at u1..u3 of a leaf, and moves it out to the query's point if the cell reaches that far. */
  extrapolate(leaf: number, u: Float64Array): void {
    const net = this.load(leaf);
    this.u.set(u);
    this.record(net);
    if (this.iterate(net, Infinity, RULES.MOST_OVERHANG) === 'found') this.record(net);
  }

  protected begin(): boolean {
    const { plane, query, reach } = this;
    if (query.owner) return false;
    const padding = this.margin + (plane ? 2 * plane.thickness : 0);
    for (let axis = 0; axis < 3; axis++) {
      reach[axis] = query.point[axis] - padding;
      reach[axis + 3] = query.point[axis] + padding;
    }
    return !plane || isInPlane(plane, query.point, 2 * this.margin);
  }

  protected measure(boxes: Float64Array, node: number): void {
    const at = 6 * node;
    const { reach } = this;
    const inside =
      reach[3] >= boxes[at] &&
      reach[0] <= boxes[at + 3] &&
      reach[4] >= boxes[at + 1] &&
      reach[1] <= boxes[at + 4] &&
      reach[5] >= boxes[at + 2] &&
      reach[2] <= boxes[at + 5];
    this.gaps[node & 1] = inside ? 0 : Infinity;
  }

  protected override load(leaf: number): Net {
    const net = super.load(leaf);
    if (this.rows) net.turn(this.rows);
    return net;
  }

  protected examine(net: Net): number {
    if (this.query.owner || isClear(net.points, this.chords, this.shape.dimension, this.margin)) return SETTLED;
    // The quick search finds nothing where the Jacobian is singular.
    if (this.thorough && !this.isSolid(this.leaf)) return SETTLED;
    let small = this.thorough;
    for (let i = 3; small && i < 3 + 3 * this.shape.dimension; i++)
      small = Math.abs(net.affine[i]) <= RULES.SMALL_PIECE;
    this.startAtMiddle();
    const outcome = this.iterate(net, 2 * this.margin, small ? RULES.MOST_OVERHANG : RULES.MOST_SLACK);
    if (outcome === 'found' || (outcome === 'touched' && this.thorough)) {
      this.record(net);
      this.query.distance = 0;
      return SETTLED;
    }
    return !this.thorough || (small && outcome === 'outside') ? SETTLED : net.longestCut();
  }

  /**
   * Newton's iteration from `u`, free to leave the piece. In a cell that is thinner than it is bent, a whole step is of
   * use only next to the point, so until then the steps run along the cell.
   */
  private iterate({ points }: Net, overhang: number, mostSlack: number): Outcome {
    const { u, step, duals, shape } = this;
    const { dimension } = shape;
    for (let count = 0; count < RULES.MOST_STEPS; count++) {
      const jet = this.jet.moveTo(points, u);
      const miss = Math.sqrt(dot(jet, 0, jet, 0));
      const isThere = miss <= 2 * this.margin * jet[3];
      const sound = duals.invert(jet, dimension);
      const across = sound ? this.findStep(jet) : Infinity;
      if (isThere) {
        const touches = this.isWithin(sound ? overhang * jet[3] : Infinity, mostSlack);
        if (!(across <= RULES.LONGEST_STEP)) return touches ? 'touched' : 'unsettled';
        for (let v = 0; v < dimension; v++) u[v] -= step[v];
        const inside = this.isWithin(overhang * jet[3], mostSlack);
        // Beside a singular point, a last step that is not tiny may lead away again.
        if (inside && (across <= LAST_STEP || this.isAtPoint(points))) return 'found';
        for (let v = 0; v < dimension; v++) u[v] += step[v];
        return touches ? 'touched' : inside ? 'unsettled' : 'outside';
      }
      if (!(across <= RULES.LONGEST_STEP)) {
        const along = this.findStepAlong(jet);
        const size = Math.sqrt(longestSquare(jet));
        if (!(along * size > miss / 16 || along * along * size > miss / 16)) {
          return sound && across > RULES.FAR_ACROSS && along >= 0 ? 'outside' : 'unsettled';
        }
      }
      for (let v = 0; v < dimension; v++) u[v] -= step[v];
      if (!(depthAt(shape, u) > -RULES.ASTRAY)) break;
    }
    return 'unsettled';
  }

  private isAtPoint(points: Float64Array): boolean {
    const jet = this.jet.moveTo(points, this.u);
    return Math.sqrt(dot(jet, 0, jet, 0)) <= 2 * this.margin * jet[3];
  }

  /** Sets the step, which is to be subtracted, and returns its length. */
  private findStep(jet: Float64Array): number {
    const { step } = this;
    for (let v = 0; v < 3; v++) step[v] = dot(this.duals.rows, 3 * v, jet, 0);
    return Math.max(Math.abs(step[0]), Math.abs(step[1]), Math.abs(step[2]));
  }

  /** The same for the best step that leaves the thinnest parameter alone; NaN if there is none. It spoils the duals. */
  private findStepAlong(jet: Float64Array): number {
    const { step } = this;
    const { rows, thinnest } = this.duals;
    const [next, last] = [(thinnest + 1) % 3, (thinnest + 2) % 3];
    step.fill(0);
    if (this.shape.dimension === 2) {
      const at = 8 - 4 * thinnest;
      return Math.abs((step[1 - thinnest] = dot(jet, at, jet, 0) / dot(jet, at, jet, at)));
    }
    cross(jet, 4 + 4 * next, 4 + 4 * last, rows, 0);
    cross(jet, 0, 4 + 4 * last, rows, 3);
    cross(jet, 4 + 4 * next, 0, rows, 6);
    step[next] = dot(rows, 0, rows, 3) / dot(rows, 0, rows, 0);
    step[last] = dot(rows, 0, rows, 6) / dot(rows, 0, rows, 0);
    return Math.max(Math.abs(step[next]), Math.abs(step[last]));
  }

  /** Whether `u` is beyond no facet by more than `overhang` in space, or by more than `mostSlack` in its coordinate. */
  private isWithin(overhang: number, mostSlack: number): boolean {
    const { u, sum, shape } = this;
    const { rows } = this.duals;
    const depth = depthAt(shape, u);
    if (!(depth < 0) || depth < -mostSlack || overhang === Infinity) return depth >= -mostSlack;
    for (const { axis, dimension } of shape.factors) {
      let rest = 1;
      sum.fill(0);
      for (let v = axis - 1; v < axis - 1 + dimension; v++) {
        if (u[v] < -overhang * Math.sqrt(dot(rows, 3 * v, rows, 3 * v))) return false;
        rest -= u[v];
        for (let i = 0; i < 3; i++) sum[i] += rows[3 * v + i];
      }
      if (rest < -overhang * Math.sqrt(dot(sum, 0, sum, 0))) return false;
    }
    return true;
  }
}
