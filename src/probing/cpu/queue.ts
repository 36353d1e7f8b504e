/** Nodes that wait, the one with the least gap first: a binary heap from position 1. */
export class NodeQueue {
  size = 0;
  readonly gaps: Float64Array;
  private readonly nodes: Int32Array;

  constructor(capacity: number) {
    this.gaps = new Float64Array(capacity + 1);
    this.nodes = new Int32Array(capacity + 1);
  }

  /** The gap comes in an array, since passing a number to a call that is not inlined would allocate. */
  push(node: number, from: Float64Array, side: number): void {
    const { gaps, nodes } = this;
    const gap = from[side];
    let at = ++this.size;
    for (; at > 1 && gaps[at >> 1] >= gap; at >>= 1) {
      gaps[at] = gaps[at >> 1];
      nodes[at] = nodes[at >> 1];
    }
    gaps[at] = gap;
    nodes[at] = node;
  }

  pop(): number {
    const { gaps, nodes } = this;
    const first = nodes[1];
    const last = this.size--;
    let at = 1;
    for (let child = 2; child < last; at = child, child *= 2) {
      if (child + 1 < last && gaps[child + 1] < gaps[child]) child++;
      if (gaps[child] >= gaps[last]) break;
      gaps[at] = gaps[child];
      nodes[at] = nodes[child];
    }
    gaps[at] = gaps[last];
    nodes[at] = nodes[last];
    return first;
  }
}
