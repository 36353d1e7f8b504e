import { faceRanks } from '../math/algebra/face.js';
import { coefficientCount } from '../math/multi-index.js';
import type { Patches } from '../math/patches.js';
import { vertexAt } from './cells.js';
import { CURVE, type Faces } from './faces.js';
import { gapBetween, type Vertices } from './vertices.js';
import { basisAt } from '../math/shapes/basis.js';
import { simplex } from '../math/shapes/shape.js';

/** Side 3 c + s runs from corner s of cell c to the next corner. */
export interface Sides {
  /** [side]: the vertex that it starts at. */
  starts: Uint32Array;
  /** [side]: the first side that lies on the same curve, which stands for the edge. */
  edges: Uint32Array;
  /** [side]: 1 where it runs against that one. */
  reversed: Uint8Array;
  /** [side]: 1 where it is a single point. */
  collapsed: Uint8Array;
}

export const nextSide = (side: number): number => (side % 3 === 2 ? side - 2 : side + 1);

/** [side][3][xyz]: its start, and its points a third and two thirds along. */
function sampleSides({ degree, count, coefficients, weights }: Patches): Float64Array {
  const size = coefficientCount(2, degree);
  const basis = basisAt(simplex(1, degree), [1, 0, 2 / 3, 1 / 3, 1 / 3, 2 / 3]);
  const ranks = [0, 1, 2].map((side) => faceRanks(2, degree, [side, nextSide(side)]));
  const samples = new Float64Array(27 * count);
  for (let at = 0; at < samples.length; at += 3) {
    const side = Math.floor(at / 9);
    const [first, own, row] = [Math.floor(side / 3) * size, ranks[side % 3], ((at / 3) % 3) * (degree + 1)];
    let total = 0;
    for (let i = 0; i <= degree; i++) {
      const share = basis[row + i] * (weights ? weights[first + own[i]] : 1);
      total += share;
      for (let axis = 0; axis < 3; axis++) samples[at + axis] += share * coefficients[3 * (first + own[i]) + axis];
    }
    for (let axis = 0; axis < 3; axis++) samples[at + axis] /= total;
  }
  return samples;
}

/** Of a side's length: how far two sides between the same nodes may part, as a straight and a curved one do. */
const LOOSE_SHARE = 0.25;

/** Finds the sides that join the same vertices by the same curve. Two edges may well join the same vertices. */
export function matchSides(faces: Faces, shapes: Patches, vertices: Vertices): Sides {
  const { patchIds, corners } = faces;
  const starts = new Uint32Array(3 * patchIds.length).map((_, side) => {
    const cell = Math.floor(side / 3);
    return vertices.numbers[4 * patchIds[cell] + vertexAt(corners[cell], side % 3)];
  });
  const edges = starts.map((_, side) => side);
  const [reversed, collapsed, shared] = [0, 1, 2].map(() => new Uint8Array(starts.length));
  const samples = sampleSides(shapes);
  const lengthOf = (side: number): number =>
    Math.max(...[3 * side + 1, 3 * side + 2, 3 * nextSide(side)].map((point) => gapBetween(samples, 3 * side, point)));
  const join = (side: number, other: number, tolerance: number): boolean =>
    [0, 1].some((against) => {
      if (starts[against ? nextSide(side) : side] !== starts[other]) return false;
      const gap = (third: number): number =>
        gapBetween(samples, 3 * side + third, 3 * other + (against ? 3 - third : third));
      if (gap(1) > tolerance || gap(2) > tolerance) return false;
      [edges[side], reversed[side], shared[other]] = [other, against, 1];
      return true;
    });

  const between = new Map<number, number[]>();
  for (let side = 0; side < starts.length; side++) {
    if (side % 3 > 0 && corners[Math.floor(side / 3)] === CURVE) continue;
    const [a, b] = [starts[side], starts[nextSide(side)]];
    if (a === b && lengthOf(side) <= 4 * vertices.tolerance) {
      collapsed[side] = 1;
      continue;
    }
    const key = Math.min(a, b) * vertices.count + Math.max(a, b);
    const known = between.get(key);
    if (!known) between.set(key, [side]);
    else if (!known.some((other) => join(side, other, 4 * vertices.tolerance))) known.push(side);
  }
  for (const known of vertices.numbered ? between.values() : []) {
    const [first, second] = known;
    if (known.length === 2 && !shared[second]) join(second, first, LOOSE_SHARE * lengthOf(first));
  }
  return { starts, edges, reversed, collapsed };
}
