import { mapValues } from '../base/records.js';
import { quote } from '../io/file-error.js';
import { pickPatches } from '../math/patches.js';
import type { Block, Model } from '../model/model.js';

/** The block of these cells alone, which come in rising order. */
function pickCells(block: Block, cells: number[]): Block {
  const { geometry, cellIds, fields, vertexIds, groups = {} } = block;
  if (cells.length === geometry.count) return block;
  const pickIds = (ids: ArrayLike<number>): Float64Array => {
    const each = ids.length / geometry.count;
    return new Float64Array(cells.length * each).map((_, at) => ids[cells[Math.floor(at / each)] * each + (at % each)]);
  };
  const places = new Int32Array(geometry.count).fill(-1);
  cells.forEach((cell, place) => (places[cell] = place));
  const kept = mapValues(groups, (members) =>
    Array.from(members, (cell) => places[cell]).filter((place) => place >= 0),
  );
  return {
    ...block,
    geometry: pickPatches(geometry, cells),
    cellIds: pickIds(cellIds),
    fields: mapValues(fields, (field) => pickPatches(field, cells)),
    vertexIds: vertexIds && pickIds(vertexIds),
    groups: Object.fromEntries(Object.entries(kept).filter(([, members]) => members.length > 0)),
  };
}

export function groupNames({ blocks }: Model): string[] {
  return [...new Set(blocks.flatMap(({ groups = {} }) => Object.keys(groups)))];
}

/** The cells that are in any of the groups named. */
export function selectGroups(model: Model, names: readonly string[]): Model {
  const known = groupNames(model);
  const unknown = names.find((name) => !known.includes(name));
  if (unknown !== undefined) {
    const choices = known.map(quote).join(', ') || 'it has none';
    throw new Error(`--group: expected one of the model's groups (${choices}), got ${quote(unknown)}`);
  }
  const blocks = model.blocks.flatMap((block) => {
    const chosen = Object.entries(block.groups ?? {}).filter(([name]) => names.includes(name));
    const cells = [...new Set(chosen.flatMap(([, members]) => Array.from(members)))].sort((a, b) => a - b);
    return cells.length > 0 ? pickCells(block, cells) : [];
  });
  return { ...model, blocks };
}
