import { layoutOf, wrapPatches, type Patches } from '../math/patches.js';
import { shapeOf, type Shape } from '../math/shapes/shape.js';
import type { Bounds, Vector3 } from '../model/origin.js';
import type { CellBatch } from '../model/topology/cells.js';
import { buildHierarchy, type Hierarchy } from './hierarchy.js';
import { Net } from './nets.js';
import type { Space } from './space.js';

/** Cells of one shape, or pieces of them, with their boxes. */
export interface Leaves {
  shape: Shape;
  shapes: Patches;
  /** Where the space's centre is, in the coordinates of `shapes`, and what takes those to its units. */
  centre: Vector3;
  scale: number;
  patchIds: Uint32Array;
  /** [leaf][12]: where each lies in its patch. Absent if they are whole patches. */
  affines?: Float64Array;
  /** [leaf][min xyz, max xyz], in the space. */
  boxes: Float64Array;
  /** A nearest point on leaves of a higher tier must be clearly nearer: solids keep their faces, and faces their edges. */
  tier: number;
}

/** [patch][min xyz, max xyz] */
export function boxesOf(shapes: Patches): Float64Array {
  const { coefficients, count } = shapes;
  const length = 3 * shapeOf(shapes).size;
  const boxes = new Float64Array(6 * count);
  for (let to = 0, at = 0; to < boxes.length; to += 6) {
    let x0 = Infinity,
      y0 = Infinity,
      z0 = Infinity,
      x1 = -Infinity,
      y1 = -Infinity,
      z1 = -Infinity;
    for (const end = at + length; at < end; at += 3) {
      const x = coefficients[at];
      const y = coefficients[at + 1];
      const z = coefficients[at + 2];
      if (x < x0) x0 = x;
      if (x > x1) x1 = x;
      if (y < y0) y0 = y;
      if (y > y1) y1 = y;
      if (z < z0) z0 = z;
      if (z > z1) z1 = z;
    }
    boxes[to] = x0;
    boxes[to + 1] = y0;
    boxes[to + 2] = z0;
    boxes[to + 3] = x1;
    boxes[to + 4] = y1;
    boxes[to + 5] = z1;
  }
  return boxes;
}

export function boundsOf(lists: readonly Float64Array[]): Bounds | undefined {
  const min: Vector3 = [Infinity, Infinity, Infinity];
  const max: Vector3 = [-Infinity, -Infinity, -Infinity];
  for (const boxes of lists) {
    for (let axis = 0; axis < 3; axis++) {
      for (let at = axis; at < boxes.length; at += 6) {
        if (boxes[at] < min[axis]) min[axis] = boxes[at];
        if (boxes[at + 3] > max[axis]) max[axis] = boxes[at + 3];
      }
    }
  }
  return min[0] <= max[0] ? { min, max } : undefined;
}

/** A block's cells as they are, to look for points in. It takes over `boxes`, which are in the model's coordinates. */
export function wholeCells({ cells, shapes }: CellBatch, boxes: Float64Array, { centre, unit }: Space): Leaves {
  const scale = 1 / unit;
  for (let axis = 0; axis < 3; axis++) {
    for (let at = axis; at < boxes.length; at += 3) boxes[at] = (boxes[at] - centre[axis]) * scale;
  }
  const { shape, patchIds } = cells;
  return { shape, shapes, centre, scale, patchIds, boxes, tier: 0 };
}

/**
 * Of a piece's length: how far a line of its control points may stray from its chord. A ray comes to few boxes however
 * small they are, and a closest point to more, the smaller they are.
 */
export const MOST_BEND = { forRays: 1 / 16, forPoints: 1 / 8 };
/** Cutting stops at this depth, and before a batch's pieces could have more control points than this. */
const MOST_CUTS = 8;
const MOST_POINTS = 2 ** 19;

/** Whether Newton's iteration and the bounds are likely to settle a query at once. */
function isFlat({ points, directions }: Net, mostBend: number): boolean {
  let [bend, length] = [0, 0];
  for (const { ranks, starts } of directions) {
    for (let line = 1; line < starts.length; line++) {
      const [first, last] = [starts[line - 1], starts[line] - 1];
      const [a, b] = [4 * ranks[first], 4 * ranks[last]];
      for (let i = first + 1; i <= last; i++) {
        const at = 4 * ranks[i];
        let [off, along] = [0, 0];
        for (let axis = 0; axis < 3; axis++) {
          const start = points[a + axis] / points[a + 3];
          const chord = points[b + axis] / points[b + 3] - start;
          off += (points[at + axis] / points[at + 3] - start - (chord * (i - first)) / (last - first)) ** 2;
          along += chord ** 2;
        }
        bend = Math.max(bend, off);
        length = Math.max(length, along);
      }
    }
  }
  return bend <= mostBend ** 2 * length;
}

/** Curves or surfaces, less `origin`, cut into pieces that are nearly flat, so that few queries need cut them again. */
export function flatPieces(
  { cells, shapes }: CellBatch,
  origin: Readonly<Vector3>,
  space: Space,
  mostBend = MOST_BEND.forPoints,
): Leaves {
  const { shape, charts, chartIds } = cells;
  const centre = space.centre.map((x, axis) => x - origin[axis]) as Vector3;
  const cuts = Math.max(0, Math.min(MOST_CUTS, Math.floor(Math.log2(MOST_POINTS / (shapes.count * shape.size)))));
  const room = shapes.count << cuts;
  const [coefficients, affines] = [new Float64Array(3 * shape.size * room), new Float64Array(12 * room)];
  const [weights, patchIds] = [shapes.weights && new Float64Array(shape.size * room), new Uint32Array(room)];
  const nets = Array.from({ length: cuts + 1 }, () => new Net(shape));
  const zero = new Float64Array(3);
  let count = 0;
  const add = (patchId: number, level: number, depth: number): void => {
    const net = nets[level];
    for (; depth < cuts && !isFlat(net, mostBend); depth++) {
      net.halve(net.directions[net.longestCut() >> 1], nets[level + 1]);
      add(patchId, level + 1, depth + 1);
    }
    for (let i = 0, to = count * shape.size; i < shape.size; i++, to++) {
      for (let axis = 0; axis < 3; axis++)
        coefficients[3 * to + axis] = net.points[4 * i + axis] / net.points[4 * i + 3];
      if (weights) weights[to] = net.points[4 * i + 3];
    }
    affines.set(net.affine, 12 * count);
    patchIds[count++] = patchId;
  };
  cells.patchIds.forEach((patchId, cell) => {
    nets[0].load(shapes, cell, centre, 1 / space.unit, zero);
    nets[0].affine.set(charts[chartIds[cell]].affine);
    add(patchId, 0, 0);
  });
  const pieces = wrapPatches(
    layoutOf(shape, 3),
    coefficients.slice(0, 3 * shape.size * count),
    weights?.slice(0, shape.size * count),
  );
  return {
    shape,
    shapes: pieces,
    centre: [0, 0, 0],
    scale: 1,
    patchIds: patchIds.slice(0, count),
    affines: affines.slice(0, 12 * count),
    boxes: boxesOf(pieces),
    tier: 3 - shape.dimension,
  };
}

const hierarchies = new WeakMap<Leaves, Hierarchy>();

export function hierarchyOf(leaves: Leaves): Hierarchy {
  const hierarchy = hierarchies.get(leaves) ?? buildHierarchy(leaves.boxes);
  hierarchies.set(leaves, hierarchy);
  return hierarchy;
}
