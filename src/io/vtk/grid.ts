import type { Block } from '../../model/model.js';
import { assembleBlocks } from '../cells/assemble.js';
import { CellTable } from '../cells/cell-table.js';
import { cellField, pointField } from '../cells/fields.js';
import { fileError, invalidFile, quote } from '../file-error.js';
import type { Reading } from '../reading.js';
import { cellKind, needsDegrees, type CellKind, type Refusal, type SkippedKind } from './cell-types.js';
import { countCells, countPoints, joinArrays, joinParts, type CellList, type DataArray, type Piece } from './piece.js';

/** Sorts the cells of one piece after another into a table. */
class CellSorter {
  readonly table = new CellTable();
  private readonly kinds = new Map<number | string, CellKind | SkippedKind>();
  private row = 0;
  private firstPoint = 0;
  private readonly refuse: Refusal;

  constructor(name: string) {
    this.refuse = (problem, code = 'invalid-file') => fileError(code, name, problem, `cell ${this.row}`);
  }

  addPiece(piece: Piece, degrees: DataArray | undefined): void {
    const firstRow = this.row;
    for (const list of piece.cells) {
      for (let cell = 0; cell < list.ends.length; cell++, this.row++) {
        const type = typeof list.types === 'number' ? list.types : list.types[cell];
        const nodes = this.nodesOf(list, cell, countPoints(piece));
        const own = degrees && needsDegrees(type) ? entryOf(degrees, this.row - firstRow) : undefined;
        const kind = this.kindOf(type, nodes.length, own);
        if ('noun' in kind) this.table.skip(kind.noun, `VTK type ${type}`);
        else this.addCell(kind, nodes, piece.points, cell === 0 ? likelyRepeats(list) : 1);
      }
    }
    this.firstPoint += countPoints(piece);
  }

  private nodesOf({ ends, connectivity }: CellList, cell: number, pointCount: number): Float64Array {
    const start = cell > 0 ? ends[cell - 1] : 0;
    const end = ends[cell];
    if (!(Number.isInteger(end) && end >= start && end <= connectivity.length)) {
      throw this.refuse(`expected an offset from ${start} to ${connectivity.length}, got ${end}`);
    }
    for (let i = start; i < end; i++) {
      const point = connectivity[i];
      if (!(point >>> 0 === point && point < pointCount))
        throw this.refuse(`expected a point below ${pointCount}, got ${point}`);
    }
    return connectivity.subarray(start, end);
  }

  private kindOf(type: number, size: number, degrees: Float64Array | undefined): CellKind | SkippedKind {
    const key = degrees || type !== (type & 255) ? `${type} ${size} ${degrees}` : size * 256 + type;
    let kind = this.kinds.get(key);
    if (!kind) this.kinds.set(key, (kind = cellKind(type, size, degrees, this.refuse)));
    return kind;
  }

  private addCell(
    { basis, rational, split }: CellKind,
    nodes: Float64Array,
    points: Float64Array,
    expected: number,
  ): void {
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

/** How many cells to make room for at the first: all, if their sizes suggest that they are of one kind. */
function likelyRepeats({ ends, connectivity }: CellList): number {
  return ends[0] * ends.length === connectivity.length ? ends.length : 1;
}

function entryOf({ values, components }: DataArray, entry: number): Float64Array {
  return values.subarray(entry * components, (entry + 1) * components);
}

const [WEIGHTS, DEGREES] = ['RationalWeights', 'HigherOrderDegrees'];

/** The array declared for a role, or else the one named after it: some writers forget to declare it. */
function findRole(
  arrays: DataArray[],
  role: string,
  declared: string | undefined,
  name: string,
): DataArray | undefined {
  const array = arrays.find((candidate) => candidate.name === (declared || role));
  if (declared && !array) throw invalidFile(name, `${role} names the array ${quote(declared)}, which is not there`);
  if (array && (array.components === 1) !== (role === WEIGHTS)) {
    throw invalidFile(
      name,
      `${role}: expected ${role === WEIGHTS ? '1 component' : '3 components'}, got ${array.components}`,
    );
  }
  return array;
}

/** Both VTK formats end here. */
export function blocksOfPieces(pieces: Piece[], reading: Reading): Block[] {
  const { name, warnings } = reading;
  const sorter = new CellSorter(name);
  const degrees = pieces.map((piece) => findRole(piece.cellData, DEGREES, piece.degrees, name));
  pieces.forEach((piece, i) => sorter.addPiece(piece, degrees[i]));
  // Without Bézier cells to take them, weights are a field like any other.
  const hasBezier = sorter.table.sets.some((set) => set.rational);
  const weights = pieces.map((piece) =>
    hasBezier ? findRole(piece.pointData, WEIGHTS, piece.weights, name) : undefined,
  );
  if (pieces.some((piece, i) => weights[i] && !piece.weights)) {
    warnings.add(`the array ${WEIGHTS} was used as weights, though the file does not declare it so and VTK would not`);
  }
  const pointCounts = pieces.map(countPoints);
  const pointData = pieces.map((piece, i) => piece.pointData.filter((array) => array !== weights[i]));
  const cellData = pieces.map((piece, i) => piece.cellData.filter((array) => array !== degrees[i]));
  const [points, weightValues] = [pieces.map((piece) => piece.points), weights.map((array) => array?.values)];
  return assembleBlocks(
    {
      points: joinParts(
        points,
        points.map((part) => part.length),
        0,
      ),
      weights: weights.some(Boolean) ? joinParts(weightValues, pointCounts, 1) : undefined,
      cells: sorter.table,
      fields: [
        ...joinArrays(pointData, pointCounts).map((array) => pointField(array.name, array.components, array.values)),
        ...joinArrays(cellData, pieces.map(countCells)).map((array) =>
          cellField(array.name, array.components, array.values),
        ),
      ],
      pointIds: 0,
    },
    reading,
  );
}
