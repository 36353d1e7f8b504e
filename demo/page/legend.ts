import { stopsOf, type ColourScale, type Range } from '../common/colour.js';
import { byId, element } from './dom.js';

/** Enough digits to tell the ends of a range apart. */
export const digitsFor = ([low, high]: readonly number[]): number =>
  low === high ? 4 : Math.min(15, 4 + Math.max(0, Math.floor(Math.log10(Math.abs(high / (high - low))))));

/** A range as it is written. An end that is below zero only by its bound's own margin is zero. */
export function rounded(range: Range): Range {
  const round = (end: number): number =>
    end < 0 && -end < 2e-6 * (range[1] - range[0]) ? 0 : Number(end.toPrecision(digitsFor(range)));
  return [round(range[0]), round(range[1])];
}

export function showLegend(label: string, scale: ColourScale | undefined, notes: string[] = []): void {
  const legend = byId('legend');
  legend.hidden = !scale;
  if (!scale) return;
  const { map, range, logarithmic } = scale;
  const ramp = element('div', 'ramp');
  ramp.style.background = `linear-gradient(to right, ${stopsOf(map)})`;
  const ends = rounded(range).map((end) => element('span', '', String(end)));
  legend.replaceChildren(
    element('figcaption', '', logarithmic ? `${label}, logarithmic` : label),
    ramp,
    element('div', 'ticks', ...ends),
    ...notes.map((note) => element('p', 'note', note)),
  );
}
