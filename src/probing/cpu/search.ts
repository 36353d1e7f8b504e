import type { Shape } from '../../math/shapes/shape.js';
import type { Hierarchy } from '../hierarchy.js';
import { hierarchyOf, type Leaves } from '../leaves.js';
import { applyAffine, Net } from '../nets.js';
import { middleOf } from '../tables.js';
import { Jet } from './jet.js';
import { NodeQueue } from './queue.js';

/** One query in the space's units, and the best answer so far. */
export class Query {
  readonly point = new Float64Array(3);
  /** Of unit length. */
  readonly direction = new Float64Array(3);
  /** The answer's, or with none yet the most that it may be. */
  distance = 0.5;
  /** The number of sides of its piece that hold a nearest point back. */
  holds = 0;
  /** The search that found it, and u1..u3 in one of its leaves. */
  owner: Search | undefined = undefined;
  leaf = 0;
  readonly u = new Float64Array(3);
}

/** What `examine` returns for a piece that need not be cut. */
export const SETTLED = -1;

/** Enough to bring a tetrahedron down to rounding. */
const MOST_DEPTH = 160;

/**
 * The walk through a hierarchy, nearest box first, and the subdivision of each leaf that may hold a better answer. A
 * subclass says what is looked for. The twin of shaders/probing/search.wgsl.
 */
export abstract class Search {
  readonly shape: Shape;
  protected readonly hierarchy: Hierarchy;
  protected readonly jet: Jet;
  /** u1..u3 in the piece at hand. */
  protected readonly u = new Float64Array(3);
  /** What `measure` found, for two siblings: the least distance that an answer in each can have. */
  protected readonly gaps = new Float64Array(2);
  protected leaf = 0;
  private readonly middle: Float64Array;
  /** One for each depth. */
  private readonly nets: Net[];
  private readonly waiting: NodeQueue;

  constructor(
    readonly leaves: Leaves,
    protected readonly query: Query,
  ) {
    this.shape = leaves.shape;
    this.jet = new Jet(this.shape, leaves.shapes.weights !== undefined);
    this.middle = middleOf(this.shape);
    this.hierarchy = hierarchyOf(leaves);
    this.waiting = new NodeQueue(leaves.patchIds.length);
    this.nets = [new Net(this.shape)];
  }

  /** Improves the query's answer if these leaves can. */
  run(): void {
    const { query, gaps, waiting } = this;
    const { boxes, order } = this.hierarchy;
    if (order.length === 0 || !this.begin()) return;
    waiting.size = 0;
    this.measure(boxes, 1);
    for (let node = gaps[1] < query.distance ? 1 : 0; node > 0;) {
      if (node >= order.length) {
        this.subdivide(this.load(order[node - order.length]), 0);
      } else {
        this.measure(boxes, 2 * node);
        this.measure(boxes, 2 * node + 1);
        const nearer = gaps[1] < gaps[0] ? 1 : 0;
        if (gaps[1 - nearer] < query.distance) waiting.push(2 * node + 1 - nearer, gaps, 1 - nearer);
        node = 2 * node + nearer;
        if (gaps[nearer] < query.distance) {
          if (waiting.size === 0 || gaps[nearer] <= waiting.gaps[1]) continue;
          waiting.push(node, gaps, nearer);
        }
      }
      node = waiting.size > 0 && waiting.gaps[1] < query.distance ? waiting.pop() : 0;
    }
  }

  /** The position and tangents at u1..u3 of a leaf, with the position taken from the query's point. */
  frameAt(leaf: number, u: Float64Array): Float64Array {
    this.jet.moveTo(this.loadPlain(leaf).points, u);
    return this.jet.project();
  }

  /** Gets ready for the query, or returns false if there is nothing to do. */
  protected abstract begin(): boolean;

  /** Sets `gaps[node & 1]`, less any tolerance; Infinity if it can hold no answer. */
  protected abstract measure(boxes: Float64Array, node: number): void;

  /** Records any better answer that it finds in a piece. Returns SETTLED, or a cut as `Net.longestCut` does. */
  protected abstract examine(net: Net): number;

  /** A leaf's net in the coordinates that `examine` wants. */
  protected load(leaf: number): Net {
    return this.loadPlain(leaf);
  }

  protected startAtMiddle(): void {
    for (let v = 0; v < 3; v++) this.u[v] = this.middle[v];
  }

  /** Makes `u` in this piece the answer. The caller sets its distance. */
  protected record(net: Net): void {
    const { query } = this;
    query.owner = this;
    query.leaf = this.leaf;
    applyAffine(net.affine, 0, this.u, query.u);
  }

  private loadPlain(leaf: number): Net {
    const { shapes, centre, scale } = this.leaves;
    const net = this.nets[0];
    this.leaf = leaf;
    net.load(shapes, leaf, centre, scale, this.query.point);
    return net;
  }

  private subdivide(net: Net, depth: number): void {
    const cut = this.examine(net);
    if (cut === SETTLED || depth === MOST_DEPTH) return;
    const near = (this.nets[depth + 1] ??= new Net(this.shape));
    net.halve(net.directions[cut >> 1], near);
    this.subdivide(cut & 1 ? net : near, depth + 1);
    this.subdivide(cut & 1 ? near : net, depth + 1);
  }
}
