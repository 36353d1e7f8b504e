import type { ColourScale, Range } from '../common/colour.js';
import { formatCount } from '../page/dom.js';
import { rounded } from '../page/legend.js';
import type { Outcome } from './director.js';
import { orElse, type State } from './state.js';

/** The decades of a logarithmic scale whose field reaches zero. */
const DECADES = 4;
const IDS_SHOWN = 5;

export interface Colouring {
  scale?: ColourScale;
  /** What the legend must say besides. */
  notes: string[];
}

function describeQuality({ tangled, undecided }: NonNullable<Outcome['quality']>): string[] {
  const ids = tangled.slice(0, IDS_SHOWN).join(', ') + (tangled.length > IDS_SHOWN ? ', …' : '');
  return [
    tangled.length > 0
      ? `${formatCount(tangled.length)} tangled, in pink: ${tangled.length > 1 ? 'cells' : 'cell'} ${ids}`
      : 'No cell is found tangled.',
    ...(undecided > 0 ? [`${formatCount(undecided)} undecided`] : []),
  ];
}

/** The scale that the state asks for, or else the nearest that has a meaning, with the reason. */
export function colouringOf({ map, log, low, high }: State, { range: whole, quality }: Outcome): Colouring {
  if (!whole) return { notes: [] };
  const notes = quality ? describeQuality(quality) : [];
  let range: Range = [orElse(low, whole[0]), orElse(high, whole[1])];
  if (range[0] > range[1]) {
    notes.push('The limits are in the wrong order, and are not used.');
    range = whole;
  }
  const logarithmic = log && range[1] > 0;
  if (log && !logarithmic) notes.push('A logarithmic scale needs positive values.');
  if (logarithmic && range[0] <= 0) range = [range[1] / 10 ** DECADES, range[1]];
  if (logarithmic && whole[0] <= 0) notes.push('Zero and below are beige.');
  const slack = 1e-3 * (range[1] - range[0]);
  if (!quality && (whole[0] < range[0] - slack || whole[1] > range[1] + slack))
    notes.push(`Values reach ${rounded(whole).join(' to ')}.`);
  return { scale: { map, range, logarithmic }, notes };
}
