import { NumberList } from '../base/number-list.js';
import type { Checkpoint } from '../base/progress.js';
import type { Polytope } from '../math/shapes/simplices.js';
import { BY_ALIASES, BY_NAMES, UNSHARED } from './collapses.js';
import type { Joints } from './joints.js';
import { PairTable } from './pair-table.js';

const LEAVES_AT_ONCE = 2 ** 14;
/** Of the longest edge nearby: no edge of a cell counts as shorter, so that a thin layer is cut across as well as along. */
const THINNEST = 1 / 8;

const compare = (a: number, b: number, c: number, d: number): number =>
  Math.max(a, b) - Math.max(c, d) || Math.min(a, b) - Math.min(c, d);

/**
 * Simplices in the cells' straight coordinates. A vertex belongs to one cell, and its copies in other cells have the
 * same name. Every simplex is halved at its longest edge, with ties broken by the names, so the two sides of a face
 * cut it alike.
 */
export class Complex {
  /** [leaf][corner]: the simplices to contour, positively oriented in space. */
  readonly leaves = new NumberList(Uint32Array);
  /** [vertex][3] */
  readonly places = new NumberList(Float64Array);
  /** [vertex] */
  readonly cells = new NumberList(Uint32Array);
  readonly names = new NumberList(Uint32Array);
  /** [vertex]: its name, unless it is a corner of a cell that has a collapsed edge. */
  private readonly aliases = new NumberList(Uint32Array);
  /** [vertex]: a bit for each facet of its cell that it lies on. */
  readonly facetMasks = new NumberList(Uint32Array);
  /** [name]: its xyz if the cells were straight, and the least length of their edges there. */
  private readonly sketch = new NumberList(Float64Array);
  /** [name]: the last round in which an edge that ends there was halved. */
  private readonly rounds = new NumberList(Uint32Array);
  private readonly polytopes: readonly Polytope[];
  private round = 1;
  private readonly middles = new PairTable();
  private readonly middleNames = new PairTable();

  /** The names of the cells' corners are the numbers of the joints' vertices. */
  constructor(
    readonly dimension: number,
    private readonly joints: Joints,
  ) {
    const { polytopes, vertices, reaches, collapses } = joints;
    this.polytopes = polytopes;
    this.rounds.extend(vertices.count);
    for (let name = 0; name < vertices.count; name++) {
      for (let axis = 0; axis < 3; axis++) this.sketch.push(vertices.positions[3 * name + axis]);
      this.sketch.push(THINNEST * reaches[name]);
    }
    // A collapsed edge is not thin: the cell fans out from it.
    for (const { poles } of collapses.values())
      for (const name of poles) this.sketch.data[4 * name + 3] = reaches[name];
  }

  get nameCount(): number {
    return this.rounds.length;
  }

  /** Adds a cell's corners as the next vertices, and returns the simplices that fill it, by those corners. */
  addCell(cell: number): number[][] {
    const { vertices, collapses } = this.joints;
    const polytope = this.polytopes[cell];
    const aliases = collapses.get(cell)?.aliases;
    const order = polytope.places.map(([x, y, z], corner) => {
      const name = vertices.numbers[vertices.starts[cell] + corner];
      const vertex = this.addVertex(cell, name, polytope.facetMasks[corner], x, y, z);
      if (!aliases) return name;
      this.aliases.data[vertex] = aliases[corner];
      return name + aliases.filter((other) => other < aliases[corner]).length / aliases.length;
    });
    return polytope.simplices(order);
  }

  /** [vertex]: the numbers by which other cells know the ends of this edge, if any cell can have it too. */
  labelsOf(a: number, b: number): Uint32Array | undefined {
    const mask = this.facetMasks.data[a] & this.facetMasks.data[b];
    if (!mask) return undefined;
    const { collapses } = this.joints;
    const sharing = collapses.size > 0 ? (collapses.get(this.cells.data[a])?.sharing[mask] ?? BY_NAMES) : BY_NAMES;
    return sharing === UNSHARED ? undefined : sharing === BY_ALIASES ? this.aliases.data : this.names.data;
  }

  private addVertex(cell: number, name: number, facetMask: number, x: number, y: number, z: number): number {
    this.places.push(x);
    this.places.push(y);
    this.places.push(z);
    this.names.push(name);
    this.aliases.push(name);
    this.facetMasks.push(facetMask);
    this.cells.push(cell);
    return this.cells.length - 1;
  }

  /** Writes the cell's point (u0, .., u3) at the share `t` of the way from vertex `a` to `b`. */
  pointBetween(a: number, b: number, t: number, points: Float64Array, first: number): void {
    const { data } = this.places;
    const x = (1 - t) * data[3 * a] + t * data[3 * b];
    const y = (1 - t) * data[3 * a + 1] + t * data[3 * b + 1];
    const z = (1 - t) * data[3 * a + 2] + t * data[3 * b + 2];
    this.polytopes[this.cells.data[a]].toPoint(x, y, z, points, first);
  }

  /**
   * Halves the simplex that starts at `first`. The half that keeps the edge's corner `to` stays, and that with `from`
   * is written at `other`. Returns 4 from + to.
   */
  halve(simplices: Uint32Array, first: number, other: number): number {
    const edge = this.longestEdge(simplices, first);
    const middle = this.middleOf(simplices[first + (edge >> 2)], simplices[first + (edge & 3)]);
    for (let v = 0; v <= this.dimension; v++) simplices[other + v] = simplices[first + v];
    simplices[first + (edge >> 2)] = simplices[other + (edge & 3)] = middle;
    return edge;
  }

  /** Halves leaves until none has a vertex inside an edge. */
  async conform(checkpoint: () => ReturnType<Checkpoint>): Promise<void> {
    const { leaves } = this;
    const corners = this.dimension + 1;
    for (let before = -1; before < leaves.length;) {
      before = leaves.length;
      this.round++;
      for (let first = 0, visits = 1; first < leaves.length; first += corners, visits++) {
        if (visits % LEAVES_AT_ONCE === 0) await checkpoint();
        for (let since = first < before ? this.round - 1 : 0; this.hangs(first, since); since = 0) {
          const other = leaves.extend(corners);
          this.halve(leaves.data, first, other);
        }
      }
    }
  }

  /** Whether an edge of a leaf has been halved; it looks only at those whose ends were touched in round `since` or later. */
  private hangs(first: number, since: number): boolean {
    const { data: leaves } = this.leaves;
    const { data: names } = this.names;
    const { data: rounds } = this.rounds;
    for (let i = first; i < first + this.dimension; i++) {
      const a = leaves[i];
      if (rounds[names[a]] < since) continue;
      for (let j = i + 1; j <= first + this.dimension; j++) {
        const b = leaves[j];
        if (rounds[names[b]] < since) continue;
        const labels = this.labelsOf(a, b);
        const middle = labels
          ? this.middleNames.get(Math.min(labels[a], labels[b]), Math.max(labels[a], labels[b]))
          : this.middles.get(Math.min(a, b), Math.max(a, b));
        if (middle >= 0) return true;
      }
    }
    return false;
  }

  private longestEdge(simplices: Uint32Array, first: number): number {
    const { data: places } = this.places;
    const { data: names } = this.names;
    const { data: sketch } = this.sketch;
    const polytope = this.polytopes[this.cells.data[simplices[first]]];
    let edge = 0;
    let longest = -1;
    for (let from = 0; from < this.dimension; from++) {
      const a = simplices[first + from];
      for (let to = from + 1; to <= this.dimension; to++) {
        const b = simplices[first + to];
        const p = 4 * names[a];
        const q = 4 * names[b];
        const x = sketch[p] - sketch[q];
        const y = sketch[p + 1] - sketch[q + 1];
        const z = sketch[p + 2] - sketch[q + 2];
        const least = (sketch[p + 3] + sketch[q + 3]) / 2;
        const own = polytope.squaredLength(
          places[3 * a] - places[3 * b],
          places[3 * a + 1] - places[3 * b + 1],
          places[3 * a + 2] - places[3 * b + 2],
        );
        const length = x * x + y * y + z * z + least * least * own;
        if (length < longest) continue;
        if (length === longest && !this.precedes(a, b, simplices[first + (edge >> 2)], simplices[first + (edge & 3)]))
          continue;
        edge = 4 * from + to;
        longest = length;
      }
    }
    return edge;
  }

  /** Orders the edges ab and cd alike in every cell that has both. */
  private precedes(a: number, b: number, c: number, d: number): boolean {
    const own = this.labelsOf(a, b) ?? this.names.data;
    const other = this.labelsOf(c, d) ?? this.names.data;
    return (compare(own[a], own[b], other[c], other[d]) || compare(a, b, c, d)) < 0;
  }

  private middleOf(a: number, b: number): number {
    const middle = this.middles.claim(Math.min(a, b), Math.max(a, b), this.cells.length);
    if (middle < this.cells.length) return middle;
    const { rounds, sketch } = this;
    const { data: places } = this.places;
    const from = this.names.data[a];
    const to = this.names.data[b];
    const mask = this.facetMasks.data[a] & this.facetMasks.data[b];
    const labels = this.labelsOf(a, b);
    const name = labels
      ? this.middleNames.claim(Math.min(labels[a], labels[b]), Math.max(labels[a], labels[b]), rounds.length)
      : rounds.length;
    if (name === rounds.length) {
      rounds.push(0);
      for (let i = 0; i < 4; i++) sketch.push((sketch.data[4 * from + i] + sketch.data[4 * to + i]) / 2);
    }
    rounds.data[from] = rounds.data[to] = this.round;
    const x = (places[3 * a] + places[3 * b]) / 2;
    const y = (places[3 * a + 1] + places[3 * b + 1]) / 2;
    const z = (places[3 * a + 2] + places[3 * b + 2]) / 2;
    return this.addVertex(this.cells.data[a], name, mask, x, y, z);
  }
}
