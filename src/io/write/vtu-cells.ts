import { NumberList } from '../../base/number-list.js';
import type { Patches } from '../../math/patches.js';
import { shapeOf } from '../../math/shapes/shape.js';
import type { Block } from '../../model/model.js';
import { nodeRanks } from '../node-order.js';
import { bezierCell } from '../vtk/cell-types.js';
import { findHinges } from '../vtk/hinges.js';
import { BREATH, type Parts } from './bytes.js';
import { onCommonBasis } from './common-basis.js';
import { DistinctRows } from './distinct-rows.js';

/** The columns of a point, which its fields follow. VERTEX counts the model's vertices from 1, and is 0 off corners. */
export const [POSITION, WEIGHT, VERTEX, FIELDS] = [0, 3, 4, 5];

/** VTK's Bézier cells. They share a point wherever it has the same numbers, and is not of two different vertices. */
export class BezierCells {
  readonly points: DistinctRows;
  readonly connectivity = new NumberList(Uint32Array);
  readonly offsets = new NumberList(Uint32Array);
  readonly types = new NumberList(Uint32Array);
  /** [cell][parameter] */
  readonly degrees = new NumberList(Uint32Array);
  /** Whether solids meet at a vertex with different values, and so at different points. */
  private splitsVertices = false;
  /** By run of solids: where it lies in `connectivity`. */
  private readonly solids: { first: number; end: number; width: number; corners: number[] }[] = [];
  private readonly vertices = new DistinctRows(3);
  /** By vertex: its point in a solid, plus 1. */
  private readonly pointOfVertex = new NumberList(Uint32Array);

  /** `widths` are the components of each field. */
  constructor(private readonly widths: readonly number[]) {
    this.points = new DistinctRows(widths.reduce((sum, width) => sum + width, FIELDS));
  }

  /** A field that the block lacks is NaN. */
  *add(block: Block, fields: readonly (Patches | undefined)[]): Parts {
    let first = 0;
    for (const [geometry, ...raised] of onCommonBasis([block.geometry, ...fields.filter((field) => !!field)])) {
      const own = fields.map((field) => field && raised.shift());
      this.addRun(block, first, geometry, own);
      first += geometry.count;
      yield BREATH;
    }
  }

  /** Whether the points alone would be read back as a slit, where the model's solids join. */
  needsVertexIds(): boolean {
    if (this.splitsVertices) return true;
    const solids = this.solids.map((run) => ({ ...run, nodes: this.connectivity.data.subarray(run.first, run.end) }));
    return findHinges(this.points.columns(POSITION, 3), solids, [this.points.count]).length > 0;
  }

  private addRun(block: Block, first: number, geometry: Patches, fields: readonly (Patches | undefined)[]): void {
    const { cell: shape, type } = bezierCell(shapeOf(geometry));
    const ranks = nodeRanks('vtk', shape);
    const corners = Array.from(ranks, (rank) => shape.cornerRanks.indexOf(rank));
    const degrees = [1, 2, 3].map((axis) => shape.factors.findLast((factor) => factor.axis <= axis)?.degree ?? 0);
    if (shape.dimension === 3) {
      const [{ length }, width] = [this.connectivity, ranks.length];
      const nodes = corners.flatMap((corner, node) => (corner < 0 ? [] : node));
      this.solids.push({ first: length, end: length + geometry.count * width, width, corners: nodes });
    }
    for (let cell = 0; cell < geometry.count; cell++) {
      for (let node = 0; node < ranks.length; node++) {
        const vertex = corners[node] < 0 ? 0 : this.vertexAt(block, first + cell, corners[node]);
        const point = this.pointAt(geometry, fields, cell * shape.size + ranks[node], vertex);
        this.connectivity.push(point);
        if (vertex > 0 && shape.dimension === 3 && (this.pointOfVertex.data[vertex - 1] ||= point + 1) !== point + 1) {
          this.splitsVertices = true;
        }
      }
      this.offsets.push(this.connectivity.length);
      this.types.push(type);
      for (const degree of degrees) this.degrees.push(degree);
    }
  }

  /** A vertex goes by its id, or else by its place. */
  private vertexAt({ geometry, vertexIds }: Block, cell: number, corner: number): number {
    const { size, cornerRanks } = shapeOf(geometry);
    const { row } = this.vertices;
    if (vertexIds) row.fill(Infinity)[0] = vertexIds[cell * cornerRanks.length + corner];
    else for (let i = 0; i < 3; i++) row[i] = geometry.coefficients[3 * (cell * size + cornerRanks[corner]) + i] + 0;
    const vertex = this.vertices.add();
    if (vertex === this.pointOfVertex.length) this.pointOfVertex.push(0);
    return vertex + 1;
  }

  private pointAt(geometry: Patches, fields: readonly (Patches | undefined)[], at: number, vertex: number): number {
    const { row } = this.points;
    for (let axis = 0; axis < 3; axis++) row[POSITION + axis] = geometry.coefficients[3 * at + axis];
    row[WEIGHT] = geometry.weights?.[at] ?? 1;
    row[VERTEX] = vertex;
    for (let i = 0, column = FIELDS; i < fields.length; i++) {
      const width = this.widths[i];
      for (let c = 0; c < width; c++) row[column++] = fields[i]?.coefficients[at * width + c] ?? NaN;
    }
    return this.points.add();
  }
}
