import type { Patches } from '../math/patches.js';
import { cutNet, directionsOf, type Direction } from '../math/shapes/halving.js';
import type { Shape } from '../math/shapes/shape.js';
import type { Vector3 } from '../model/origin.js';

/** An affine map as a chart has it: u1..u3 at corner 0, and then their growth with each parameter. */
export const IDENTITY = Float64Array.of(0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 1);

/** The control points of a cell or of a piece of it, and where that lies in the cell. */
export class Net {
  /** [coefficient][w x, w y, w z, w] */
  readonly points: Float64Array;
  readonly affine = IDENTITY.slice();
  readonly directions: readonly Direction[];

  constructor(readonly shape: Shape) {
    this.points = new Float64Array(4 * shape.size);
    this.directions = directionsOf(shape);
  }

  /** Becomes a whole patch, less `centre`, times `scale`, and then less `origin`. */
  load(
    { coefficients, weights }: Patches,
    patch: number,
    centre: Readonly<Vector3>,
    scale: number,
    origin: Float64Array,
  ): void {
    const { points, affine } = this;
    const cx = centre[0],
      cy = centre[1],
      cz = centre[2],
      x = origin[0],
      y = origin[1],
      z = origin[2];
    const first = patch * this.shape.size;
    for (let at = 0, from = first; at < points.length; at += 4, from++) {
      const weight = weights ? weights[from] / weights[first] : 1;
      points[at] = ((coefficients[3 * from] - cx) * scale - x) * weight;
      points[at + 1] = ((coefficients[3 * from + 1] - cy) * scale - y) * weight;
      points[at + 2] = ((coefficients[3 * from + 2] - cz) * scale - z) * weight;
      points[at + 3] = weight;
    }
    for (let i = 0; i < 12; i++) affine[i] = IDENTITY[i];
  }

  /** Takes coordinates along three rows. */
  turn(rows: Float64Array): void {
    const { points } = this;
    for (let at = 0; at < points.length; at += 4) {
      const x = points[at];
      const y = points[at + 1];
      const z = points[at + 2];
      points[at] = rows[0] * x + rows[1] * y + rows[2] * z;
      points[at + 1] = rows[3] * x + rows[4] * y + rows[5] * z;
      points[at + 2] = rows[6] * x + rows[7] * y + rows[8] * z;
    }
  }

  /** Becomes the half at the direction's end, and makes `near` the half at its start. */
  halve(direction: Direction, near: Net): void {
    cutNet(direction, this.points, 4, near.points);
    near.affine.set(this.affine);
    near.moveVertex(direction.factor, direction.to, direction.from);
    this.moveVertex(direction.factor, direction.from, direction.to);
  }

  /**
   * The cut across the direction in which the control points lie furthest apart, with z counting by `zShare`: twice the
   * direction's position, plus 1 if its end is nearer to the origin than its start.
   */
  longestCut(zShare = 1): number {
    const { points, directions } = this;
    let cut = 0;
    for (let d = 0, longest = -1; d < directions.length; d++) {
      const { ranks, starts, factor } = directions[d];
      let widest = 0;
      let nearing = 0;
      for (let line = 1; line < starts.length; line++) {
        for (let i = starts[line - 1] + 1; i < starts[line]; i++) {
          const a = 4 * ranks[i - 1];
          const b = 4 * ranks[i];
          let square = 0;
          for (let axis = 0; axis < 3; axis++) {
            const from = points[a + axis] / points[a + 3];
            const to = points[b + axis] / points[b + 3];
            square += ((to - from) * (axis === 2 ? zShare : 1)) ** 2;
            nearing += (from - to) * (from + to);
          }
          if (square > widest) widest = square;
        }
      }
      const length = Math.sqrt(widest) * this.shape.degrees[factor];
      if (length <= longest) continue;
      longest = length;
      cut = 2 * d + Number(nearing > 0);
    }
    return cut;
  }

  /** Half way to another vertex of the same factor. */
  private moveVertex(factor: number, moved: number, kept: number): void {
    const { affine } = this;
    const { axis, dimension } = this.shape.factors[factor];
    for (let v = 0; v < 3; v++) {
      const half = kept === 0 ? 0 : affine[3 * (axis + kept - 1) + v] / 2;
      if (moved > 0) {
        affine[3 * (axis + moved - 1) + v] = affine[3 * (axis + moved - 1) + v] / 2 + half;
        continue;
      }
      affine[v] += half;
      for (let own = axis; own < axis + dimension; own++) affine[3 * own + v] -= half;
    }
  }
}

/** Writes the image of u1..u3 under the affine map that starts at `first`. */
export function applyAffine(affine: Float64Array, first: number, u: Float64Array, image: Float64Array): void {
  for (let v = 0, at = first; v < 3; v++, at++) {
    image[v] = affine[at] + u[0] * affine[at + 3] + u[1] * affine[at + 6] + u[2] * affine[at + 9];
  }
}
