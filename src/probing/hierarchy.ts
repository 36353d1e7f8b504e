/**
 * A complete binary tree of boxes. Node 1 is the root, and the children of node i are 2i and 2i + 1, so a walk needs no
 * links and next to no stack. Of n items, item `order[i]` is the leaf n + i.
 */
export interface Hierarchy {
  /** [node][min xyz, max xyz]. */
  boxes: Float64Array;
  order: Uint32Array;
}

/** Rearranges `order` and its `keys` from `first` to `last`, so that `middle` has what sorting would put there. */
function select(order: Uint32Array, keys: Float64Array, first: number, last: number, middle: number): void {
  while (first < last) {
    const pivot = keys[middle];
    let i = first;
    let j = last;
    while (i <= j) {
      while (keys[i] < pivot) i++;
      while (keys[j] > pivot) j--;
      if (i > j) break;
      const item = order[i];
      const key = keys[i];
      order[i] = order[j];
      keys[i++] = keys[j];
      order[j] = item;
      keys[j--] = key;
    }
    if (j < middle) first = i;
    if (middle < i) last = j;
  }
}

/** So many items tell along which axis a group is widest. */
const SAMPLE = 8;

function widestAxis(centres: Float64Array, items: Uint32Array, first: number, end: number): number {
  const step = Math.ceil((end - first) / SAMPLE);
  let widest = 0;
  for (let axis = 0, most = -1; axis < 3; axis++) {
    let low = Infinity;
    let high = -Infinity;
    for (let i = first; i < end; i += step) {
      const centre = centres[3 * items[i] + axis];
      if (centre < low) low = centre;
      if (centre > high) high = centre;
    }
    if (high - low <= most) continue;
    widest = axis;
    most = high - low;
  }
  return widest;
}

/** Halves `items`, which it rearranges, again and again across their widest spread. `own` has each item's box. */
export function buildHierarchy(own: Float64Array, items = new Uint32Array(own.length / 6).map((_, i) => i)): Hierarchy {
  const count = items.length;
  const centres = new Float64Array(own.length / 2);
  for (const item of items) {
    for (let axis = 0; axis < 3; axis++) centres[3 * item + axis] = own[6 * item + axis] + own[6 * item + axis + 3];
  }
  const [boxes, order, keys] = [new Float64Array(12 * count), new Uint32Array(count), new Float64Array(count)];
  const build = (node: number, first: number, end: number): void => {
    if (node >= count) {
      order[node - count] = items[first];
      for (let i = 0; i < 6; i++) boxes[6 * node + i] = own[6 * items[first] + i];
      return;
    }
    const full = 1 << (31 - Math.clz32(end - first));
    const middle = first + Math.min(full, end - first - (full >> 1));
    if (end - first > 2) {
      const axis = widestAxis(centres, items, first, end);
      for (let i = first; i < end; i++) keys[i] = centres[3 * items[i] + axis];
      select(items, keys, first, end - 1, middle);
    }
    build(2 * node, first, middle);
    build(2 * node + 1, middle, end);
    for (let at = 6 * node, child = 12 * node; at < 6 * node + 3; at++, child++) {
      boxes[at] = Math.min(boxes[child], boxes[child + 6]);
      boxes[at + 3] = Math.max(boxes[child + 3], boxes[child + 9]);
    }
  };
  if (count > 0) build(1, 0, count);
  return { boxes, order };
}
