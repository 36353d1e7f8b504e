import { pickPatches, type Patches } from '../math/patches.js';
import type { FieldParts } from '../model/fields.js';
import type { Model } from '../model/model.js';
import { relativeTo, type Vector3 } from '../model/origin.js';
import { numberBlocks } from '../model/topology/blocks.js';
import { boundsOver, type Level } from './level.js';

/** Of the level's size: below this it is zero but for f64's rounding, and for f32's. */
const TIE_SHARE = 2 ** -40;
const DOUBT_SHARE = 2 ** -20;
/** Of its range over a cell: the most that is put down to rounding. */
const MOST_DOUBT = 2 ** -8;

/** The cells of one dimension that the set may meet. */
export interface Candidates {
  dimension: number;
  /** Those cells alone, less the origin, and without fields. */
  model: Model;
  /** [cell]: its patch in the whole model. */
  patchIds: number[];
  level: FieldParts;
  fields: FieldParts[];
  /** [cell]: a level of at most this size is zero. */
  ties: number[];
  /** [cell]: a level of at most this size may have the other sign in a neighbour. */
  doubts: number[];
}

export function findCandidates(
  whole: Model,
  dimension: number,
  level: Level,
  fields: readonly FieldParts[],
  origin: Vector3,
): Candidates {
  const found: Candidates = {
    dimension,
    model: { blocks: [], warnings: [] },
    patchIds: [],
    level: { name: 'the level', components: 1, parts: [] },
    fields: fields.map((field) => ({ ...field, parts: [] })),
    ties: [],
    doubts: [],
  };
  for (const { block, first: offset } of numberBlocks(whole)) {
    const { geometry, vertexIds } = block;
    const patches = geometry.dimension === dimension ? level.patchesOf(block) : undefined;
    if (!patches) continue;
    const first = found.patchIds.length;
    const chosen: number[] = [];
    for (let patch = 0; patch < patches.count; patch++) {
      const [low, high] = boundsOver(level, patches, patch);
      const size = Math.max(-low, high) + level.offset;
      const doubt = Math.max(2 * TIE_SHARE * size, Math.min(DOUBT_SHARE * size, MOST_DOUBT * (high - low)));
      if (low > doubt || high < -doubt) continue;
      chosen.push(patch);
      found.patchIds.push(offset + patch);
      found.ties.push(TIE_SHARE * size);
      found.doubts.push(doubt);
    }
    if (chosen.length === 0) continue;
    const corners = (vertexIds?.length ?? 0) / geometry.count;
    found.model.blocks.push({
      geometry: relativeTo(origin, pickPatches(geometry, chosen)),
      cellIds: chosen,
      fields: {},
      vertexIds:
        vertexIds &&
        chosen.flatMap((patch) => Array.from({ length: corners }, (_, i) => vertexIds[patch * corners + i])),
    });
    const add = ({ parts }: FieldParts, own?: Patches): number =>
      parts.push({ first, end: first + chosen.length, patches: own && pickPatches(own, chosen) });
    found.level.components = patches.components;
    add(found.level, patches);
    for (const field of found.fields)
      add(field, Object.hasOwn(block.fields, field.name) ? block.fields[field.name] : undefined);
  }
  return found;
}
