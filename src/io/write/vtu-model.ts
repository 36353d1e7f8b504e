import { NumberList } from '../../base/number-list.js';
import type { Patches } from '../../math/patches.js';
import type { Block, Model } from '../../model/model.js';
import { BEZIER_HEXAHEDRON } from '../vtk/cell-types.js';
import { GROUP_ID, VERTEX_ID } from '../vtk/labels.js';
import type { Parts } from './bytes.js';
import { claimName } from './names.js';
import { BezierCells, FIELDS, POSITION, VERTEX, WEIGHT } from './vtu-cells.js';
import { VTU_END, vtuPiece, vtuStart, type DataArray } from './vtu.js';
import type { Warn } from './warnings.js';

interface Column {
  name: string;
  components: number;
  /** Constant on every cell that has it. */
  onCells: boolean;
}

function columnsOf(blocks: readonly Block[]): Column[] {
  const columns = new Map<string, Column>();
  for (const [name, { components, degree }] of blocks.flatMap((block) => Object.entries(block.fields))) {
    const key = `${components} ${name}`;
    columns.set(key, { name, components, onCells: degree === 0 && (columns.get(key)?.onCells ?? true) });
  }
  return [...columns.values()];
}

function fieldIn({ fields }: Block, { name, components }: Column): Patches | undefined {
  return Object.hasOwn(fields, name) && fields[name].components === components ? fields[name] : undefined;
}

/** The numbers of all the cells, NaN in the blocks that have none. */
function byCell(
  blocks: readonly Block[],
  width: number,
  of: (block: Block) => ArrayLike<number> | undefined,
): Float64Array {
  const values = new NumberList(Float64Array);
  for (const block of blocks) {
    const own = of(block);
    for (let i = 0; i < block.geometry.count * width; i++) values.push(own?.[i] ?? NaN);
  }
  return values.view();
}

/** A number for each cell's combination of groups, 0 for none; and by group, the numbers that include it. */
function numberGroups(
  blocks: readonly Block[],
  cellCount: number,
): { ids: Uint32Array; groups: Map<string, number[]> } {
  const names = new Set(blocks.flatMap((block) => Object.keys(block.groups ?? {})));
  const ids = new Uint32Array(cellCount);
  const combinations: string[][] = [[]];
  for (const name of names) {
    const extended = new Map<number, number>();
    const firstNew = combinations.length;
    let first = 0;
    for (const { groups = {}, geometry } of blocks) {
      const members = Object.hasOwn(groups, name) ? groups[name] : [];
      for (let i = 0; i < members.length; i++) {
        const before = ids[first + members[i]];
        if (before >= firstNew) continue;
        if (!extended.has(before)) extended.set(before, combinations.push([...combinations[before], name]) - 1);
        ids[first + members[i]] = extended.get(before) as number;
      }
      first += geometry.count;
    }
  }
  const groups = new Map(Array.from(names, (name) => [name, [] as number[]]));
  for (const id of new Set(ids)) for (const name of combinations[id]) groups.get(name)?.push(id);
  return { ids, groups };
}

function pointArrays(cells: BezierCells, columns: readonly Column[]): DataArray[] {
  const { points } = cells;
  let end = FIELDS;
  const arrays = columns.map(({ name, components }): DataArray => {
    const first = (end += components) - components;
    return { name, components, values: () => points.columns(first, components) };
  });
  const weights = points.columns(WEIGHT, 1);
  if (weights.some((weight) => weight !== 1)) {
    arrays.push({ name: 'RationalWeights', components: 1, values: weights, role: 'RationalWeights' });
  }
  if (cells.needsVertexIds()) {
    // VTK wants ids to be signed.
    const values = new Int32Array(points.columns(VERTEX, 1));
    arrays.push({ name: VERTEX_ID, components: 1, values, role: 'PedigreeIds' });
  }
  return arrays;
}

function cellArrays(blocks: readonly Block[], cells: BezierCells, columns: readonly Column[]): DataArray[] {
  const arrays = columns.map((column): DataArray => {
    const values = (): Float64Array => byCell(blocks, column.components, (own) => fieldIn(own, column)?.coefficients);
    return { ...column, values };
  });
  const ids = byCell(blocks, 1, ({ cellIds }) => cellIds);
  if (ids.some((id, cell) => id !== cell)) arrays.push({ name: 'cellId', components: 1, values: ids });
  if (blocks.some(({ geometry }) => geometry.shape)) {
    arrays.push({
      name: 'HigherOrderDegrees',
      components: 3,
      values: cells.degrees.view(),
      role: 'HigherOrderDegrees',
    });
  }
  return arrays;
}

/** A model as VTK's Bézier cells. Where a block lacks a field, the values are NaN. */
export function* vtuModel({ blocks }: Model, warn: Warn): Parts {
  const columns = columnsOf(blocks);
  const [onPoints, onCells] = [false, true].map((wanted) => columns.filter((column) => column.onCells === wanted));
  const cells = new BezierCells(onPoints.map(({ components }) => components));
  for (const block of blocks) {
    const fields = onPoints.map((column) => fieldIn(block, column));
    yield* cells.add(block, fields);
  }
  const types = new Uint8Array(cells.types.view());
  const cellData = cellArrays(blocks, cells, onCells);
  const { ids, groups } = numberGroups(blocks, types.length);
  const groupId = claimName(new Set(cellData.map(({ name }) => name)), GROUP_ID);
  if (groups.size > 0) cellData.push({ name: groupId, components: 1, values: ids });
  const fieldData = Array.from(groups, ([name, own]) => ({
    name: `${groupId}:${name}`,
    components: 1,
    values: Uint32Array.from(own),
  }));
  // The later version tells the order of a hexahedron's nodes, but some readers refuse it.
  yield* vtuStart(warn, types.includes(BEZIER_HEXAHEDRON) ? '2.2' : '1.0', fieldData);
  const [connectivity, offsets] = [cells.connectivity.view(), cells.offsets.view()];
  const [points, pointData] = [cells.points.columns(POSITION, 3), pointArrays(cells, onPoints)];
  yield* vtuPiece({ points, connectivity, offsets, types, pointData, cellData }, warn);
  yield VTU_END;
}
