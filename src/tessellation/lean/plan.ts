import type { Checkpoint } from '../../base/progress.js';
import type { Size } from '../assemble.js';
import type { Counts, Cut } from '../cut.js';
import type { Bound } from '../field-bounds.js';
import { coarseningAt, fitsBudget, LAST_STEP, type Plan } from '../rates.js';
import { Flag, groupSides, shortSideOf, sideCount, type Topology } from '../topology.js';
import type { Estimate } from './estimate.js';
import { Mesher, type Failure } from './mesher.js';
import type { Rows } from './rows.js';

/** A cell that still has flipped triangles at this product of its rates is taken to have a fold. */
const MOST_BOXES_AGAINST_FLIPS = 64;
/** The work between two checkpoints, in vertices. */
const WORK_AT_ONCE = 2 ** 15;
const WORK_OF_A_CELL = 64;
/** For each vertex: what its cut takes, and what it takes while its cell is worked on. */
const [CUT_BYTES, SHEET_BYTES] = [40, 220];

/** What a cell asks for. It only rises, but for one step back when the cell turns out to have a fold. */
interface Wish extends Estimate {
  failures?: number;
  /** Set once finer rates have failed to make every triangle face the surface's way. */
  folded?: boolean;
  /** As it was before flipped triangles raised it. */
  beforeFlips?: Wish;
}

const ownRate = ({ side, segments, strips }: Rows, flags: number, s: number): number =>
  (flags & Flag.QUAD ? s % 2 === 0 : s === side) ? segments : strips;

function withRates(wish: Wish, flags: number, [m, n]: number[]): Wish {
  const [segments, strips] = [m, n].map((rate) => Math.max(1, Math.ceil(rate)));
  const shear = flags & Flag.QUAD ? (0.5 * Math.sign(wish.shear) * strips) / segments : wish.shear;
  return { ...wish, segments, strips, shear, wanted: [m, n] };
}

/** The cuts of all cells for one set of bounds. */
class Planner {
  private readonly flags: Uint16Array;
  private readonly meshers: Mesher[];
  /** None for a cell that is plain or has no vertices. */
  private readonly wishes: (Wish | undefined)[];
  private readonly cuts: (Cut | undefined)[];
  private readonly rates: Float64Array;
  private work = 0;

  constructor(
    private readonly topology: Topology,
    bounds: readonly Bound[],
  ) {
    const { batches, flags, edges } = topology;
    this.flags = flags.slice();
    this.meshers = batches.map(({ firstCell }, batch) => {
      const own = bounds.map(({ patches, tolerance }) => ({ patches: patches[batch], tolerance }));
      return new Mesher(own, flags[firstCell]);
    });
    this.wishes = new Array(flags.length).fill(undefined);
    this.cuts = new Array(flags.length).fill(undefined);
    this.rates = new Float64Array(edges.length);
  }

  /** Makes every cell's wish, and returns about how large the mesh will be. */
  async estimate(checkpoint: Checkpoint): Promise<Size> {
    const { flags, wishes, rates } = this;
    for (let cell = 0; cell < flags.length; cell++) {
      if (flags[cell] & Flag.ATTACHED) continue;
      const mesher = this.select(cell);
      if (mesher.isPlain()) {
        this.cuts[cell] = mesher.plain;
        for (let side = 0; side < sideCount(flags[cell]); side++) rates[4 * cell + side] = 1;
      } else wishes[cell] = mesher.estimate();
      if (this.isDue(0)) await checkpoint(cell / flags.length);
    }
    this.agree();
    return this.size();
  }

  private size(): Size {
    const { flags, rates } = this;
    let [vertices, triangles, largest] = [0, 0, 0];
    for (let cell = 0; cell < flags.length; cell++) {
      const boundary = rates[4 * cell] + rates[4 * cell + 1] + rates[4 * cell + 2] + rates[4 * cell + 3];
      if (boundary === 0) continue;
      const { segments, strips } = this.rowsOf(cell);
      const inner = Math.floor((flags[cell] & Flag.QUAD ? segments - 1 : Math.max(0, segments / 2 - 1)) * (strips - 1));
      vertices += boundary + inner;
      largest = Math.max(largest, boundary + inner);
      if (!(flags[cell] & Flag.CURVE)) triangles += boundary + 2 * inner - 2;
    }
    return { vertices, triangles, workingBytes: CUT_BYTES * vertices + SHEET_BYTES * largest };
  }

  /** Cuts the cells, and again those that fail and those whose sides that changes, until none fails. */
  async cut(
    expected: Counts,
    check: (size: Size) => void,
    checkpoint: Checkpoint,
  ): Promise<Omit<Plan, 'coarsening' | 'capped'>> {
    const { cuts, rates, wishes } = this;
    let done = 0;
    for (;;) {
      let failed = false;
      for (let cell = 0; cell < cuts.length; cell++) {
        if (cuts[cell] || rates[4 * cell] === 0) continue;
        const mesher = this.select(cell);
        const wish = (wishes[cell] ??= { ...mesher.estimate(), segments: 1, strips: 1 });
        const steps = mesher.cut(rates.subarray(4 * cell, 4 * cell + 4), this.rowsOf(cell));
        let step = steps.next();
        for (; !step.done; step = steps.next()) await checkpoint(Math.min(1, done / expected.vertices));
        const vertices = 'points' in step.value ? step.value.points.length / 2 : wish.segments * wish.strips;
        if ('points' in step.value) {
          cuts[cell] = step.value;
          done += vertices;
        } else {
          wishes[cell] = this.raised(cell, wish, step.value);
          failed = true;
        }
        if (this.isDue(vertices)) await checkpoint(Math.min(1, done / expected.vertices));
      }
      if (!failed) break;
      this.agree();
      check(this.size());
    }
    const vertices = cuts.reduce((sum, cut) => sum + (cut ? cut.points.length / 2 : 0), 0);
    const triangles = cuts.reduce((sum, cut) => sum + (cut ? cut.triangles.length / 3 : 0), 0);
    return { rates, vertices, triangles, cuts: () => cuts };
  }

  private isDue(vertices: number): boolean {
    this.work += WORK_OF_A_CELL + vertices;
    if (this.work < WORK_AT_ONCE) return false;
    this.work = 0;
    return true;
  }

  private select(cell: number): Mesher {
    const { batches } = this.topology;
    let batch = batches.length - 1;
    while (batches[batch].firstCell > cell) batch--;
    this.meshers[batch].select(cell - batches[batch].firstCell, this.flags[cell], !this.wishes[cell]?.folded);
    return this.meshers[batch];
  }

  private rowsOf(cell: number): Rows {
    const wish = this.wishes[cell] ?? { side: 0, segments: 1, strips: 1, shear: 0.5 };
    if (!(this.flags[cell] & Flag.REGULAR)) return wish;
    const short = shortSideOf(this.flags[cell]);
    if (short >= 0)
      return { side: short, segments: wish.segments, strips: this.rates[4 * cell + ((short + 1) % 3)], shear: -0.5 };
    const [segments, strips] = this.rates.subarray(4 * cell, 4 * cell + 2);
    const shear = this.flags[cell] & Flag.QUAD ? (0.5 * Math.sign(wish.shear) * strips) / segments : -0.5;
    return { side: 0, segments, strips, shear };
  }

  /** Gives each edge the most that any of its cells wishes for, and drops the cuts of the cells that this changes. */
  private agree(): void {
    const { flags, wishes, rates } = this;
    const groups = groupSides(this.topology.edges, flags, false);
    const most = new Float64Array(rates.length).fill(1);
    for (let cell = 0; cell < flags.length; cell++) {
      const wish = wishes[cell];
      for (let s = 0; wish && s < wish.sides.length; s++) {
        const group = groups[4 * cell + s];
        most[group] = Math.max(most[group], wish.sides[s], ownRate(wish, flags[cell], s));
      }
    }
    for (let cell = 0; cell < flags.length; cell++) {
      const count = flags[cell] & Flag.ATTACHED ? 0 : sideCount(flags[cell]);
      for (let side = 4 * cell; side < 4 * cell + count; side++) {
        if (most[groups[side]] !== rates[side]) this.cuts[cell] = undefined;
        rates[side] = most[groups[side]];
      }
    }
  }

  /** Errors fall with the square of the rates. Those of far too coarse a cut fall faster, so a rate at most doubles. */
  private raised(cell: number, before: Wish, failure: Failure): Wish {
    const { flags } = this;
    const growth = (error: number): number => (error < 4 ? 1.01 * Math.sqrt(error) : 2);
    const wish: Wish & { failures: number } = { ...before, failures: (before.failures ?? 0) + 1 };
    if ('sides' in failure) {
      const sides = failure.sides.map((error, s) =>
        error <= 1 ? wish.sides[s] : Math.ceil(this.rates[4 * cell + s] * growth(error)),
      );
      return { ...wish, sides };
    }
    const { segments, strips } = this.rowsOf(cell);
    if ('inside' in failure) {
      // A direction that needs no cut gets none, until that has failed too often.
      const rates = [segments, strips].map((rate, i) => (rate > 1 || wish.failures > 3 ? rate : wish.wanted[i]));
      const factor = Math.max(growth(failure.inside), 1.001 / Math.max(...rates, 1e-9));
      return withRates(
        wish,
        flags[cell],
        rates.map((rate) => Math.max(rate, 1e-9) * factor),
      );
    }
    wish.beforeFlips ??= before;
    if (!(flags[cell] & Flag.REGULAR)) {
      flags[cell] |= Flag.REGULAR;
      return wish;
    }
    if (segments * strips < MOST_BOXES_AGAINST_FLIPS)
      return withRates(
        wish,
        flags[cell],
        [segments, strips].map((rate) => (rate < 4 ? rate + 1 : 2 * rate)),
      );
    flags[cell] = this.topology.flags[cell];
    return { ...wish.beforeFlips, folded: true };
  }
}

/**
 * Few triangles, each shown to keep the bounds, of which the first is the geometry's. Over its budget, the mesh keeps
 * them times the square of its `coarsening`; undefined if no such mesh fits. `check` sees the size before any is made.
 */
export async function planLean(
  topology: Topology,
  bounds: readonly Bound[],
  maxTriangles: number,
  check: (size: Size) => void,
  checkpoint: Checkpoint,
): Promise<Plan | undefined> {
  let reached = 0;
  const report = (fraction: number): Promise<void> => checkpoint((reached = Math.max(reached, fraction)));
  for (let step = 0, tries = 0; step < LAST_STEP; tries++) {
    const coarsening = coarseningAt(step);
    const eased = bounds.map(({ patches, tolerance }) => ({ patches, tolerance: tolerance * coarsening ** 2 }));
    const planner = new Planner(topology, eased);
    let size = await planner.estimate((fraction) => report(0.1 * fraction));
    if (fitsBudget(size, maxTriangles, topology)) {
      check(size);
      const plan = await planner.cut(size, check, (fraction) => report(0.1 + 0.9 * fraction));
      if (fitsBudget(plan, maxTriangles, topology)) return { ...plan, coarsening, capped: false };
      size = plan;
    }
    // A step divides the triangles by the root of 2 at most, and by far less once most cells are plain.
    step += Math.max(1, tries - 2, Math.floor(2 * Math.log2(size.triangles / maxTriangles)));
  }
  return undefined;
}
