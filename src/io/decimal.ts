import { POWERS_OF_TEN } from './powers-of-ten.js';

/** Dekker's constant, which cuts a double into two halves whose products are exact. */
const SPLITTER = 2 ** 27 + 1;

/** What rounding took from a × b to give `product`. */
function productError(a: number, b: number, product: number): number {
  const aHigh = SPLITTER * a - (SPLITTER * a - a);
  const bHigh = SPLITTER * b - (SPLITTER * b - b);
  const aLow = a - aHigh;
  const bLow = b - bHigh;
  return aHigh * bHigh - product + aHigh * bLow + aLow * bHigh + aLow * bLow;
}

/** A correction below is good to about 2^-50 of the last place. Within this much of a tie, it decides nothing. */
const DOUBT = 2 ** -93;

/**
 * The double nearest to (head × 10^tailDigits + tail) × 10^exponent, or NaN where this cannot tell it. `head` and
 * `tail` are whole, below 2^53, and the tail has at most 7 digits.
 */
export function nearestDouble(head: number, tail: number, tailDigits: number, exponent: number): number {
  if (Math.abs(exponent) >= POWERS_OF_TEN.length) return NaN;
  const scale = POWERS_OF_TEN[Math.abs(exponent)];
  // With both operands exact, one multiplication or division rounds correctly.
  if (tailDigits === 0) return exponent < 0 ? head / scale : head * scale;
  if (exponent > 0) return NaN;
  // The digits are exactly high + low.
  const high = head * POWERS_OF_TEN[tailDigits];
  const low = productError(head, POWERS_OF_TEN[tailDigits], high) + tail;
  const quotient = (high + low) / scale;
  const back = quotient * scale;
  const correction = (high - back + low - productError(quotient, scale, back)) / scale;
  const nearest = quotient + (correction - DOUBT * quotient);
  return nearest === quotient + (correction + DOUBT * quotient) ? nearest : NaN;
}
