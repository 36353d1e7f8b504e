import { cached } from '../base/cache.js';
import { BoundPatches } from '../cpu/bound-patches.js';
import type { Runner } from '../cpu/runner.js';
import { sumRanks } from '../math/algebra/sum-ranks.js';
import type { Patches } from '../math/patches.js';
import { shapeOf, type Shape } from '../math/shapes/shape.js';
import type { Vector3 } from '../model/origin.js';
import { cross } from '../model/pn-vectors.js';
import { Flag } from './topology.js';

/** A cross product below this share of the cell's typical one may be all rounding, in the file or here. */
export const SINGULAR_SHARE = 1e-4;

/** Threes of control points: one, and the next along u1 and along u2. */
const netCorners = cached((shape: Shape): ArrayLike<number> => {
  if (!shape.product) return shape.dimension === 2 ? sumRanks(2, shape.degree - 1, 1) : [];
  const [p, q] = shape.degrees;
  const cells = shape.indices.flatMap(([[, i], [, j]], rank) => (i < p && j < q ? [rank] : []));
  return cells.flatMap((rank) => [rank, rank + q + 1, rank + 1, rank + q + 2, rank + 1, rank + q + 1]);
});

/** [cell]: the typical length of the cross product of the tangents; 0 on a curve. */
export function typicalAreas(shapes: Patches): Float64Array {
  const shape = shapeOf(shapes);
  const corners = netCorners(shape);
  const points = shapes.coefficients;
  const scale = corners.length && (3 * shape.degrees[0] * shape.degrees[shape.degrees.length - 1]) / corners.length;
  return new Float64Array(shapes.count).map((_, cell) => {
    let sum = 0;
    for (let at = 0, first = cell * shape.size; at < corners.length; at += 3) {
      const a = 3 * (first + corners[at]);
      const b = 3 * (first + corners[at + 1]);
      const c = 3 * (first + corners[at + 2]);
      const ux = points[b] - points[a];
      const uy = points[b + 1] - points[a + 1];
      const uz = points[b + 2] - points[a + 2];
      const vx = points[c] - points[a];
      const vy = points[c + 1] - points[a + 1];
      const vz = points[c + 2] - points[a + 2];
      sum += Math.sqrt((uy * vz - uz * vy) ** 2 + (uz * vx - ux * vz) ** 2 + (ux * vy - uy * vx) ** 2);
    }
    return scale * sum;
  });
}

function unit(vector: Vector3): Vector3 | undefined {
  const length = Math.hypot(...vector);
  return length > 0 ? (vector.map((x) => x / length) as Vector3) : undefined;
}

/** For a curve, or a cell of no area: any direction across it. */
function across(tangents: Float64Array): Vector3 {
  const along = unit([tangents[0], tangents[1], tangents[2]]) ??
    unit([tangents[3], tangents[4], tangents[5]]) ?? [1, 0, 0];
  return unit(cross(along, Math.abs(along[1]) < 0.9 ? [0, 1, 0] : [1, 0, 0])) as Vector3;
}

/** The shares of the way to the cell's centre at which a normal is tried. */
const NUDGES = Array.from({ length: 13 }, (_, i) => 2 ** (i - 12));
const VERTICES_AT_ONCE = 4096;

/** Fills in the normals of one batch's vertices. */
export class Normals {
  private readonly areas: Float64Array;
  /** The vertices at which the tangents span no plane. */
  private readonly singular: { vertex: number; cell: number; point: number[] }[] = [];

  constructor(
    private readonly shapes: Patches,
    private readonly normals: Float32Array,
  ) {
    this.areas = typicalAreas(shapes);
  }

  /** For the vertices from `first` on, whose cells are counted from `firstCell`. */
  store(first: number, firstCell: number, cells: Uint32Array, points: Float64Array, tangents: Float64Array): void {
    const { normals, areas } = this;
    if (this.shapes.dimension === 1)
      return cells.forEach((_, i) => normals.set(across(tangents.subarray(3 * i, 3 * i + 3)), 3 * (first + i)));
    for (let i = 0, t = 0, to = 3 * first; i < cells.length; i++, t += 6, to += 3) {
      const x = tangents[t + 1] * tangents[t + 5] - tangents[t + 2] * tangents[t + 4];
      const y = tangents[t + 2] * tangents[t + 3] - tangents[t] * tangents[t + 5];
      const z = tangents[t] * tangents[t + 4] - tangents[t + 1] * tangents[t + 3];
      const length = Math.sqrt(x * x + y * y + z * z);
      const area = areas[firstCell + cells[i]];
      if (length > SINGULAR_SHARE * area && area > 0) {
        const scale = 1 / length;
        normals[to] = x * scale;
        normals[to + 1] = y * scale;
        normals[to + 2] = z * scale;
      } else {
        const point = [points[3 * i], points[3 * i + 1], points[3 * i + 2]];
        this.singular.push({ vertex: first + i, cell: firstCell + cells[i], point });
      }
    }
  }

  /** Gives each singular vertex the limit of the normals on the way in from its cell's centre. */
  repair(runner: Runner): void {
    const centre = shapeOf(this.shapes).withDegrees(0).domainPoints();
    for (let first = 0; first < this.singular.length; first += VERTICES_AT_ONCE) {
      const some = this.singular.slice(first, first + VERTICES_AT_ONCE);
      const ids = new Uint32Array(some.length * NUDGES.length);
      const points = new Float64Array(3 * ids.length);
      for (let trial = 0; trial < ids.length; trial++) {
        const { cell, point } = some[Math.floor(trial / NUDGES.length)];
        ids[trial] = cell;
        for (let v = 0; v < 3; v++)
          points[3 * trial + v] = point[v] + NUDGES[trial % NUDGES.length] * (centre[v] - point[v]);
      }
      const [, tangents] = new BoundPatches(runner, this.shapes, 1).at(points, ids);
      some.forEach(({ vertex, cell }, i) => {
        const own = tangents.subarray(6 * i * NUDGES.length);
        const crossAt = (nudge: number): Vector3 => cross(own.subarray(6 * nudge), own.subarray(6 * nudge + 3));
        const least = this.areas[cell] > 0 ? SINGULAR_SHARE * this.areas[cell] : Infinity;
        const sound = NUDGES.findIndex((_, nudge) => Math.hypot(...crossAt(nudge)) > least);
        const near = sound < 0 ? undefined : unit(crossAt(sound));
        // Extrapolated back to the vertex, where the step is small enough for that.
        const further = near && NUDGES[sound] < 0.02 ? unit(crossAt(sound + 1)) : undefined;
        const limit = near && further ? unit(near.map((x, axis) => 2 * x - further[axis]) as Vector3) : near;
        this.normals.set(limit ?? across(own), 3 * vertex);
      });
    }
  }
}

/** Takes the normals from a field's values, turned as their cells are, wherever those have a direction. */
export function shadeByField(
  flags: Uint16Array,
  firstVertices: Uint32Array,
  values: Float32Array,
  normals: Float32Array,
): void {
  flags.forEach((own, cell) => {
    for (let at = 3 * firstVertices[cell]; at < 3 * firstVertices[cell + 1]; at += 3) {
      const length = Math.sqrt(values[at] ** 2 + values[at + 1] ** 2 + values[at + 2] ** 2);
      for (let axis = 0; length > 0 && axis < 3; axis++)
        normals[at + axis] = values[at + axis] / (own & Flag.TURNED ? -length : length);
    }
  });
}
