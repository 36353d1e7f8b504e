import type { PrepareTessellationOptions } from 'bernstein-gpu';
import type { ColourScale } from '../common/colour.js';

/**
 * All that the visitor has chosen. A key is also the name of its controls, and of its part of the address. A channel is
 * given by its label, and '' is none. A number that is NaN is found from the model.
 */
export const BLANK = {
  step: 0,
  colour: '',
  map: 'perceptual' as ColourScale['map'],
  log: false,
  low: NaN,
  high: NaN,
  isolines: true,
  cut: false,
  normal: [0, 1, 0],
  /** The cut's distance from the origin, along its normal. */
  at: NaN,
  iso: '',
  value: NaN,
  warp: '',
  scale: NaN,
  arrows: '',
  /** The length of vector whose arrow is as long as the arrows are apart. */
  longest: NaN,
  hide: [] as string[],
  /** A point, and with `to` a line. */
  from: [] as number[],
  to: [] as number[],
  edges: true,
  wireframe: false,
  net: false,
  stripes: false,
  animate: true,
  mode: 'pixels' as 'pixels' | 'level',
  /** The tolerance's logarithm to the base 2. */
  pixels: -1,
  level: 8,
  algorithm: 'horner' as NonNullable<PrepareTessellationOptions['algorithm']>,
  /** An orbit's pose. Without one the camera frames the model. */
  camera: [] as number[],
};

export type State = typeof BLANK;
export type Key = keyof State;
export const KEYS = Object.keys(BLANK) as Key[];

/** The numbers that can be left to the model, each with the choice that it belongs to. */
export const AUTOMATIC = {
  low: 'colour',
  high: 'colour',
  at: 'normal',
  value: 'iso',
  scale: 'warp',
  longest: 'arrows',
} as const;
export type Automatic = keyof typeof AUTOMATIC;

export const orElse = (typed: number, found: number): number => (Number.isNaN(typed) ? found : typed);

export function toText(value: State[Key]): string {
  if (typeof value === 'boolean') return String(Number(value));
  return Number.isNaN(value) ? '' : String(value);
}

/** Undefined for text that is no value of the key's type. */
export function fromText(key: Exclude<Key, 'hide'>, text: string): State[Key] | undefined {
  const blank = BLANK[key];
  if (typeof blank === 'string') return text;
  if (typeof blank === 'boolean') return text === '1' || text === '0' ? text === '1' : undefined;
  const numbers = text
    .split(/[\s,]+/)
    .filter(Boolean)
    .map(Number);
  if (!numbers.every(Number.isFinite)) return undefined;
  if (typeof blank === 'number')
    return numbers.length === 1 ? numbers[0] : text || !(key in AUTOMATIC) ? undefined : NaN;
  return numbers;
}
