import { NumberList } from '../base/number-list.js';
import { Flag, sideCount, type Topology } from './topology.js';

/** Where the vertices on cells' sides are, and which cell computes those that several share: the first that has any. */
export class Seams {
  private readonly edgeOwners: Int32Array;
  private readonly cornerOwners: Int32Array;

  /** `rates` are by side, and 0 in a cell without vertices; `firstVertices` are by cell. */
  constructor(
    private readonly topology: Topology,
    private readonly rates: ArrayLike<number>,
    private readonly firstVertices: Uint32Array,
  ) {
    const { edges, corners, vertexCount } = topology;
    this.edgeOwners = new Int32Array(edges.length).fill(-1);
    this.cornerOwners = new Int32Array(vertexCount).fill(-1);
    this.forEachSide((side) => {
      if (this.edgeOwners[edges[side]] < 0) this.edgeOwners[edges[side]] = side;
      if (this.cornerOwners[corners[side]] < 0) this.cornerOwners[corners[side]] = side;
    });
  }

  /** Gives every shared vertex the bits of its owner's position. */
  stitch(positions: Float32Array): void {
    const { edges, corners, reversed, flags } = this.topology;
    const copy = (to: number, from: number): void => {
      for (let axis = 0; axis < 3; axis++) positions[3 * to + axis] = positions[3 * from + axis];
    };
    this.forEachSide((side) => {
      const first = this.startOf(side);
      const corner = this.startOf(this.cornerOwners[corners[side]]);
      copy(first, corner);
      const owner = this.edgeOwners[edges[side]];
      const collapsed = flags[side >> 2] & (Flag.COLLAPSED << (side & 3));
      if (owner === side && !collapsed) return;
      const rate = this.rates[side];
      const ownersFirst = this.startOf(owner);
      const against = reversed[side] !== reversed[owner];
      for (let step = 1; step < rate; step++) {
        copy(first + step, collapsed ? corner : ownersFirst + (against ? rate - step : step));
      }
    });
  }

  /** The model's curves, and the edges of its elements, as pairs of vertices. */
  polylines(): { lines: Uint32Array; edges: Uint32Array } {
    const { flags, reversed, edges: edgeOf } = this.topology;
    const [lines, edges] = [new NumberList(Uint32Array), new NumberList(Uint32Array)];
    const trace = (list: NumberList<Uint32Array>, side: number, against: boolean): void => {
      const rate = this.rates[side];
      const first = this.startOf(side);
      const closes = (side & 3) > 0 && (side & 3) === sideCount(flags[side >> 2]) - 1;
      const last = closes ? this.firstVertices[side >> 2] : first + rate;
      for (let end = 0; end < 2 * rate; end++) {
        const step = against ? rate - ((end + 1) >> 1) : (end + 1) >> 1;
        list.push(step === rate ? last : first + step);
      }
    };
    flags.forEach((own, cell) => {
      const owner = own & Flag.ATTACHED ? this.edgeOwners[edgeOf[4 * cell]] : 4 * cell;
      if (own & Flag.CURVE && owner >= 0) trace(lines, owner, reversed[owner] !== reversed[4 * cell]);
    });
    this.forEachSide((side) => {
      const hidden = flags[side >> 2] & (Flag.CURVE | ((Flag.COLLAPSED | Flag.HIDDEN) << (side & 3)));
      if (!hidden && this.edgeOwners[edgeOf[side]] === side) trace(edges, side, false);
    });
    return { lines: lines.view().slice(), edges: edges.view().slice() };
  }

  private startOf(side: number): number {
    let vertex = this.firstVertices[side >> 2];
    for (let before = side & ~3; before < side; before++) vertex += this.rates[before];
    return vertex;
  }

  /** A curve's second side is its end point alone. */
  private forEachSide(visit: (side: number) => void): void {
    const { flags } = this.topology;
    for (let cell = 0; cell < flags.length; cell++) {
      const count = this.rates[4 * cell] > 0 ? Math.max(2, sideCount(flags[cell])) : 0;
      for (let side = 4 * cell; side < 4 * cell + count; side++) visit(side);
    }
  }
}
