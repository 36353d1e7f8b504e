import type { Block } from '../../model/model.js';
import { allFinite } from '../finite.js';
import { invalidFile, quote } from '../file-error.js';
import { counted, type Reading } from '../reading.js';
import type { CellSet, CellTable } from './cell-table.js';
import { isFiniteOn, splitByCoverage, type Part } from './coverage.js';
import { pointField, withDistinctNames, type Field } from './fields.js';
import { toPatches } from './gather.js';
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

function reportGaps(fields: readonly Field[], parts: readonly Part[], { warnings }: Reading): void {
  const countCells = (some: readonly Part[]): number => some.reduce((sum, part) => sum + part.cells.length, 0);
  const total = countCells(parts);
  fields.forEach((field, i) => {
    const missing = countCells(parts.filter((part) => !part.bases[i]));
    if (missing === 0) return;
    const outcome = missing === total ? 'it is left out' : 'they are in blocks without it';
    const extent = `${missing} of ${counted(total, 'cell')}`;
    warnings.add(`field ${quote(field.name)} is missing or not finite on ${extent}; ${outcome}`);
  });
}

/** One block for each kind of cell, in the order of the file; more where fields cover only some of the cells. */
export function assembleBlocks(mesh: Mesh, reading: Reading): Block[] {
  mesh.cells.reportSkipped(reading);
  const points = pointField('points', 3, mesh.points);
  checkPoints(mesh, points, reading.name);
  const fields = withDistinctNames(mesh.fields, reading);
  const { sets } = mesh.cells;
  const parts = splitByCoverage(sets, fields);
  reportGaps(fields, parts.flat(), reading);
  return sets.flatMap((set, s) => {
    const weights = weightsOn(mesh, set, reading.name);
    return parts[s].map(({ cells, bases }): Block => {
      const entries = fields.flatMap((field, i) => {
        const own = field.location === 'point' ? weights : undefined;
        return bases[i] ? [[field.name, toPatches(field, bases[i], set, cells, own)]] : [];
      });
      const geometry = toPatches(points, set.basis, set, cells, weights);
      return { geometry, fields: Object.fromEntries(entries), ...labelsOf(mesh, set, cells) };
    });
  });
}
