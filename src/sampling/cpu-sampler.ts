import { BoundPatches } from '../cpu/bound-patches.js';
import { FieldValues } from '../cpu/field-values.js';
import type { Runner } from '../cpu/runner.js';
import { spanned } from '../math/algebra/density.js';
import { vertexAt } from '../model/cells.js';
import type { Sites } from '../model/outputs.js';
import { allocateChunk, withLocations } from './chunks.js';
import { createDraw } from './generator.js';
import { MOST_ATTEMPTS, type Range, type Setup } from './setup.js';
import type { SampleChunk } from './types.js';

/** Attempts are evaluated together, this many at a time. */
const BATCH = 4096;

/** Draws points on the CPU; the twin of shaders/sampling/sample.wgsl. */
export class CpuSampler {
  private readonly shapes: BoundPatches;
  private readonly fields: FieldValues[];
  private readonly points: Float64Array;
  private readonly cells = new Uint32Array(BATCH);
  /** The density that each attempt must reach. */
  private readonly bars = new Float64Array(BATCH);
  private readonly tangents = new Float64Array(12);

  constructor(
    runner: Runner,
    private readonly setup: Setup,
  ) {
    this.shapes = new BoundPatches(runner, setup.shapes, 1);
    this.fields = setup.fields.map((field) => new FieldValues(runner, field));
    this.points = new Float64Array(BATCH * (setup.shapes.dimension + 1));
  }

  chunk(range: Range): SampleChunk {
    const { setup } = this;
    const chunk = allocateChunk(setup, range);
    const located = setup.cellIds !== undefined || setup.fields.length > 0;
    const sites = located
      ? { patchIds: new Uint32Array(range.count), points: new Float64Array(setup.stride * range.count) }
      : undefined;
    const draw = createDraw({ seed: range.seed, lowDiscrepancy: setup.lowDiscrepancy });
    const [slots, attempts] = [new Uint32Array(BATCH), new Uint32Array(BATCH)];
    for (let next = 0, count = 0; count > 0 || next < range.count;) {
      for (; count < BATCH && next < range.count; count++) {
        slots[count] = next++;
        attempts[count] = 0;
      }
      for (let i = 0; i < count; i++) this.attempt(i, draw(range.start + slots[i], attempts[i]));
      const [positions, tangents] = this.shapes.at(
        this.points.subarray(0, count * (setup.shapes.dimension + 1)),
        this.cells.subarray(0, count),
      );
      let rejected = 0;
      for (let i = 0; i < count; i++) {
        const density = this.densityAt(tangents, i);
        if (density > this.bars[i] || attempts[i] + 1 === MOST_ATTEMPTS) {
          for (let axis = 0; axis < 3; axis++)
            chunk.positions[3 * slots[i] + axis] = positions[3 * i + axis] * setup.scale;
          if (chunk.normals) this.storeNormal(chunk.normals, slots[i], density);
          if (sites) this.storeSite(sites, slots[i], i);
        } else {
          slots[rejected] = slots[i];
          attempts[rejected++] = attempts[i] + 1;
        }
      }
      count = rejected;
    }
    if (!sites) return chunk;
    this.fields.forEach((field, i) => field.fill(sites, chunk.fields[setup.fields[i].name]));
    return withLocations(setup, chunk, () => sites);
  }

  private attempt(i: number, words: Uint32Array): void {
    const { bits, thresholds, aliases, cells, regions, ceilings, vertices } = this.setup.lottery;
    const { dimension } = this.setup.shapes;
    const column = words[0] >>> (32 - bits);
    const height = ((words[0] << bits) | ((words[1] << 24) >>> (32 - bits))) >>> 0;
    const piece = height < thresholds[column] ? column : aliases[column];
    this.cells[i] = cells[piece];
    this.bars[i] =
      ceilings[piece] > 0 ? (ceilings[piece] * (((words[2] & 0xff) << 8) + (words[3] & 0xff) + 0.5)) / 65536 : -1;
    // The gaps between sorted cuts of [0, 1] are uniform in the simplex.
    const a = (words[1] >>> 8) / 2 ** 24;
    const b = dimension > 1 ? (words[2] >>> 8) / 2 ** 24 : 1;
    const c = dimension > 2 ? (words[3] >>> 8) / 2 ** 24 : 1;
    const low = Math.min(a, b, c);
    const high = Math.max(a, b, c);
    const middle = a + b + c - low - high;
    for (let v = 0, at = 16 * regions[piece]; v <= dimension; v++, at++) {
      this.points[i * (dimension + 1) + v] =
        low * vertices[at] +
        (middle - low) * vertices[at + 4] +
        (high - middle) * vertices[at + 8] +
        (1 - high) * vertices[at + 12];
    }
  }

  private densityAt(tangents: Float64Array, i: number): number {
    const { dimension } = this.setup.shapes;
    for (let v = 0, from = 3 * dimension * i; v < dimension; v++) {
      for (let axis = 0; axis < 3; axis++) this.tangents[4 * v + axis] = tangents[from++];
    }
    return Math.abs(spanned(dimension, this.tangents));
  }

  /** A cell of no area, which only the parametric distribution visits, faces along z. */
  private storeNormal(normals: Float32Array, slot: number, area: number): void {
    const t = this.tangents;
    normals[3 * slot] = area && (t[1] * t[6] - t[2] * t[5]) / area;
    normals[3 * slot + 1] = area && (t[2] * t[4] - t[0] * t[6]) / area;
    normals[3 * slot + 2] = area ? (t[0] * t[5] - t[1] * t[4]) / area : 1;
  }

  private storeSite({ patchIds, points }: Sites, slot: number, i: number): void {
    const { cells, stride } = this.setup;
    patchIds[slot] = cells.patchIds[this.cells[i]];
    for (let corner = 0; corner <= cells.dimension; corner++) {
      points[slot * stride + vertexAt(cells.corners[this.cells[i]], corner)] =
        this.points[i * (cells.dimension + 1) + corner];
    }
  }
}
