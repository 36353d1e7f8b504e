import { interpolateViridis } from 'd3-scale-chromatic';
import { lagrangeValues, raiseDegree, type Model, type Patches } from 'bernstein-gpu';
import { byId, element, formatNumber } from './dom.js';

/** A number to colour by: one component of a field, or the length of up to three. */
export interface Channel {
  label: string;
  field: string;
  /** The field's own number of components. */
  components: number;
  first: number;
  width: number;
}

export function channelsOf({ blocks }: Model): Channel[] {
  const fields = new Map(blocks.flatMap((block) => Object.entries(block.fields)));
  return [...fields].flatMap(([field, { components }]) => {
    const own = { field, components, first: 0 };
    if (components === 1) return { ...own, label: field, width: 1 };
    const parts = Array.from({ length: components }, (_, first) => ({
      ...own,
      label: `${field} [${first}]`,
      first,
      width: 1,
    }));
    return components <= 3 ? [{ ...own, label: `${field} (length)`, width: components }, ...parts] : parts;
  });
}

export function fieldIn({ fields }: Model['blocks'][number], { field, components }: Channel): Patches | undefined {
  return Object.hasOwn(fields, field) && fields[field].components === components ? fields[field] : undefined;
}

export type Range = [low: number, high: number];

/** From the values on a lattice in each cell, a finer one where cells are few. */
export function rangeOf({ blocks }: Model, channel: Channel): Range {
  const range: Range = [Infinity, -Infinity];
  for (const patches of blocks.flatMap((block) => fieldIn(block, channel) ?? [])) {
    const values = lagrangeValues(patches.count < 2000 && patches.degree < 8 ? raiseDegree(patches, 8) : patches);
    for (let at = channel.first; at < values.length; at += channel.components) {
      const value =
        channel.width === 1
          ? values[at]
          : Math.hypot(values[at], values[at + 1], channel.width > 2 ? values[at + 2] : 0);
      range[0] = Math.min(range[0], value);
      range[1] = Math.max(range[1], value);
    }
  }
  return range;
}

/** Never zero, so that a constant field can be divided by it. */
export const spanOf = ([low, high]: Range): number => Math.max(high - low, 1e-6 * Math.abs(high)) || 1;

const STOPS = Array.from({ length: 17 }, (_, i) => interpolateViridis(i / 16));

/** WGSL for `fn colourMap(share: f32) -> vec3f`: viridis, which is even in lightness. */
export const COLOUR_MAP = `fn colourMap(share: f32) -> vec3f {
  var stops = array(${STOPS.map((hex) => `vec3f(${[1, 3, 5].map((at) => parseInt(hex.slice(at, at + 2), 16))})`)});
  let along = saturate(share) * ${STOPS.length - 1}.0;
  let below = min(u32(along), ${STOPS.length - 2}u);
  return mix(stops[below], stops[below + 1u], along - f32(below)) / 255.0;
}`;

export function showLegend(shown?: { channel: Channel; range: Range }): void {
  const legend = byId('legend');
  legend.hidden = !shown;
  if (!shown) return;
  const [low, high] = shown.range;
  const ramp = element('div', 'ramp');
  ramp.style.background = `linear-gradient(to right, ${STOPS})`;
  const ticks = element('div', 'ticks', ...[low, high].map((value) => element('span', '', formatNumber(value))));
  legend.replaceChildren(element('figcaption', '', shown.channel.label), ramp, ticks);
}
