import { interpolateGreys, interpolateRdBu, interpolateViridis } from 'd3-scale-chromatic';

export type Range = [low: number, high: number];

const MAPS = {
  perceptual: interpolateViridis,
  diverging: (share: number) => interpolateRdBu(0.95 - 0.9 * share),
  // Short of black and white, which the backgrounds are.
  grey: (share: number) => interpolateGreys(0.9 - 0.72 * share),
};

export interface ColourScale {
  map: keyof typeof MAPS;
  range: Range;
  logarithmic: boolean;
}

/** A shader is given (value - offset) / unit, so that f32 spends its digits where the values differ. */
export interface Encoding {
  offset: number;
  unit: number;
}

/** CSS colours at equal steps, as many as colour.wgsl takes. */
export const stopsOf = (map: ColourScale['map']): string[] => Array.from({ length: 33 }, (_, i) => MAPS[map](i / 32));

const levelsOf = (colour: string): number[] =>
  colour.startsWith('#')
    ? [1, 3, 5].map((at) => parseInt(colour.slice(at, at + 2), 16))
    : colour.split(/\D+/).slice(1, 4).map(Number);

/** The members of Scale in colour.wgsl. A constant field takes the middle colour. */
export function scaleMembers(
  { map, range, logarithmic }: ColourScale,
  { offset, unit }: Encoding,
): Record<string, number | number[]> {
  const [low, high] = range.map((end) => (logarithmic ? Math.log2(end / unit) : (end - offset) / unit));
  const margin = Math.fround(high) > Math.fround(low) ? 0 : 1 + Math.abs(low);
  return {
    stops: stopsOf(map).flatMap((stop) => [...levelsOf(stop).map((level) => level / 255), 1]),
    low: low - margin,
    high: high + margin,
    isLogarithmic: Number(logarithmic),
    offset: offset / unit,
  };
}
