import { DisjointSets } from '../base/disjoint-sets.js';
import { NumberList } from '../base/number-list.js';
import { gapBetween } from '../model/topology/vertices.js';
import { findRepresentatives } from '../model/weld.js';
import { lengthAt } from './level.js';
import type { Crossings } from './march.js';
import type { Vertices } from './vertices.js';

/** Of a field's largest value: copies that differ by less are the same but for rounding. */
const SAME_SHARE = 2 ** -17;

export interface Joined {
  /** [vertex]: the crossing that it stands for. */
  crossings: Uint32Array;
  indices: Uint32Array;
}

export interface JoinOptions {
  dimension: number;
  /** The furthest that a crossing may move to its leader, and to any other. */
  reach: number;
  rounding: number;
  /** [crossing]: where given, only those with equal entries become one vertex. */
  keptApart?: Uint32Array;
}

/** [crossing]: the first in the same place. Sets that pass through a vertex cross all its edges there. */
function findPlaces({ leaders }: Crossings, { positions }: Vertices, { reach, rounding }: JoinOptions): Uint32Array {
  const places = new DisjointSets(leaders.length);
  findRepresentatives(positions, rounding).forEach((near, crossing) => {
    const leader = leaders[crossing];
    if (near < crossing) places.join(near, crossing);
    if (leader < crossing && gapBetween(positions, leader, crossing) <= reach) places.join(leader, crossing);
  });
  return leaders.map((_, crossing) => places.rootOf(crossing));
}

/** Gives each place the mean of its gradients' directions, or failing those, of its triangles' normals. */
function smoothNormals({ positions: p, normals }: Vertices, places: Uint32Array, triangles: Uint32Array): void {
  for (let i = 0; i < places.length; i++) {
    for (let axis = 0; places[i] !== i && axis < 3; axis++) normals[3 * places[i] + axis] += normals[3 * i + axis];
  }
  const fallbacks = new Map<number, number[]>();
  for (let i = 0; i < triangles.length; i++) {
    const a = 3 * places[triangles[i]];
    if (lengthAt(normals, a, 3) > 1e-3) continue;
    const [b, c] = [1, 2].map((step) => 3 * places[triangles[i - (i % 3) + ((i + step) % 3)]]);
    const sum = fallbacks.get(a) ?? [0, 0, 0];
    const term = (s: number, t: number): number => (p[b + s] - p[a + s]) * (p[c + t] - p[a + t]);
    fallbacks.set(a, [
      sum[0] + term(1, 2) - term(2, 1),
      sum[1] + term(2, 0) - term(0, 2),
      sum[2] + term(0, 1) - term(1, 0),
    ]);
  }
  for (const [at, sum] of fallbacks)
    normals.set(
      sum.map((x) => x / (Math.hypot(...sum) || 1)),
      at,
    );
  for (let at = 0; at < normals.length; at += 3) {
    const length = lengthAt(normals, at, 3);
    for (let axis = 0; axis < 3; axis++)
      normals[at + axis] = length > 0 ? normals[at + axis] / length : Number(axis === 2);
  }
}

function fieldsAgree(fields: readonly Float32Array[], count: number): (a: number, b: number) => boolean {
  const slacks = fields.map(
    (values) => SAME_SHARE * values.reduce((most, x) => (Math.abs(x) > most ? Math.abs(x) : most), 0),
  );
  return (a, b) =>
    fields.every((values, f) => {
      const width = values.length / count;
      for (let c = 0; c < width; c++) {
        const [x, y] = [values[a * width + c], values[b * width + c]];
        if (!(Math.abs(x - y) <= slacks[f]) && !Object.is(x, y)) return false;
      }
      return true;
    });
}

/**
 * Gives the crossings in one place the same position and normal, and one vertex unless a field jumps between them.
 * Triangles and lines that this leaves empty go.
 */
export function join(crossings: Crossings, vertices: Vertices, options: JoinOptions): Joined {
  const { dimension, keptApart } = options;
  const places = findPlaces(crossings, vertices, options);
  const { positions, normals } = vertices;
  smoothNormals(vertices, places, dimension === 3 ? crossings.indices : new Uint32Array(0));
  const agree = fieldsAgree(vertices.fields, places.length);
  const [chosen, indices] = [new NumberList(Uint32Array), new NumberList(Uint32Array)];
  // By crossing its vertex, by place its last vertex, and by vertex the one before it in that place.
  const [numbers, lasts, earlier] = [0, 1, 2].map(() => new Int32Array(places.length).fill(-1));
  const vertexOf = (crossing: number): number => {
    const place = places[crossing];
    for (let vertex = lasts[place]; vertex >= 0; vertex = earlier[vertex]) {
      const other = chosen.data[vertex];
      if (keptApart ? keptApart[other] === keptApart[crossing] : agree(other, crossing)) return vertex;
    }
    for (let axis = 0; axis < 3; axis++) {
      positions[3 * crossing + axis] = positions[3 * place + axis];
      normals[3 * crossing + axis] = normals[3 * place + axis];
    }
    earlier[chosen.length] = lasts[place];
    chosen.push(crossing);
    return (lasts[place] = chosen.length - 1);
  };
  const all = crossings.indices;
  for (let first = 0; first < all.length; first += dimension) {
    const a = places[all[first]];
    const b = places[all[first + 1]];
    if (a === b || (dimension === 3 && (places[all[first + 2]] === a || places[all[first + 2]] === b))) continue;
    for (let i = first; i < first + dimension; i++) {
      if (numbers[all[i]] < 0) numbers[all[i]] = vertexOf(all[i]);
      indices.push(numbers[all[i]]);
    }
  }
  return { crossings: chosen.view(), indices: indices.view() };
}
