import { NumberList } from '../base/number-list.js';
import { countsOf, sideStart } from './pattern.js';
import { ratesAt } from './rates.js';
import { Flag, type Topology } from './topology.js';

/** Where the vertices on cells' sides are, and which cell computes those that several share: the first that has any. */
export class Seams {
  /** [cell], and the total last. */
  readonly firstVertices: Uint32Array;
  private readonly edgeOwners: Int32Array;
  private readonly cornerOwners: Int32Array;

  constructor(
    private readonly topology: Topology,
    private readonly rates: ArrayLike<number>,
  ) {
    const { flags, sides, vertexCount } = topology;
    this.firstVertices = new Uint32Array(flags.length + 1);
    this.edgeOwners = new Int32Array(sides.edges.length).fill(-1);
    this.cornerOwners = new Int32Array(vertexCount).fill(-1);
    flags.forEach((own, cell) => {
      const count = rates[4 * cell] > 0 ? countsOf(ratesAt(rates, cell), Boolean(own & Flag.CURVE)).vertices : 0;
      this.firstVertices[cell + 1] = this.firstVertices[cell] + count;
    });
    this.forEachSide((side) => {
      if (this.edgeOwners[sides.edges[side]] < 0) this.edgeOwners[sides.edges[side]] = side;
      if (this.cornerOwners[sides.starts[side]] < 0) this.cornerOwners[sides.starts[side]] = side;
    });
  }

  /** Gives every shared vertex the bits of its owner's position. */
  stitch(positions: Float32Array): void {
    const { sides, flags } = this.topology;
    const copy = (to: number, from: number): void => {
      for (let axis = 0; axis < 3; axis++) positions[3 * to + axis] = positions[3 * from + axis];
    };
    this.forEachSide((side, rate) => {
      const first = this.vertexOn(side, 0);
      const corner = this.vertexOn(this.cornerOwners[sides.starts[side]], 0);
      copy(first, corner);
      const owner = this.edgeOwners[sides.edges[side]];
      const isCurveEnd = side % 3 > 0 && flags[Math.floor(side / 3)] & Flag.CURVE;
      if (isCurveEnd || (owner === side && !sides.collapsed[side])) return;
      const [ownersFirst, against] = [this.vertexOn(owner, 0), sides.reversed[side] !== sides.reversed[owner]];
      for (let step = 1; step < rate; step++) {
        copy(first + step, sides.collapsed[side] ? corner : ownersFirst + (against ? rate - step : step));
      }
    });
  }

  /** The model's curves, and the edges of its elements, as pairs of vertices. */
  polylines(): { lines: Uint32Array; edges: Uint32Array } {
    const { flags, sides } = this.topology;
    const [lines, edges] = [new NumberList(Uint32Array), new NumberList(Uint32Array)];
    const trace = (list: NumberList<Uint32Array>, side: number, against: boolean): void => {
      const rate = this.rateOf(side);
      for (let end = 0; end < 2 * rate; end++)
        list.push(this.vertexOn(side, against ? rate - ((end + 1) >> 1) : (end + 1) >> 1));
    };
    flags.forEach((own, cell) => {
      const owner = own & Flag.ATTACHED ? this.edgeOwners[sides.edges[3 * cell]] : 3 * cell;
      if (own & Flag.CURVE && owner >= 0) trace(lines, owner, sides.reversed[owner] !== sides.reversed[3 * cell]);
    });
    this.forEachSide((side) => {
      const hidden = flags[Math.floor(side / 3)] & (Flag.CURVE | ((Flag.COLLAPSED | Flag.DIAGONAL) << (side % 3)));
      if (!hidden && this.edgeOwners[sides.edges[side]] === side) trace(edges, side, false);
    });
    return { lines: lines.view().slice(), edges: edges.view().slice() };
  }

  private rateOf(side: number): number {
    return this.rates[side + Math.floor(side / 3)];
  }

  private vertexOn(side: number, step: number): number {
    const cell = Math.floor(side / 3);
    const closes = side % 3 === 2 && step === this.rateOf(side);
    return this.firstVertices[cell] + (closes ? 0 : sideStart(this.rates, side % 3, 4 * cell) + step);
  }

  /** A curve's second side is its end point alone, and it has no third. */
  private forEachSide(visit: (side: number, rate: number) => void): void {
    const { flags } = this.topology;
    for (let side = 0; side < 3 * flags.length; side++) {
      const rate = this.rateOf(side);
      if (rate > 0 && !(side % 3 === 2 && flags[(side - 2) / 3] & Flag.CURVE)) visit(side, rate);
    }
  }
}
