import type { Summary } from '../analyst/summary.js';
import { leadingChannel, QUALITY, type Channel } from '../common/channels.js';
import { flatAxisOf } from '../common/space.js';
import type { Opened } from '../page/opening.js';
import { BLANK, type Key, type State } from './state.js';

const MOST_CONTROL_POINTS = 200_000;

/** Whether cells fill the space that they lie in, so that their Jacobian has a sign. */
const isFilled = ({ dimensions: [top], bounds }: Summary): boolean =>
  top === 3 || (top === 2 && flatAxisOf(bounds) >= 0);

export const hasNet = ({ controlPoints }: Summary): boolean => controlPoints <= MOST_CONTROL_POINTS;

/** The labels that each choice of a channel offers. */
export function choicesFor(summary: Summary): Record<'colour' | 'iso' | 'warp' | 'arrows', string[]> {
  const [top] = summary.dimensions;
  const labels = (applies: (channel: Channel) => boolean): string[] =>
    summary.channels.filter(applies).map(({ label }) => label);
  const isPlanar = top === 2 && isFilled(summary);
  return {
    colour: [...labels(() => true), ...(isFilled(summary) ? [QUALITY] : [])],
    iso: labels(() => top > 1),
    warp: labels(({ width, components }) => width > 1 || (components === 1 && isPlanar)),
    arrows: labels(({ width }) => width > 1),
  };
}

const isWhole = (value: number, least: number, most: number): boolean =>
  Number.isInteger(value) && value >= least && value <= most;

/** Whether a value of the key's type means something for this model. */
export function applies<Own extends Key>(key: Own, value: State[Own], { summary, times }: Opened): boolean {
  const offered = (own: 'colour' | 'iso' | 'warp' | 'arrows') => (label: string) =>
    label === '' || choicesFor(summary)[own].includes(label);
  const isPoint = ({ length }: number[]): boolean => length === 0 || length === 3;
  const rules: { [Each in Key]?: (given: State[Each]) => boolean } = {
    step: (step) => isWhole(step, 0, Math.max(0, times.length - 1)),
    colour: offered('colour'),
    iso: offered('iso'),
    warp: offered('warp'),
    arrows: offered('arrows'),
    map: (map) => ['perceptual', 'diverging', 'grey'].includes(map),
    cut: (cut) => !cut || summary.dimensions[0] > 1,
    normal: (normal) => normal.length === 3 && Math.hypot(...normal) > 0,
    longest: (longest) => !(longest <= 0),
    hide: (hide) => hide.every((group) => summary.groups.includes(group)),
    from: isPoint,
    to: isPoint,
    net: (net) => !net || hasNet(summary),
    mode: (mode) => ['pixels', 'level'].includes(mode),
    pixels: (pixels) => pixels >= -3 && pixels <= 5,
    level: (level) => isWhole(level, 1, 64),
    algorithm: (algorithm) => ['horner', 'vs', 'de-casteljau'].includes(algorithm),
    camera: (pose) => pose.length === 0 || (pose.length === 6 && pose[2] > 0),
  };
  return rules[key]?.(value) ?? true;
}

/** The first view of a model. */
export function defaultsFor({ summary, source, exhibit }: Opened, software: boolean): State {
  const { step = 0, groups } = 'served' in source ? source.served : {};
  return {
    ...BLANK,
    step,
    colour: leadingChannel(summary.channels)?.label ?? '',
    normal: flatAxisOf(summary.bounds) === 1 ? [1, 0, 0] : BLANK.normal,
    hide: groups ? summary.groups.filter((group) => !groups.includes(group)) : [],
    // A curve has no shading to hide its corners.
    pixels: summary.dimensions[0] === 1 ? -3 : software ? 0 : BLANK.pixels,
    animate: !matchMedia('(prefers-reduced-motion: reduce)').matches,
    ...exhibit?.view,
  };
}
