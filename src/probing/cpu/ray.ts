import type { Leaves } from '../leaves.js';
import type { Net } from '../nets.js';
import { RULES } from '../rules.js';
import { frameAlong } from '../space.js';
import { differencesOf, facetChords } from '../tables.js';
import { depthAt, holdInside, isClear } from './geometry.js';
import { Search, SETTLED, type Query } from './search.js';

/** Over a step this short, a piece bends by less than any margin. */
const LAST_STEP = 2 ** -20;
/** In the space's units: a piece no wider than this is a line. */
const THREAD = 2 ** -34;

/**
 * Looks for a ray's first hit, in coordinates in which the ray is the z axis. A piece is given up only if it is more
 * than `margin` from the ray, and any point of it within twice that is a hit, so no ray slips between two pieces.
 * The twin of shaders/probing/ray.wgsl.
 */
export class Ray extends Search {
  private readonly chords: Uint32Array;
  private readonly differences: Uint32Array[];
  private readonly rows = new Float64Array(9);
  /** [axis]: the ray's start as the near and the far side of a box see it, margin included, and 1 over its direction. */
  private readonly slabs = new Float64Array(9);
  /** [axis]: the position in a box of the side at which the ray enters. */
  private readonly entries = new Int32Array(3);

  constructor(
    leaves: Leaves,
    query: Query,
    private readonly margin: number,
  ) {
    super(leaves, query);
    this.chords = facetChords(this.shape);
    this.differences = [1, 2].map((axis) => differencesOf(this.shape, axis).ranks);
  }

  protected begin(): boolean {
    const { slabs, entries, margin } = this;
    const { point, direction } = this.query;
    frameAlong(direction, this.rows);
    for (let axis = 0; axis < 3; axis++) {
      const backwards = Number(direction[axis] < 0);
      const sign = 1 - 2 * backwards;
      entries[axis] = axis + 3 * backwards;
      slabs[3 * axis] = point[axis] + sign * margin;
      slabs[3 * axis + 1] = point[axis] - sign * margin;
      slabs[3 * axis + 2] = sign / (Math.abs(direction[axis]) + 1e-100);
    }
    return true;
  }

  protected measure(boxes: Float64Array, node: number): void {
    const { slabs, entries } = this;
    const at = 6 * node;
    const x0 = (boxes[at + entries[0]] - slabs[0]) * slabs[2];
    const x1 = (boxes[at + 3 - entries[0]] - slabs[1]) * slabs[2];
    const y0 = (boxes[at + entries[1]] - slabs[3]) * slabs[5];
    const y1 = (boxes[at + 5 - entries[1]] - slabs[4]) * slabs[5];
    const z0 = (boxes[at + entries[2]] - slabs[6]) * slabs[8];
    const z1 = (boxes[at + 7 - entries[2]] - slabs[7]) * slabs[8];
    // One branch for all nine comparisons, since none can be predicted.
    const crosses = +(x0 <= y1) & +(x0 <= z1) & +(y0 <= x1) & +(y0 <= z1) & +(z0 <= x1) & +(z0 <= y1);
    const ahead = +(x1 >= 0) & +(y1 >= 0) & +(z1 >= 0);
    this.gaps[node & 1] = crosses & ahead ? Math.max(x0, y0, z0, -this.margin) : Infinity;
  }

  protected override load(leaf: number): Net {
    const net = super.load(leaf);
    net.turn(this.rows);
    return net;
  }

  protected examine(net: Net): number {
    const { points } = net;
    if (isClear(points, this.chords, 2, this.margin) || !this.isInRange(points)) return SETTLED;
    if (this.iterate(net) && this.isOneToOne(points)) return SETTLED;
    return this.query.owner && this.isSpentThread(points) ? SETTLED : net.longestCut(RULES.DEPTH_SHARE);
  }

  /**
   * Whether the piece has no width, and its line crosses the ray no earlier than the best hit. A whole curve of its
   * parameters comes to that one point, and no cutting would end.
   */
  private isSpentThread(points: Float64Array): boolean {
    const width = Math.max(2 * this.margin, THREAD);
    const [x0, y0, z0] = [points[0] / points[3], points[1] / points[3], points[2] / points[3]];
    let [dx, dy, dz] = [0, 0, 0];
    for (let at = 4; at < points.length; at += 4) {
      const x = points[at] / points[at + 3] - x0;
      const y = points[at + 1] / points[at + 3] - y0;
      if (x * x + y * y > dx * dx + dy * dy) [dx, dy, dz] = [x, y, points[at + 2] / points[at + 3] - z0];
    }
    const length = Math.sqrt(dx * dx + dy * dy);
    if (length <= RULES.THREAD_LENGTH * width) return false;
    const slack = 2 * width * (1 + Math.abs(dz) / length);
    const rise = dz / length ** 2;
    if (z0 - rise * (x0 * dx + y0 * dy) + slack < this.query.distance) return false;
    for (let at = 4; at < points.length; at += 4) {
      const x = points[at] / points[at + 3] - x0;
      const y = points[at + 1] / points[at + 3] - y0;
      const z = points[at + 2] / points[at + 3] - z0;
      if (Math.abs(x * dy - y * dx) > width * length || Math.abs(z - rise * (x * dx + y * dy)) > slack) return false;
    }
    return true;
  }

  /** Whether some of the piece is ahead of the ray's start, and some before the best hit. */
  private isInRange(points: Float64Array): boolean {
    const { margin } = this;
    const end = this.query.distance - 2 * margin;
    let ahead = false;
    let before = false;
    for (let at = 0; at < points.length && !(ahead && before); at += 4) {
      ahead ||= points[at + 2] >= -margin * points[at + 3];
      before ||= points[at + 2] < end * points[at + 3];
    }
    return ahead && before;
  }

  /** Newton's iteration, held within the piece. Returns whether it came to the ray's line. */
  private iterate(net: Net): boolean {
    const { u, query, margin } = this;
    this.startAtMiddle();
    for (let count = 1, stalled = false; ; count++) {
      const jet = this.jet.moveTo(net.points, u);
      const miss = Math.sqrt(jet[0] * jet[0] + jet[1] * jet[1]) / jet[3];
      const area = jet[4] * jet[9] - jet[5] * jet[8];
      const ds = (jet[0] * jet[9] - jet[1] * jet[8]) / area;
      const dt = (jet[4] * jet[1] - jet[5] * jet[0]) / area;
      const step = Math.abs(ds) + Math.abs(dt);
      const s = u[0];
      const t = u[1];
      const touches = miss <= 2 * margin;
      const goesOn = step < Infinity && !stalled && count < RULES.MOST_STEPS && !(touches && step > RULES.LONGEST_STEP);
      if (goesOn) {
        u[0] -= ds;
        u[1] -= dt;
        const isLast = step <= LAST_STEP && (touches || depthAt(this.shape, u) >= 0);
        holdInside(this.shape, u);
        stalled = Math.abs(u[0] - s) + Math.abs(u[1] - t) < RULES.STALLED * step;
        if (!isLast) continue;
      } else if (!touches) return false;
      const along = u[0] - s;
      const across = u[1] - t;
      const distance = (jet[2] + along * jet[6] + across * jet[10]) / (jet[3] + along * jet[7] + across * jet[11]);
      if (distance >= -2 * margin && distance < query.distance) {
        this.record(net);
        query.distance = distance;
      }
      return true;
    }
  }

  /** Whether the piece, seen along the ray, covers no point twice: no tangent in u1 is parallel to one in u2. */
  private isOneToOne(points: Float64Array): boolean {
    const jet = this.jet.values;
    const area = jet[4] * jet[9] - jet[5] * jet[8];
    // Seen edge on, a piece is near the ray at many depths.
    const length = Math.abs(jet[4]) + Math.abs(jet[5]) + Math.abs(jet[8]) + Math.abs(jet[9]);
    if (!(Math.abs(area) > RULES.EDGE_ON * this.margin * jet[3] * length)) return false;
    const sign = Math.sign(area);
    let product = 1;
    for (let v = 0; v < 2; v++) {
      const ranks = this.differences[v];
      let steepest = 0;
      for (let i = 0; i < ranks.length; i += 2) {
        const x = points[4 * ranks[i]] - points[4 * ranks[i + 1]];
        const y = points[4 * ranks[i] + 1] - points[4 * ranks[i + 1] + 1];
        const first = sign * (x * jet[9] - y * jet[8]);
        const second = sign * (jet[4] * y - jet[5] * x);
        const own = v === 0 ? first : second;
        const other = Math.abs(v === 0 ? second : first);
        if (!(own > 0)) return false;
        if (other > steepest * own) steepest = other / own;
      }
      product *= steepest;
    }
    return product < 1;
  }
}
