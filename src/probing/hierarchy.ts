import type { Boxes } from '../math/algebra/boxes.js';

/** A tree of boxes in depth-first order, so that a search needs no stack: it steps to the next node, or skips. */
export interface Hierarchy {
  /** [node][min xyz, max xyz]. */
  boxes: Float64Array;
  /** [node]: the first node that is not below it. */
  skips: Uint32Array;
  /** [node]: a leaf's cell, or -1. */
  cells: Int32Array;
}

/** Rearranges `order` from `first` to `last` so that `middle` has the item that sorting would put there. */
function select(
  order: Uint32Array,
  keys: Float64Array,
  axis: number,
  first: number,
  last: number,
  middle: number,
): void {
  while (first < last) {
    const pivot = keys[3 * order[middle] + axis];
    let [i, j] = [first, last];
    while (i <= j) {
      while (keys[3 * order[i] + axis] < pivot) i++;
      while (keys[3 * order[j] + axis] > pivot) j--;
      if (i > j) break;
      const item = order[i];
      order[i++] = order[j];
      order[j--] = item;
    }
    if (j < middle) first = i;
    if (middle < i) last = j;
  }
}

function widestAxis(order: Uint32Array, centres: Float64Array, first: number, end: number): number {
  let [widest, most] = [0, -1];
  for (let axis = 0; axis < 3; axis++) {
    let [low, high] = [Infinity, -Infinity];
    for (let i = first; i < end; i++) {
      low = Math.min(low, centres[3 * order[i] + axis]);
      high = Math.max(high, centres[3 * order[i] + axis]);
    }
    if (high - low > most) [widest, most] = [axis, high - low];
  }
  return widest;
}

/** Halves the cells in `order` again and again, across the widest spread of their centres. */
export function buildHierarchy({ min, max }: Boxes, order: Uint32Array): Hierarchy {
  const count = Math.max(0, 2 * order.length - 1);
  const [boxes, skips, cells] = [new Float64Array(6 * count), new Uint32Array(count), new Int32Array(count)];
  const centres = min.map((low, i) => low + max[i]);
  const build = (node: number, first: number, end: number): void => {
    skips[node] = node + 2 * (end - first) - 1;
    cells[node] = end - first === 1 ? order[first] : -1;
    const middle = (first + end) >>> 1;
    const [left, right] = [node + 1, node + 2 * (middle - first)];
    if (cells[node] < 0) {
      select(order, centres, widestAxis(order, centres, first, end), first, end - 1, middle);
      build(left, first, middle);
      build(right, middle, end);
    }
    for (let axis = 0, at = 3 * cells[node]; axis < 3; axis++) {
      boxes[6 * node + axis] = at >= 0 ? min[at + axis] : Math.min(boxes[6 * left + axis], boxes[6 * right + axis]);
      boxes[6 * node + 3 + axis] =
        at >= 0 ? max[at + axis] : Math.max(boxes[6 * left + 3 + axis], boxes[6 * right + 3 + axis]);
    }
  };
  if (count > 0) build(0, 0, order.length);
  return { boxes, skips, cells };
}
