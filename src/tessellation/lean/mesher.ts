import type { Patches } from '../../math/patches.js';
import { isCollapsed, patternCut, withoutCollapsed, type Cut } from '../cut.js';
import { SINGULAR_SHARE, typicalAreas } from '../normals.js';
import { Flag, shortSideOf, sideCount } from '../topology.js';
import { Estimator, type Estimate } from './estimate.js';
import { gauge } from './gauge.js';
import { Layer } from './layer.js';
import { FLIPPED, mend, type Judge, type Triangles } from './mend.js';
import { Plane } from './plane.js';
import { layBoundary, layRows, type Rows } from './rows.js';
import { grown, Sheet } from './sheet.js';

/** Why a cell could not be cut at its rates. The numbers are errors, as shares of the tolerance. */
export type Failure = { sides: number[] } | { inside: number } | { flipped: true };

/** Of the tolerance: the thickest cell that is taken as flat. */
const FLAT = 0.6;
/** Of the tolerance: a side with a larger error is to blame if the triangles on it fail. */
const TIGHT_SIDE = 0.8;
/** The vertices that are worked on between two chances to stop. */
const VERTICES_AT_ONCE = 2 ** 15;

/** Cuts the cells of one batch, one at a time, into triangles of which each is shown to keep every bound. */
export class Mesher implements Judge {
  /** The cut between a cell's corners. */
  readonly plain: Cut;
  private readonly sheet: Sheet;
  private readonly layers: Layer[];
  private readonly plane: Plane;
  private readonly estimator: Estimator;
  private readonly areas: Float64Array;
  private readonly segments = { corners: new Int32Array(0), errors: new Float64Array(0) };
  /** [vertex][xyz]: zero where the tangents span no plane. */
  private normals = new Float64Array(0);
  private flags = 0;
  private rates: ArrayLike<number> = [];
  private leastArea = 0;
  private mindsFlips = true;
  /** The share of the tolerance that is left for the sides of a flat cell; 0 for another. */
  private flatRoom = 0;
  /** A bit for each side of a flat cell that any polyline on it follows closely enough. */
  private straight = 0;

  /** The first of `bounds` is the geometry's. `flags` are any cell's. */
  constructor(bounds: readonly { patches: Patches; tolerance: number }[], flags: number) {
    const kind = flags & (Flag.CURVE | Flag.QUAD);
    this.sheet = new Sheet(kind === Flag.QUAD);
    this.layers = bounds.map(({ patches, tolerance }) => new Layer(patches, tolerance));
    this.plane = new Plane(bounds[0].patches);
    this.estimator = new Estimator(this.layers, kind);
    this.areas = typicalAreas(bounds[0].patches);
    const side = (s: number): number => Number(s < sideCount(kind));
    this.plain = patternCut([1, side(1), side(2), side(3), 1, 1], kind);
  }

  /** Without `mindsFlips`, triangles may face against the surface, as some must at a fold. */
  select(cell: number, flags: number, mindsFlips: boolean): void {
    const { layers, plane } = this;
    const { scale } = layers[0];
    for (const layer of layers) layer.select(cell);
    plane.select(cell, 4 / scale);
    this.flags = flags;
    this.mindsFlips = mindsFlips;
    this.leastArea = SINGULAR_SHARE * this.areas[cell] || Infinity;
    const thickness = scale * plane.thickness;
    this.flatRoom = mindsFlips && thickness <= FLAT ? Math.sqrt(1 - thickness * thickness) : 0;
    this.straight = 0;
    for (let side = 0; this.flatRoom > 0 && side < sideCount(flags); side++)
      if (2 * scale * plane.bulges[side] <= this.flatRoom) this.straight |= 1 << side;
  }

  /** Whether the control points alone show that `plain` will do. */
  isPlain(): boolean {
    if (!this.plane.hasSoundCorners || this.flags & (15 * Flag.COLLAPSED)) return false;
    const isStraight = this.straight === (1 << sideCount(this.flags)) - 1;
    return this.layers.every((layer, i) => (i === 0 && isStraight) || layer.safeRate() <= 1);
  }

  estimate(): Estimate {
    const found = this.estimator.estimate(this.flatRoom > 0, this.straight, Boolean(this.flags & Flag.REGULAR));
    const short = shortSideOf(this.flags);
    if (short >= 0) Object.assign(found, { side: short, segments: found.sides[short], wanted: [0.5, found.strips] });
    const m = this.flags & Flag.CURVE ? found.sides[0] : found.segments;
    return this.layers.filter((layer) => layer.tighten(m, found.strips)).length > 0 ? this.estimate() : found;
  }

  /** Yields now and then in a large cell. */
  *cut(rates: ArrayLike<number>, rows: Rows): Generator<void, Cut | Failure> {
    const { sheet, flags } = this;
    this.rates = rates;
    if (flags & Flag.CURVE) layBoundary(sheet, rates, flags);
    else layRows(sheet, rates, flags, rows);
    for (let first = 0; first < sheet.vertices; first += VERTICES_AT_ONCE) {
      if (first > 0) yield;
      this.evaluate(first, Math.min(sheet.vertices, first + VERTICES_AT_ONCE));
    }
    const failing: number[] = [];
    for (let first = 0; 3 * first < sheet.edges; first += VERTICES_AT_ONCE) {
      if (first > 0) yield;
      this.findFailing(first, Math.min(sheet.edges / 3, first + VERTICES_AT_ONCE), failing);
    }
    return this.finish(failing);
  }

  evaluate(first: number, end: number): void {
    for (const layer of this.layers) layer.evaluate(this.sheet.points, first, end);
    const normals = (this.normals = grown(this.normals, 3 * end));
    const { jets } = this.layers[0];
    for (let t = 9 * first + 3, to = 3 * first; to < 3 * end; t += 9, to += 3) {
      const x = jets[t + 1] * jets[t + 5] - jets[t + 2] * jets[t + 4];
      const y = jets[t + 2] * jets[t + 3] - jets[t] * jets[t + 5];
      const z = jets[t] * jets[t + 4] - jets[t + 1] * jets[t + 3];
      const length = Math.sqrt(x * x + y * y + z * z);
      const scale = length > this.leastArea ? 1 / length : 0;
      normals[to] = scale * x;
      normals[to + 1] = scale * y;
      normals[to + 2] = scale * z;
    }
  }

  judge(triangles: Triangles, first: number, end: number): void {
    const { layers, sheet } = this;
    for (let triangle = first; triangle < end; triangle++) triangles.errors[triangle] = 0;
    for (let i = this.flatRoom > 0 ? 1 : 0; i < layers.length; i++)
      gauge(sheet, layers[i], i === 0, triangles, first, end);
    if (this.mindsFlips) this.markFlipped(triangles, first, end);
  }

  judgeEdges(edges: Triangles, end: number): void {
    for (let edge = 0; edge < end; edge++) edges.errors[edge] = 0;
    for (let i = 0; i < this.layers.length; i++) gauge(this.sheet, this.layers[i], i === 0, edges, 0, end);
  }

  private findFailing(first: number, end: number, failing: number[]): void {
    const { sheet } = this;
    this.judge(sheet, first, end);
    for (let triangle = first; triangle < end; triangle++) if (sheet.errors[triangle] > 1) failing.push(triangle);
  }

  private finish(failing: number[]): Cut | Failure {
    const { sheet, flags, rates } = this;
    // Elsewhere the bounds on the triangles cover the sides.
    const sides = this.flatRoom > 0 || flags & Flag.CURVE ? this.gaugeSides() : [];
    if (sides.some((error) => error > 1)) return { sides };
    const errors = failing.length > 0 && mend(sheet, this, failing);
    if (errors) return this.blame(errors);
    const { points, triangles } = sheet.toCut();
    return { points, triangles: withoutCollapsed(rates, flags, triangles) };
  }

  private gaugeSides(): number[] {
    const { layers, rates, sheet, segments } = this;
    const corners = (segments.corners = grown(segments.corners, 3 * sheet.boundary));
    const errors = (segments.errors = grown(segments.errors, sheet.boundary));
    const sides: number[] = [];
    for (let side = 0, first = 0; side < sideCount(this.flags); first += rates[side++]) {
      const end = first + rates[side];
      for (let vertex = first; vertex < end; vertex++) {
        corners[3 * vertex] = vertex;
        corners[3 * vertex + 1] = corners[3 * vertex + 2] = (vertex + 1) % sheet.boundary;
        errors[vertex] = 0;
      }
      // A slide is taken only above the tolerance, so the geometry's is made the room that there is.
      const geometry = { ...layers[0], scale: layers[0].scale / (this.flatRoom || 1) };
      if (!(this.straight & (1 << side))) gauge(sheet, geometry, true, segments, first, end);
      for (let i = 1; i < layers.length; i++) gauge(sheet, layers[i], false, segments, first, end);
      sides.push(errors.subarray(first, end).reduce((most, error) => Math.max(most, error)));
    }
    return sides;
  }

  /** A triangle must face the way of its corners' normals with a little to spare, so that rounding cannot turn it. */
  private markFlipped({ corners, errors }: Triangles, first: number, end: number): void {
    const { normals, rates, flags } = this;
    const { jets } = this.layers[0];
    const plane = this.flatRoom > 0 ? this.plane.normal : undefined;
    for (let triangle = first; triangle < end; triangle++) {
      const a = corners[3 * triangle];
      const b = corners[3 * triangle + 1];
      const c = corners[3 * triangle + 2];
      const ux = jets[9 * b] - jets[9 * a];
      const uy = jets[9 * b + 1] - jets[9 * a + 1];
      const uz = jets[9 * b + 2] - jets[9 * a + 2];
      const vx = jets[9 * c] - jets[9 * a];
      const vy = jets[9 * c + 1] - jets[9 * a + 1];
      const vz = jets[9 * c + 2] - jets[9 * a + 2];
      const x = uy * vz - uz * vy;
      const y = uz * vx - ux * vz;
      const z = ux * vy - uy * vx;
      const least = 0.02 * Math.sqrt(x * x + y * y + z * z);
      let flipped = plane !== undefined && !(x * plane[0] + y * plane[1] + z * plane[2] > 0);
      for (let corner = 3 * triangle; corner < 3 * triangle + 3; corner++) {
        const at = 3 * corners[corner];
        if (x * normals[at] + y * normals[at + 1] + z * normals[at + 2] > least) continue;
        flipped ||= normals[at] !== 0 || normals[at + 1] !== 0 || normals[at + 2] !== 0;
      }
      if (!flipped || isCollapsed(rates, flags, a, b) || isCollapsed(rates, flags, b, c)) continue;
      if (!isCollapsed(rates, flags, c, a)) errors[triangle] += FLIPPED;
    }
  }

  private blame({ errors, atSides }: { errors: number[]; atSides: boolean }): Failure {
    const coarse = errors.map((error) => (error < FLIPPED ? error : error - FLIPPED)).filter((error) => error > 1);
    if (coarse.length === 0) return { flipped: true };
    const sides = this.gaugeSides();
    if (sides.some((error) => error > 1)) return { sides };
    if (atSides && sides.some((error) => error > TIGHT_SIDE))
      return { sides: sides.map((error) => error / TIGHT_SIDE) };
    return { inside: coarse.reduce((sum, error) => sum + error) / coarse.length };
  }
}
