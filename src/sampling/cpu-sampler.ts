import { BoundPatches } from '../cpu/bound-patches.js';
import { FieldValues } from '../cpu/field-values.js';
import type { Runner } from '../cpu/runner.js';
import { spanned } from '../math/algebra/density.js';
import type { Sites } from '../model/outputs.js';
import { placeInPatch } from '../model/topology/charts.js';
import { allocateChunk, withLocations } from './chunks.js';
import { createDraw } from './generator.js';
import { pickPiece } from './lottery.js';
import { MOST_ATTEMPTS, type Range, type Setup, type Target } from './setup.js';
import type { SampleChunk } from './types.js';

/** Attempts are evaluated together, this many at a time. With no more cells than that, each is converted only once. */
const BATCH = 2 ** 14;

/** The points that are still to be drawn: their places in the chunk, and the number of their next attempt. */
class Queue {
  count = 0;
  readonly slots = new Uint32Array(BATCH);
  readonly attempts = new Uint32Array(BATCH);

  push(slot: number, attempt: number): void {
    this.slots[this.count] = slot;
    this.attempts[this.count++] = attempt;
  }
}

/** The attempts that have fallen on one target. */
class Throws {
  private readonly queue = new Queue();
  private readonly shapes: BoundPatches;
  private readonly points: Float64Array;
  private readonly cells = new Uint32Array(BATCH);
  /** The density that each attempt must pass. */
  private readonly bars = new Float64Array(BATCH);
  private readonly tangents = new Float64Array(12);

  constructor(
    runner: Runner,
    readonly target: Target,
    private readonly stride: number,
  ) {
    this.shapes = new BoundPatches(runner, target.shapes, 1);
    this.points = new Float64Array(BATCH * (target.shapes.dimension + 1));
  }

  add(slot: number, attempt: number, piece: number, words: Uint32Array): void {
    const { pieces, regions, cells } = this.target;
    const { dimension, factors } = cells.shape;
    const i = this.queue.count;
    this.queue.push(slot, attempt);
    this.cells[i] = pieces.cells[piece];
    const ceiling = attempt + 1 < MOST_ATTEMPTS ? pieces.barOf(piece) : 0;
    this.bars[i] = ceiling > 0 ? (ceiling * (((words[2] & 0xff) << 8) + (words[3] & 0xff) + 0.5)) / 65536 : -1;
    // The gaps between sorted cuts of [0, 1] are uniform in the first factor's simplex. The other factors are lines.
    const sorted = factors[0].dimension;
    const a = (words[1] >>> 8) / 2 ** 24;
    const b = (words[2] >>> 8) / 2 ** 24;
    const c = (words[3] >>> 8) / 2 ** 24;
    const second = sorted > 1 ? b : 1;
    const third = sorted > 2 ? c : 1;
    const low = Math.min(a, second, third);
    const high = Math.max(a, second, third);
    const middle = a + second + third - low - high;
    const region = regions[pieces.regionIds[piece]];
    placeInPatch(
      region,
      middle - low,
      sorted > 1 ? high - middle : b,
      sorted > 2 ? 1 - high : c,
      this.points,
      i * (dimension + 1),
      dimension + 1,
    );
  }

  /** Stores the points that are accepted, and puts the others back. */
  settle(chunk: SampleChunk, sites: Sites | undefined, rejected: Queue): void {
    const { queue, bars } = this;
    const { count, slots, attempts } = queue;
    if (count === 0) return;
    const { dimension } = this.target.shapes;
    const [positions, tangents] = this.shapes.at(
      this.points.subarray(0, count * (dimension + 1)),
      this.cells.subarray(0, count),
    );
    for (let i = 0; i < count; i++) {
      const density = this.densityAt(tangents, i);
      if (!(density > bars[i])) {
        rejected.push(slots[i], attempts[i] + 1);
        continue;
      }
      for (let axis = 0; axis < 3; axis++) chunk.positions[3 * slots[i] + axis] = positions[3 * i + axis];
      if (chunk.normals) this.storeNormal(chunk.normals, slots[i], density);
      if (sites) this.storeSite(sites, slots[i], i);
    }
    queue.count = 0;
  }

  private densityAt(tangents: Float64Array, i: number): number {
    const { dimension } = this.target.shapes;
    for (let v = 0, from = 3 * dimension * i; v < dimension; v++) {
      for (let axis = 0; axis < 3; axis++) this.tangents[4 * v + axis] = tangents[from++];
    }
    return Math.abs(spanned(dimension, this.tangents)) || 0;
  }

  /** A cell of no area, which only the parametric distribution visits, faces along z. */
  private storeNormal(normals: Float32Array, slot: number, area: number): void {
    const t = this.tangents;
    normals[3 * slot] = area && (t[1] * t[6] - t[2] * t[5]) / area;
    normals[3 * slot + 1] = area && (t[2] * t[4] - t[0] * t[6]) / area;
    normals[3 * slot + 2] = area ? (t[0] * t[5] - t[1] * t[4]) / area : 1;
  }

  private storeSite(sites: Sites, slot: number, i: number): void {
    const { points, stride } = this;
    const { shape, patchIds, charts, chartIds } = this.target.cells;
    const { dimension } = shape;
    const cell = this.cells[i];
    const at = i * (dimension + 1);
    const u2 = dimension > 1 ? points[at + 2] : 0;
    const u3 = dimension > 2 ? points[at + 3] : 0;
    sites.patchIds[slot] = patchIds[cell];
    placeInPatch(charts[chartIds[cell]], points[at + 1], u2, u3, sites.points, slot * stride, stride);
  }
}

/** Draws points on the CPU; the twin of shaders/sampling/sample.wgsl. */
export class CpuSampler {
  private readonly throws: Throws[];
  private readonly fields: FieldValues[];
  private readonly queue = new Queue();

  constructor(
    runner: Runner,
    private readonly setup: Setup,
  ) {
    this.throws = setup.targets.map((target) => new Throws(runner, target, setup.stride));
    this.fields = setup.fields.map((field) => new FieldValues(runner, field));
  }

  chunk(range: Range): SampleChunk {
    const { setup, queue, throws } = this;
    const chunk = allocateChunk(setup, range);
    const located = setup.cellIds !== undefined || setup.fields.length > 0;
    const sites = located
      ? { patchIds: new Uint32Array(range.count), points: new Float64Array(setup.stride * range.count) }
      : undefined;
    const draw = createDraw({ seed: range.seed, lowDiscrepancy: setup.lowDiscrepancy });
    for (let next = 0; queue.count > 0 || next < range.count;) {
      while (queue.count < BATCH && next < range.count) queue.push(next++, 0);
      for (let i = 0; i < queue.count; i++) {
        const words = draw(range.start + queue.slots[i], queue.attempts[i]);
        const piece = pickPiece(setup.lottery, words);
        let t = throws.length - 1;
        while (throws[t].target.firstPiece > piece) t--;
        throws[t].add(queue.slots[i], queue.attempts[i], piece - throws[t].target.firstPiece, words);
      }
      queue.count = 0;
      for (const own of throws) own.settle(chunk, sites, queue);
    }
    if (!sites) return chunk;
    this.fields.forEach((field, i) => field.fill(sites, chunk.fields[setup.fields[i].name]));
    return withLocations(setup, chunk, () => sites);
  }
}
