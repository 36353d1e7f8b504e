import { allocate } from '../base/memory.js';
import type { Checkpoint } from '../base/progress.js';
import type { FloatArray } from '../math/request.js';
import { byName } from '../model/fields.js';
import type { Sites } from '../model/outputs.js';
import type { Queries } from './queries.js';
import type { Setup } from './setup.js';
import type { Hits, Probed } from './types.js';

export const NOWHERE = 0xffffffff;

export type Places = Pick<Hits, 'distances' | 'positions' | 'normals'>;

/** What a back end finds. A probe has no places. */
export interface Answers {
  sites: Sites;
  /** The fields' values, and then any gradients. */
  columns: FloatArray[];
  places?: Places;
}

export type Answer = (queries: Queries, checkpoint: Checkpoint) => Promise<Answers>;

export function allocateColumns(
  { fields, withGradients }: Setup,
  Type: typeof Float32Array | typeof Float64Array,
  count: number,
): FloatArray[] {
  return (withGradients ? [1, 3] : [1]).flatMap((axes) =>
    fields.map(({ components }) => allocate<FloatArray>('the results', Type, axes * components * count)),
  );
}

/** Rows `first` up to `end` of an array that has `count`. */
export const rowsOf = <Rows extends FloatArray | Uint32Array>(
  array: Rows,
  count: number,
  first: number,
  end: number,
): Rows => array.subarray((first * array.length) / count, (end * array.length) / count) as Rows;

export function toResult(setup: Setup, { sites, columns, places }: Answers): Probed & Partial<Places> {
  const { fields, withGradients, stride } = setup;
  const { patchIds, points } = sites;
  const [found, cellIds] = [new Uint8Array(patchIds.length), new Float64Array(patchIds.length)];
  for (let i = 0; i < patchIds.length; i++) {
    found[i] = Number(patchIds[i] !== NOWHERE);
    cellIds[i] = found[i] ? setup.cellIds[patchIds[i]] : -1;
    if (!found[i]) points.fill(NaN, i * stride, (i + 1) * stride);
  }
  return {
    found,
    ...places,
    patchIds: new Int32Array(patchIds.buffer),
    cellIds,
    points,
    fields: byName(fields, columns),
    ...(withGradients && { gradients: byName(fields, columns.slice(fields.length)) }),
  };
}
