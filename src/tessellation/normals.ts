import { BoundPatches } from '../cpu/bound-patches.js';
import type { Runner } from '../cpu/runner.js';
import { pickPatches, type Patches } from '../math/patches.js';
import type { Vector3 } from '../model/origin.js';
import { cross } from '../model/pn-vectors.js';

/** A cross product below this share of the cell's typical one may be all rounding, in the file or here. */
export const SINGULAR_SHARE = 1e-4;

/** Vertices at which the tangents span no plane. */
export class SingularVertices {
  readonly vertices: number[] = [];
  readonly cells: number[] = [];
  readonly points: number[] = [];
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

/** Gives each the limit of the normals on the way in from the cell's centre. */
export function repairNormals(
  runner: Runner,
  shapes: Patches,
  areas: Float64Array,
  singular: SingularVertices,
  normals: Float32Array,
): void {
  for (let first = 0; first < singular.vertices.length; first += VERTICES_AT_ONCE) {
    const cells = singular.cells.slice(first, first + VERTICES_AT_ONCE);
    const distinct = new Map([...new Set(cells)].map((cell, i) => [cell, i]));
    const ids = new Uint32Array(cells.length * NUDGES.length).map(
      (_, i) => distinct.get(cells[Math.floor(i / NUDGES.length)]) as number,
    );
    const points = new Float64Array(3 * ids.length).map((_, at) => {
      const trial = Math.floor(at / 3);
      const u = singular.points[3 * (first + Math.floor(trial / NUDGES.length)) + (at % 3)];
      return u + NUDGES[trial % NUDGES.length] * (1 / 3 - u);
    });
    const [, tangents] = new BoundPatches(runner, pickPatches(shapes, [...distinct.keys()]), 1).at(points, ids);
    cells.forEach((cell, i) => {
      const tangentsAt = (nudge: number): Float64Array =>
        tangents.subarray(6 * (i * NUDGES.length + nudge)).subarray(0, 6);
      const crosses = NUDGES.map((_, nudge) => cross(tangentsAt(nudge), tangentsAt(nudge).subarray(3)));
      const sound =
        areas[cell] > 0 ? crosses.findIndex((normal) => Math.hypot(...normal) > SINGULAR_SHARE * areas[cell]) : -1;
      const [near, further] = sound < 0 ? [] : crosses.slice(sound, sound + 2).map(unit);
      // Extrapolated back to the vertex, where the step is small enough for that.
      const limit =
        near && further && NUDGES[sound] < 0.02 ? unit(near.map((x, axis) => 2 * x - further[axis]) as Vector3) : near;
      normals.set(limit ?? across(tangentsAt(0)), 3 * singular.vertices[first + i]);
    });
  }
}
