import { CellTable } from '../cells/cell-table.js';
import type { Basis } from '../cells/basis.js';
import { fileError } from '../file-error.js';
import { PARSED, type Reading } from '../reading.js';
import { BEZIER_HEXAHEDRON, cellKind, needsDegrees, skippedSolid } from './cell-types.js';
import type { CellKind, Refusal, SkippedKind } from './cell-types.js';
import { countPoints, type CellList, type DataArray, type Piece } from './piece.js';
import { asPyramid } from './pyramids.js';

const CELLS_BETWEEN_PAUSES = 1 << 13;

/** What a piece's cell data says about the cells themselves. */
export interface CellMarks {
  degrees?: DataArray;
  /** Whether a cell is no part of the model. */
  isGhost?: (cell: number) => boolean;
}

/** Sorts the cells of one piece after another into a table. Rows and points are numbered through all the pieces. */
export class CellSorter {
  readonly table = new CellTable();
  private row = 0;
  private firstPoint = 0;

  constructor(private readonly reading: Reading) {}

  async addPiece(piece: Piece, { degrees, isGhost }: CellMarks): Promise<void> {
    const { simplicesOnly, checkpoint } = this.reading;
    const { name, convention, points } = piece;
    const firstRow = this.row;
    const refuse: Refusal = (problem, code = 'invalid-file') =>
      fileError(code, name, problem, `cell ${this.row - firstRow}`);
    const kinds = new Map<number | string, CellKind | SkippedKind>();
    const kindOf = (type: number, size: number): CellKind | SkippedKind => {
      const own = degrees && needsDegrees(type) ? entryOf(degrees, this.row - firstRow) : undefined;
      const key = own || type !== (type & 255) ? `${type} ${size} ${own}` : size * 256 + type;
      let kind = kinds.get(key);
      if (kind) return kind;
      kind = (simplicesOnly && skippedSolid(type)) || cellKind({ type, size, degrees: own, convention }, refuse);
      kinds.set(key, kind);
      return kind;
    };
    for (const list of piece.cells) {
      for (let cell = 0; cell < list.ends.length; cell++, this.row++) {
        if (this.row % CELLS_BETWEEN_PAUSES === 0) await checkpoint?.(PARSED);
        const nodes = nodesOf(list, cell, countPoints(piece), refuse);
        if (isGhost?.(this.row - firstRow)) continue;
        const type = typeof list.types === 'number' ? list.types : list.types[cell];
        let kind = kindOf(type, nodes.length);
        if ('noun' in kind) {
          this.table.skip(kind.noun, `VTK type ${type}`, kind.openable);
          continue;
        }
        if (type === BEZIER_HEXAHEDRON && hasApex(kind.basis, nodes, points)) {
          kind = { ...kind, basis: asPyramid(kind.basis) };
        }
        this.addCell(kind, nodes, points, cell === 0 ? likelyRepeats(list) : 1);
      }
    }
    this.firstPoint += countPoints(piece);
  }

  private addCell({ basis, rational, split }: CellKind, nodes: Nodes, points: Float64Array, expected: number): void {
    const set = this.table.setFor(basis, rational);
    set.reserve(expected);
    const positions = split?.(points, nodes);
    const length = (positions ?? nodes).length;
    const first = set.nodes.extend(length);
    const { data } = set.nodes;
    for (let i = 0; i < length; i++) data[first + i] = this.firstPoint + nodes[positions ? positions[i] : i];
    for (let i = 0; i < length; i += basis.nodeCount) set.rows.push(this.row);
  }
}

type Nodes = CellList['connectivity'];

function nodesOf({ ends, connectivity }: CellList, cell: number, pointCount: number, refuse: Refusal): Nodes {
  const start = cell > 0 ? ends[cell - 1] : 0;
  const end = ends[cell];
  if (!(Number.isInteger(end) && end >= start && end <= connectivity.length)) {
    throw refuse(`expected an offset from ${start} to ${connectivity.length}, got ${end}`);
  }
  for (let i = start; i < end; i++) {
    const point = connectivity[i];
    if (!(point >>> 0 === point && point < pointCount))
      throw refuse(`expected a point below ${pointCount}, got ${point}`);
  }
  return connectivity.subarray(start, end);
}

/** Whether all the control points on top of a hexahedron lie at one place. */
function hasApex({ shape, order }: Basis, nodes: Nodes, points: Float64Array): boolean {
  const height = shape.degrees[2];
  const apex = 3 * nodes[order[height]];
  for (let slot = height; slot < order.length; slot += height + 1) {
    const at = 3 * nodes[order[slot]];
    for (let axis = 0; axis < 3; axis++) if (points[at + axis] !== points[apex + axis]) return false;
  }
  return true;
}

/** How many cells to make room for at the first: all, if their sizes suggest that they are of one kind. */
function likelyRepeats({ ends, connectivity }: CellList): number {
  return ends[0] * ends.length === connectivity.length ? ends.length : 1;
}

function entryOf({ values, components }: DataArray, entry: number): Float64Array {
  return values.subarray(entry * components, (entry + 1) * components);
}
