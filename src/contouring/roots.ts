import { allocate } from '../base/memory.js';
import { FieldValues } from '../cpu/field-values.js';
import type { Runner } from '../cpu/runner.js';
import type { Sites } from '../model/outputs.js';
import type { Candidates } from './candidates.js';
import type { Complex } from './complex.js';
import { levelAt, type Level } from './level.js';
import type { Crossings } from './march.js';

const AT_ONCE = 2 ** 13;
/** Of the level's rise along an edge: what may be left of it at a root. */
const ROOT_SHARE = 2 ** -28;
const MOST_STEPS = 60;

/** The level along the edges of a complex, in f64: signs that f32 decided would be noise where a set follows a face. */
export class EdgeLevels {
  /** [vertex] */
  readonly levels: Float64Array;
  private readonly field: FieldValues;
  private readonly patchIds = new Uint32Array(AT_ONCE);
  private readonly points = new Float64Array(4 * AT_ONCE);
  private readonly values: Float64Array;
  private count = 0;

  constructor(
    runner: Runner,
    private readonly candidates: Candidates,
    private readonly level: Level,
    private readonly complex: Complex,
    private readonly checkpoint: () => Promise<void>,
  ) {
    this.field = new FieldValues(runner, candidates.level);
    this.values = new Float64Array(AT_ONCE * candidates.level.components);
    this.levels = allocate('the mesh', Float64Array, complex.cells.length);
  }

  /** [vertex]: 1 where it is above the set. Within rounding of the set, all copies of a vertex follow the first. */
  async findSides(tiesGo: number): Promise<Uint8Array> {
    const { levels, complex } = this;
    const { ties, doubts } = this.candidates;
    const [cells, names] = [complex.cells.data, complex.names.data];
    const above = new Uint8Array(levels.length);
    const firsts = new Int32Array(complex.nameCount).fill(-1);
    await this.inBatches(levels.length, (first, end) => {
      for (let vertex = first; vertex < end; vertex++) this.ask(vertex, vertex, 0);
      levels.set(this.answer(), first);
      for (let vertex = first; vertex < end; vertex++) {
        const earlier = firsts[names[vertex]];
        const follows = earlier >= 0 && Math.abs(levels[vertex]) <= doubts[cells[vertex]];
        above[vertex] = follows ? above[earlier] : Number(levels[vertex] > -tiesGo * ties[cells[vertex]]);
        if (earlier < 0) firsts[names[vertex]] = vertex;
      }
    });
    return above;
  }

  /** Where each crossing lies. One that cannot take its leader's place, as at a jump in the field, becomes its own. */
  async findRoots({ ends, leaders }: Crossings): Promise<Sites> {
    const { complex } = this;
    const patchIds = leaders.map((_, crossing) => complex.cells.data[ends[2 * crossing]]);
    const shares = allocate('the mesh', Float64Array, leaders.length);
    const points = allocate('the mesh', Float64Array, 4 * leaders.length);
    await this.inBatches(leaders.length, (first, end) => {
      this.solve(ends, shares, first, end);
      const followers = [];
      for (let crossing = first; crossing < end; crossing++) if (leaders[crossing] < crossing) followers.push(crossing);
      for (const crossing of followers) this.ask(ends[2 * crossing], ends[2 * crossing + 1], shares[leaders[crossing]]);
      const levels = this.answer();
      followers.forEach((crossing, i) => {
        if (Math.abs(levels[i]) > this.candidates.doubts[patchIds[crossing]]) leaders[crossing] = crossing;
        else shares[crossing] = shares[leaders[crossing]];
      });
      for (let i = first; i < end; i++) complex.pointBetween(ends[2 * i], ends[2 * i + 1], shares[i], points, 4 * i);
    });
    return { patchIds, points };
  }

  /** Regula falsi with the rule of Anderson and Björck, on all the edges of a batch at once. */
  private solve(ends: Uint32Array, shares: Float64Array, first: number, end: number): void {
    const { levels } = this;
    const { ties } = this.candidates;
    const { data: cells } = this.complex.cells;
    // [crossing]: the two ends of its bracket, older first, each as a share and its level.
    const brackets = new Float64Array(4 * (end - first));
    const open = new Uint32Array(end - first);
    let count = 0;
    for (let crossing = first, at = 0; crossing < end; crossing++, at += 4) {
      const tie = ties[cells[ends[2 * crossing]]];
      const low = (brackets[at + 1] = levels[ends[2 * crossing]]);
      const high = (brackets[at + 3] = levels[ends[2 * crossing + 1]]);
      brackets[at + 2] = 1;
      if (low < -tie && high > tie) open[count++] = crossing;
      else shares[crossing] = Number(Math.abs(high) < Math.abs(low));
    }
    for (let step = 0; count > 0 && step < MOST_STEPS; step++) {
      for (let i = 0; i < count; i++) {
        const crossing = open[i];
        const at = 4 * (crossing - first);
        const back = brackets[at + 3] / (brackets[at + 3] - brackets[at + 1]);
        shares[crossing] = brackets[at + 2] + back * (brackets[at] - brackets[at + 2]);
        this.ask(ends[2 * crossing], ends[2 * crossing + 1], shares[crossing]);
      }
      const found = this.answer();
      count = 0;
      for (let i = 0; i < found.length; i++) {
        const crossing = open[i];
        const at = 4 * (crossing - first);
        const rise = levels[ends[2 * crossing + 1]] - levels[ends[2 * crossing]];
        if (Math.abs(found[i]) <= ROOT_SHARE * rise || shares[crossing] === brackets[at + 2]) continue;
        const ratio = found[i] / brackets[at + 3];
        if (ratio > 0) brackets[at + 1] *= ratio < 0.9 ? 1 - ratio : 0.5;
        else brackets.copyWithin(at, at + 2, at + 4);
        brackets[at + 2] = shares[crossing];
        brackets[at + 3] = found[i];
        open[count++] = crossing;
      }
    }
  }

  private async inBatches(count: number, work: (first: number, end: number) => void): Promise<void> {
    for (let first = 0; first < count; first += AT_ONCE) {
      work(first, Math.min(count, first + AT_ONCE));
      await this.checkpoint();
    }
  }

  private ask(from: number, to: number, share: number): void {
    this.complex.pointBetween(from, to, share, this.points, 4 * this.count);
    this.patchIds[this.count++] = this.complex.cells.data[from];
  }

  /** The levels asked for since the last answer, which this writes over. */
  private answer(): Float64Array {
    const { count, values } = this;
    const { components } = this.candidates.level;
    const sites = { patchIds: this.patchIds.subarray(0, count), points: this.points.subarray(0, 4 * count) };
    if (count > 0) this.field.fill(sites, values.subarray(0, count * components));
    for (let i = 0; components > 1 && i < count; i++)
      values[i] = levelAt(this.level, values, i * components, components);
    this.count = 0;
    return values.subarray(0, count);
  }
}
