import type { Block } from '../../model/model.js';
import { assembleBlocks } from '../cells/assemble.js';
import type { CellSet } from '../cells/cell-table.js';
import { cellField, pointField } from '../cells/fields.js';
import type { Numbering } from '../cells/labels.js';
import { invalidFile, quote } from '../file-error.js';
import type { Reading } from '../reading.js';
import { findHinges } from './hinges.js';
import { labelsOfPieces } from './labels.js';
import { suspectOrder } from './misorder.js';
import { countCells, countPoints, joinArrays, joinParts, type DataArray, type Piece } from './piece.js';
import { CellSorter, type CellMarks } from './sorter.js';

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

/** By the name of their array, the bits that make a cell a ghost: duplicate, refined and hidden, or once any level. */
const GHOST_BITS = new Map([
  ['vtkGhostType', 1 | 8 | 32],
  ['vtkGhostLevels', ~0],
]);

const marksGhosts = ({ name, components }: DataArray): boolean => GHOST_BITS.has(name) && components === 1;

function ghostTest({ cellData }: Piece): CellMarks['isGhost'] {
  const array = cellData.find(marksGhosts);
  const bits = GHOST_BITS.get(array?.name ?? '') ?? 0;
  return array && ((cell) => (array.values[cell] & bits) !== 0);
}

/** The points count from 0, but the two at a hinge have one number. */
function numberPoints(points: Float64Array, sets: readonly CellSet[], counts: readonly number[]): Numbering {
  const solids = sets.flatMap(({ basis: { shape, nodeCount, corners }, nodes }) =>
    shape.dimension === 3 ? { nodes: nodes.view(), width: nodeCount, corners } : [],
  );
  const hinges = findHinges(points, solids, counts);
  if (hinges.length === 0) return 0;
  const ids = new Float64Array(points.length / 3).map((_, point) => point);
  for (const [kept, other] of hinges) ids[other] = kept;
  return ids;
}

/** Both VTK formats end here. The pieces may come from several files. */
export async function blocksOfPieces(pieces: Piece[], reading: Reading): Promise<Block[]> {
  const { warnings, simplicesOnly } = reading;
  const sorter = new CellSorter(reading);
  const degrees = pieces.map((piece) => findRole(piece.cellData, DEGREES, piece.degrees, piece.name));
  for (const [i, piece] of pieces.entries()) {
    await sorter.addPiece(piece, { degrees: degrees[i], isGhost: ghostTest(piece) });
  }
  // Without Bézier cells to take them, weights are a field like any other.
  const hasBezier = sorter.table.sets.some((set) => set.rational);
  const weights = pieces.map((piece) =>
    hasBezier ? findRole(piece.pointData, WEIGHTS, piece.weights, piece.name) : undefined,
  );
  if (pieces.some((piece, i) => weights[i] && !piece.weights)) {
    warnings.add(`the array ${WEIGHTS} was used as weights, though the file does not declare it so and VTK would not`);
  }
  const pointCounts = pieces.map(countPoints);
  const { arrays: labelArrays, ...labels } = labelsOfPieces(pieces);
  // Programs that call readModel may look for the marks of ghosts.
  const fieldsAmong = (arrays: DataArray[], role: DataArray | undefined): DataArray[] =>
    arrays.filter((array) => array !== role && !labelArrays.has(array) && (simplicesOnly || !marksGhosts(array)));
  const pointData = pieces.map((piece, i) => fieldsAmong(piece.pointData, weights[i]));
  const cellData = pieces.map((piece, i) => fieldsAmong(piece.cellData, degrees[i]));
  const [pointParts, weightValues] = [pieces.map((piece) => piece.points), weights.map((array) => array?.values)];
  const points = joinParts(
    pointParts,
    pointCounts.map((count) => 3 * count),
    0,
  );
  for (const warning of sorter.table.sets.flatMap((set) => suspectOrder(set, points) ?? [])) warnings.add(warning);
  return assembleBlocks(
    {
      points,
      weights: weights.some(Boolean) ? joinParts(weightValues, pointCounts, 1) : undefined,
      cells: sorter.table,
      fields: [
        ...joinArrays(pointData, pointCounts).map((array) => pointField(array.name, array.components, array.values)),
        ...joinArrays(cellData, pieces.map(countCells)).map((array) =>
          cellField(array.name, array.components, array.values),
        ),
      ],
      ...labels,
      pointIds: labels.pointIds ?? numberPoints(points, sorter.table.sets, pointCounts),
    },
    reading,
  );
}
