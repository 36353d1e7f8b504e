import type { Block } from '../../model/model.js';
import { invalidFile, quote } from '../file-error.js';
import { NumberList } from '../../math/number-list.js';
import { counted, type Reading } from '../reading.js';
import { SHAPES } from './basis.js';
import type { CellSet, CellTable } from './cell-table.js';
import { isFiniteOn, splitByCoverage, type Part } from './coverage.js';
import { pointField, withDistinctNames, type Field } from './fields.js';
import { toPatches } from './gather.js';

/** What a reader has found in a file. */
export interface Mesh {
  /** [point][xyz] */
  points: Float64Array;
  /** One for each point; they apply to the rational sets. */
  weights?: Float64Array;
  cells: CellTable;
  fields: Field[];
  /** The file's number for a point. Left out if the format shares no points between cells. */
  pointId?: (point: number) => number;
  /** The file's number for a cell; by default its row. */
  cellId?: (row: number) => number;
  /** The distinct names of the groups that a cell is in. */
  groupsOf?: (row: number) => readonly string[];
}

/** Ids take 32 bits where they fit. */
function idList(length: number, idAt: (position: number) => number): Uint32Array | Float64Array {
  const ids = new Uint32Array(length);
  for (let i = 0; i < length; i++) {
    const id = idAt(i);
    ids[i] = id;
    if (ids[i] !== id) return Float64Array.from(ids, (_, position) => idAt(position));
  }
  return ids;
}

/** The members of each group, from the group names of each patch in a block. */
export function groupsOfBlock(count: number, namesAt: (patch: number) => readonly string[]): Pick<Block, 'groups'> {
  const groups = new Map<string, NumberList<Uint32Array>>();
  for (let patch = 0; patch < count; patch++) {
    for (const name of namesAt(patch)) {
      let members = groups.get(name);
      if (!members) groups.set(name, (members = new NumberList(Uint32Array)));
      members.push(patch);
    }
  }
  if (groups.size === 0) return {};
  return { groups: Object.fromEntries(Array.from(groups, ([name, members]) => [name, members.view().slice()])) };
}

const cellIdAt = (mesh: Mesh, row: number): number => mesh.cellId?.(row) ?? row;

function checkPoints(mesh: Mesh, points: Field, name: string): void {
  if (mesh.points.every(Number.isFinite)) return;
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

function labels(mesh: Mesh, set: CellSet, cells: Uint32Array): Omit<Block, 'geometry' | 'fields'> {
  const { pointId, groupsOf } = mesh;
  const { pieces, corners } = SHAPES[set.basis.shape];
  const rowOf = (patch: number): number => set.rows.data[cells[Math.floor(patch / pieces)]];
  const cornerAt = (i: number): number =>
    set.nodes.data[cells[Math.floor(i / corners.length)] * set.basis.nodeCount + corners[i % corners.length]];
  return {
    cellIds: idList(cells.length * pieces, (patch) => cellIdAt(mesh, rowOf(patch))),
    ...(pointId && { vertexIds: idList(cells.length * corners.length, (i) => pointId(cornerAt(i))) }),
    ...(groupsOf && groupsOfBlock(cells.length * pieces, (patch) => groupsOf(rowOf(patch)))),
  };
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
  const parts = sets.map((set) => splitByCoverage(set, fields));
  reportGaps(fields, parts.flat(), reading);
  return sets.flatMap((set, s) => {
    const weights = weightsOn(mesh, set, reading.name);
    return parts[s].map(({ cells, bases }): Block => {
      const entries = fields.flatMap((field, i) => {
        const own = field.location === 'point' ? weights : undefined;
        return bases[i] ? [[field.name, toPatches(field, bases[i], set, cells, own)]] : [];
      });
      const geometry = toPatches(points, set.basis, set, cells, weights);
      return { geometry, fields: Object.fromEntries(entries), ...labels(mesh, set, cells) };
    });
  });
}
