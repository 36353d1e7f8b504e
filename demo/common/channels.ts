import type { Block, Model, Patches } from 'bernstein-gpu';

/** A number to colour by: one component of a field, or the length of up to three. */
export interface Channel {
  label: string;
  field: string;
  /** The field's own number of components. */
  components: number;
  first: number;
  width: number;
}

/** The channel that no file holds: each cell's least Jacobian over its greatest. */
export const QUALITY = 'Cell quality';

/** Stands for the cells that are in no group. */
export const UNGROUPED = '';

export function channelsOf({ blocks }: Model): Channel[] {
  const fields = new Map(blocks.flatMap((block) => Object.entries(block.fields)));
  return [...fields].flatMap(([field, { components }]) => {
    const own = { field, components, first: 0 };
    if (components === 1) return { ...own, label: field === QUALITY ? `${field} (field)` : field, width: 1 };
    const parts = Array.from({ length: components }, (_, first) => ({
      ...own,
      label: `${field} [${first}]`,
      first,
      width: 1,
    }));
    return components <= 3 ? [{ ...own, label: `${field} (length)`, width: components }, ...parts] : parts;
  });
}

/** Texture coordinates, normals and ids are fields too, but not what one opens a model to see. */
export const leadingChannel = (channels: Channel[]): Channel | undefined =>
  channels.find(({ field }) => !/^(uv|normals?|cellId)$/i.test(field));

export function fieldIn({ fields }: Block, { field, components }: Channel): Patches | undefined {
  return Object.hasOwn(fields, field) && fields[field].components === components ? fields[field] : undefined;
}

/** The channel at one point, from its field's values as [point][component]. */
export function channelAt(values: ArrayLike<number>, point: number, { components, first, width }: Channel): number {
  const at = point * components + first;
  return width === 1 ? values[at] : Math.hypot(values[at], values[at + 1], width > 2 ? values[at + 2] : 0);
}
