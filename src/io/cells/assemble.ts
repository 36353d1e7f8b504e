import type { Patches } from '../../math/patches.js';
import type { Block } from '../../model/model.js';
import { allFinite } from '../finite.js';
import { invalidFile, quote } from '../file-error.js';
import { counted, PARSED, type Reading } from '../reading.js';
import type { Basis } from './basis.js';
import type { CellSet, CellTable } from './cell-table.js';
import { isFiniteOn, splitByCoverage, type Part } from './coverage.js';
import { pointField, withDistinctNames, type Field } from './fields.js';
import { toPatches, type Advance } from './gather.js';
import { idAt, labelsOf, type Labelling } from './labels.js';

/** What a reader has found in a file. */
export interface Mesh extends Labelling {
  /** [point][xyz] */
  points: Float64Array;
  /** Whether the reader has already refused points that are not finite. */
  pointsChecked?: boolean;
  /** One for each point; they apply to the rational sets. */
  weights?: Float64Array;
  cells: CellTable;
  fields: Field[];
}

const cellIdAt = (mesh: Mesh, row: number): number => idAt(mesh.cellIds ?? 0, row);

function checkPoints(mesh: Mesh, points: Field, name: string): void {
  if (mesh.pointsChecked || allFinite(mesh.points)) return;
  for (const set of mesh.cells.sets) {
    const row = set.rows.view().find((_, cell) => !isFiniteOn(points, set.basis, set, cell));
    if (row !== undefined) throw invalidFile(name, 'a coordinate is not finite', `cell ${cellIdAt(mesh, row)}`);
  }
}

/** Undefined when the cells are polynomial after all. */
function weightsOn(mesh: Mesh, set: CellSet, name: string): Field | undefined {
  const { weights } = mesh;
  if (!weights || !set.rational) return undefined;
  const nodes = set.nodes.view();
  const at = nodes.findIndex((point) => !(weights[point] > 0 && weights[point] < Infinity));
  if (at >= 0) {
    const place = `cell ${cellIdAt(mesh, set.rows.data[Math.floor(at / set.basis.nodeCount)])}`;
    throw invalidFile(name, `expected a finite, positive weight, got ${weights[nodes[at]]}`, place);
  }
  return nodes.every((point) => weights[point] === 1) ? undefined : pointField('weights', 1, weights);
}

function reportGaps(field: Field, i: number, parts: readonly Part[], { warnings }: Reading): void {
  const countCells = (some: readonly Part[]): number => some.reduce((sum, part) => sum + part.cells.length, 0);
  const total = countCells(parts);
  const extent = (count: number): string => `${count} of ${counted(total, 'cell')}`;
  const missing = countCells(parts.filter(({ bases }) => !bases[i]));
  const linear = countCells(
    parts.filter(({ set, cells, bases }) => bases[i] && bases[i] !== field.basisOn(set, cells[0])),
  );
  const subject = `field ${quote(field.name)}`;
  const outcome = missing === total ? 'it is left out' : 'they are in blocks without it';
  if (missing > 0) warnings.add(`${subject} is missing or not finite on ${extent(missing)}; ${outcome}`);
  if (linear > 0)
    warnings.add(`${subject} has values only at the corners of ${extent(linear)}, and is of degree 1 there`);
}

/** Reports the second half of a file's progress, by the numbers that the blocks will hold. */
function progressOver(parts: readonly Part[], fields: readonly Field[], { checkpoint }: Reading): Advance {
  const numbersIn = ({ set, cells, bases }: Part): number =>
    cells.length *
    fields.reduce((sum, { components }, i) => sum + components * (bases[i]?.shape.size ?? 0), 3 * set.basis.shape.size);
  const total = parts.reduce((sum, part) => sum + numbersIn(part), 0);
  let done = 0;
  return (numbers) => checkpoint?.(PARSED + ((1 - PARSED) * (done += numbers)) / total);
}

/** One block for each kind of cell, in the order of the file; more where fields cover only some of the cells. */
export async function assembleBlocks(mesh: Mesh, reading: Reading): Promise<Block[]> {
  mesh.cells.reportSkipped(reading);
  const points = pointField('points', 3, mesh.points);
  checkPoints(mesh, points, reading.name);
  const fields = withDistinctNames(mesh.fields, reading);
  const { sets } = mesh.cells;
  const parts = splitByCoverage(sets, fields);
  fields.forEach((field, i) => reportGaps(field, i, parts, reading));
  const weights = new Map(sets.map((set) => [set, weightsOn(mesh, set, reading.name)]));
  const advance = progressOver(parts, fields, reading);
  const blocks: Block[] = [];
  for (const { set, cells, bases } of parts) {
    const convert = (field: Field, basis: Basis): Promise<Patches> => {
      const isRational = field.location === 'point' && basis === set.basis;
      return toPatches(field, { set, cells, basis }, isRational ? weights.get(set) : undefined, advance);
    };
    const geometry = await convert(points, set.basis);
    const entries: [string, Patches][] = [];
    for (const [i, basis] of bases.entries())
      if (basis) entries.push([fields[i].name, await convert(fields[i], basis)]);
    blocks.push({ geometry, fields: Object.fromEntries(entries), ...labelsOf(mesh, set, cells) });
  }
  return blocks;
}
