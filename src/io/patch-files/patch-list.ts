import type { Mesh } from '../cells/assemble.js';
import type { Basis } from '../cells/basis.js';
import { CellTable } from '../cells/cell-table.js';
import { NumberList } from '../../base/number-list.js';
import type { Scanner } from '../scanner.js';

/** The patches of a file, numbered from 0 as they are read. */
export class PatchList {
  readonly points = new NumberList(Float64Array);
  readonly cells = new CellTable();
  count = 0;
  private readonly weights = new NumberList(Float64Array);

  constructor(readonly scanner: Scanner) {}

  /** Reads xyz, or with `rational` (wx, wy, wz, w). Returns the number of the first point. */
  readPoints(count: number, rational = false): number {
    const { scanner, points, weights } = this;
    scanner.checkRoom(count, 6, 'points');
    for (let i = 0; i < count; i++) {
      for (let axis = 0; axis < 3; axis++) points.push(scanner.finite('a coordinate'));
      const weight = rational ? scanner.finite('a weight') : 1;
      if (weight <= 0) throw scanner.error(`expected a positive weight, got ${weight}`, 'unsupported');
      for (let at = points.length - 3; at < points.length; at++) points.data[at] /= weight;
      weights.push(weight);
    }
    return weights.length - count;
  }

  /** Adds one patch, which may be several cells of the basis. */
  add(basis: Basis, nodes: readonly number[]): void {
    const set = this.cells.setFor(basis, true);
    for (const node of nodes) set.nodes.push(node);
    for (let i = 0; i < nodes.length; i += basis.nodeCount) set.rows.push(this.count);
    this.count++;
  }

  /** Reads the control points of one patch, and adds it. */
  read(basis: Basis, rational = false): void {
    const first = this.readPoints(basis.nodeCount, rational);
    const nodes = Array.from({ length: basis.nodeCount }, (_, i) => first + i);
    this.add(basis, nodes);
  }

  toMesh(): Mesh {
    return { points: this.points.view(), weights: this.weights.view(), cells: this.cells, fields: [] };
  }
}
