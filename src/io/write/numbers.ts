import { POWERS_OF_TEN } from '../powers-of-ten.js';

/** The shortest text that reads back as this f64, with the sign of zero. */
export function formatDouble(value: number): string {
  return Object.is(value, -0) ? '-0' : String(value);
}

/** Short text that reads back as this f32: 0.1 rather than 0.10000000149011612. Nine digits always suffice. */
function formatSingle(value: number): string {
  if (value === 0 || !Number.isFinite(value)) return formatDouble(value);
  const exponent = Math.floor(Math.log10(Math.abs(value)));
  for (let digits = 6; digits < 10; digits++) {
    const scale: number | undefined = POWERS_OF_TEN[digits - 1 - exponent];
    // Scaling is several times quicker than toPrecision.
    const rounded = scale ? Math.round(value * scale) / scale : Number(value.toPrecision(digits));
    if (Math.fround(rounded) === value) return String(rounded);
  }
  return String(value);
}

export function formatterFor(values: ArrayLike<number>): (value: number) => string {
  return values instanceof Float32Array ? formatSingle : formatDouble;
}
