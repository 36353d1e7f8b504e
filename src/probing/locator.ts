import type { Sites } from '../model/outputs.js';
import { Frame, invert } from './frame.js';
import { NEWTON } from './newton.js';
import { WALL_NUMBERS, type SearchIndex } from './search-index.js';

export const NOWHERE = 0xffffffff;

const SLACKS = [NEWTON.FIRST_SLACK, NEWTON.SECOND_SLACK, NEWTON.THIRD_SLACK];

/** 2^-38 of the model's size. */
const LEAST_TOLERANCE = 2 ** -9;

export const cpuTolerance = ({ noise }: SearchIndex): number => LEAST_TOLERANCE + noise;

/** Finds the cell and the barycentric coordinates of points, in f64. */
export class Locator {
  private readonly frame: Frame;
  private readonly tight: number;
  private readonly target = new Float64Array(3);
  private readonly u = new Float64Array(4);
  private readonly step = new Float64Array(4);
  private readonly slopes = new Float64Array(4);
  /** The gradients of u1..u3 at `u`. */
  private readonly duals = new Float64Array(9);
  /** Whether the last pass came to a cell that might hold the point. */
  private tried = false;

  constructor(
    private readonly index: SearchIndex,
    private readonly loose: number,
  ) {
    this.frame = new Frame(index.shapes);
    this.frame.tangents.set(index.normal, 6);
    this.tight = cpuTolerance(index);
  }

  /** `duals` receives, for each query, the gradients of u1..u3 in model units; NaN where the cell is singular. */
  locate(queries: Float64Array, { patchIds, points }: Sites, duals?: Float64Array): void {
    const { cells, unit } = this.index;
    const stride = cells.dimension + 1;
    for (let query = 0; query < patchIds.length; query++) {
      let cell = this.search(queries, 3 * query, 0);
      if (cell < 0 && this.tried) cell = this.search(queries, 3 * query, 1);
      if (cell < 0 && this.loose > this.tight) cell = this.search(queries, 3 * query, 2);
      patchIds[query] = cell < 0 ? NOWHERE : cells.patchIds[cell];
      for (let v = 0; v < stride; v++) points[query * stride + v] = cell < 0 ? NaN : this.u[v];
      if (!duals || cell < 0) continue;
      const sound = invert(this.frame.tangents, this.duals);
      for (let i = 0; i < 9; i++) duals[9 * query + i] = sound ? this.duals[i] / unit : NaN;
    }
  }

  private search(queries: Float64Array, at: number, pass: number): number {
    const { boxes, skips, cells } = this.index.hierarchy;
    const { anchors, thickness } = this.index;
    const tolerance = pass === 2 ? this.loose : this.tight;
    const pad = tolerance + 2 * thickness;
    const x = queries[at];
    const y = queries[at + 1];
    const z = queries[at + 2];
    this.tried = false;
    for (let node = 0; node < skips.length;) {
      const box = 6 * node;
      const inside =
        x + pad >= boxes[box] &&
        x - pad <= boxes[box + 3] &&
        y + pad >= boxes[box + 1] &&
        y - pad <= boxes[box + 4] &&
        z + pad >= boxes[box + 2] &&
        z - pad <= boxes[box + 5];
      const cell = inside ? cells[node] : -1;
      node = inside ? node + 1 : skips[node];
      if (cell < 0) continue;
      for (let axis = 0; axis < 3; axis++) this.target[axis] = queries[at + axis] - anchors[4 * cell + axis];
      if (!this.withinWalls(cell, tolerance)) continue;
      this.tried = true;
      if (pass !== 1 && this.iterate(cell, pass)) return cell;
      if (pass > 0 && this.iterateFromAllSides(cell, pass)) return cell;
    }
    return -1;
  }

  /** Also sets `u` to the straight cell's coordinates, moved inside. */
  private withinWalls(cell: number, tolerance: number): boolean {
    const { target, u } = this;
    const { walls } = this.index;
    let sum = 0;
    for (let v = 0, at = 4 * cell * WALL_NUMBERS; v < 4; v++, at += WALL_NUMBERS) {
      const coordinate = walls[at] * target[0] + walls[at + 1] * target[1] + walls[at + 2] * target[2] + walls[at + 3];
      const slope = Math.abs(walls[at]) + Math.abs(walls[at + 1]) + Math.abs(walls[at + 2]);
      if (coordinate < walls[at + 4] - 2 * tolerance * slope) return false;
      sum += u[v] = Math.max(coordinate, 0);
    }
    for (let v = 0; v < 4; v++) u[v] /= sum;
    return true;
  }

  /** Starts near each vertex, and at the centre. */
  private iterateFromAllSides(cell: number, pass: number): boolean {
    const corners = this.index.shapes.dimension + 1;
    for (let vertex = corners; vertex >= 0; vertex--) {
      const lean = vertex < corners ? NEWTON.LEAN : 0;
      for (let v = 0; v < corners; v++) this.u[v] = (1 - lean) / corners + (v === vertex ? lean : 0);
      if (this.iterate(cell, pass)) return true;
    }
    return false;
  }

  private iterate(cell: number, pass: number): boolean {
    const { frame, target, u, step, slopes, duals, tight } = this;
    const { normal, shapes } = this.index;
    const corners = shapes.dimension + 1;
    const [tolerance, mostSlack] = [pass === 2 ? this.loose : tight, SLACKS[pass]];
    for (let count = 0; count < NEWTON.MOST_STEPS; count++) {
      frame.moveTo(cell, u);
      let x = target[0] - frame.position[0];
      let y = target[1] - frame.position[1];
      let z = target[2] - frame.position[2];
      const offPlane = x * normal[0] + y * normal[1] + z * normal[2];
      x -= offPlane * normal[0];
      y -= offPlane * normal[1];
      z -= offPlane * normal[2];
      if (x * x + y * y + z * z <= tight * tight) return true;
      if (!invert(frame.tangents, duals)) {
        for (let v = 0; v < corners; v++) u[v] += (1 / corners - u[v]) / 16;
        continue;
      }
      let [firstX, firstY, firstZ] = [0, 0, 0];
      let longest = 0;
      for (let v = corners - 1; v >= 0; v--) {
        const a = v > 0 ? duals[3 * v - 3] : firstX;
        const b = v > 0 ? duals[3 * v - 2] : firstY;
        const c = v > 0 ? duals[3 * v - 1] : firstZ;
        firstX -= a;
        firstY -= b;
        firstZ -= c;
        step[v] = a * x + b * y + c * z;
        slopes[v] = Math.sqrt(a * a + b * b + c * c);
        longest = Math.max(longest, Math.abs(step[v]));
      }
      const damping = Math.min(1, NEWTON.LONGEST_STEP / longest);
      let [below, above] = [0, 0];
      for (let v = 0; v < corners; v++) {
        step[v] = Math.max(u[v] + damping * step[v], -Math.min(tolerance * slopes[v], mostSlack));
        below += Math.min(step[v], 0);
        above += Math.max(step[v], 0);
      }
      let moved = 0;
      for (let v = 0; v < corners; v++) {
        const next = step[v] > 0 ? (step[v] * (1 - below)) / above : step[v];
        moved = Math.max(moved, Math.abs(next - u[v]));
        u[v] = next;
      }
      if (moved < NEWTON.STALLED * damping * longest) return false;
    }
    return false;
  }
}
