import type { Block, Model, Patches } from 'bernstein-gpu';
import { UNGROUPED } from '../common/channels.js';

/** 1 for each cell of a block that is in some group that counts. */
function membersOf({ geometry, groups = {} }: Block, counts: (group: string) => boolean): Uint8Array {
  const members = new Uint8Array(geometry.count).fill(Number(counts(UNGROUPED)));
  const mark = (cells: ArrayLike<number>, flag: number): void => {
    for (let i = 0; i < cells.length; i++) members[cells[i]] = flag;
  };
  for (const cells of Object.values(groups)) mark(cells, 0);
  for (const [name, cells] of Object.entries(groups)) if (counts(name)) mark(cells, 1);
  return members;
}

export function groupsOf({ blocks }: Model): string[] {
  const names = new Set(blocks.flatMap(({ groups = {} }) => Object.keys(groups)));
  if (names.size > 0 && blocks.some((block) => membersOf(block, (name) => name === UNGROUPED).includes(1)))
    names.add(UNGROUPED);
  return [...names];
}

function keepCells(block: Block, members: Uint8Array): Block {
  const count = members.reduce((sum, flag) => sum + flag, 0);
  if (count === members.length) return block;
  const rowsOf = (values: ArrayLike<number>): Float64Array => {
    const width = values.length / members.length;
    const kept = new Float64Array(count * width);
    for (let cell = 0, at = 0; cell < members.length; cell++)
      if (members[cell]) for (let i = 0; i < width; i++) kept[at++] = values[cell * width + i];
    return kept;
  };
  const keep = (patches: Patches): Patches => ({
    ...patches,
    count,
    coefficients: rowsOf(patches.coefficients),
    weights: patches.weights && rowsOf(patches.weights),
  });
  return {
    geometry: keep(block.geometry),
    cellIds: rowsOf(block.cellIds),
    vertexIds: block.vertexIds && rowsOf(block.vertexIds),
    fields: Object.fromEntries(Object.entries(block.fields).map(([name, field]) => [name, keep(field)])),
  };
}

/** A cell stays while any of its groups does. */
export function withoutGroups(model: Model, hidden: readonly string[]): Model {
  if (hidden.length === 0) return model;
  const gone = new Set(hidden);
  const blocks = model.blocks.map((block) =>
    keepCells(
      block,
      membersOf(block, (name) => !gone.has(name)),
    ),
  );
  return { ...model, blocks: blocks.filter(({ geometry }) => geometry.count > 0) };
}
