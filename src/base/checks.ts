import { BernsteinError, invalidArgument } from './errors.js';

export function checkObject(name: string, value: unknown): asserts value is object {
  if (typeof value !== 'object' || value === null) throw invalidArgument(name, 'an object', value);
}

/** Refuses a key outside `known`, so that a misspelt option is never ignored. */
export function checkOptions(name: string, options: unknown, known: readonly string[]): void {
  checkObject(name, options);
  for (const [key, value] of Object.entries(options)) {
    if (value !== undefined && !known.includes(key)) throw invalidArgument(name, `keys among ${known.join(', ')}`, key);
  }
}

/** Passing `limit` is 'limit-exceeded'; any other fault is 'invalid-argument'. */
export function checkInteger(name: string, value: unknown, least: number, limit = Number.MAX_SAFE_INTEGER): number {
  if (typeof value !== 'number' || !Number.isInteger(value) || value < least) {
    throw invalidArgument(name, `an integer of at least ${least}`, value);
  }
  if (value > limit) throw new BernsteinError('limit-exceeded', `${name}: expected at most ${limit}, got ${value}`);
  return value;
}

export function checkPositive(name: string, value: unknown): number {
  if (typeof value !== 'number' || !(value > 0 && value < Infinity)) {
    throw invalidArgument(name, 'a finite number above 0', value);
  }
  return value;
}

export function checkFlag(name: string, value: unknown): boolean {
  if (typeof value !== 'boolean') throw invalidArgument(name, 'true or false', value);
  return value;
}

export function checkChoice<Choice extends string>(name: string, value: unknown, choices: readonly Choice[]): Choice {
  if (!choices.includes(value as Choice)) {
    throw invalidArgument(name, `one of ${choices.map((choice) => `'${choice}'`).join(', ')}`, value);
  }
  return value as Choice;
}

/** Checks for an array or typed array whose length is a multiple of `stride`, and returns the number of such items. */
export function countItems(name: string, values: unknown, stride: number, item: string): number {
  if (!Array.isArray(values) && !(ArrayBuffer.isView(values) && 'length' in values)) {
    throw invalidArgument(name, 'a typed array or an array of numbers', values);
  }
  const { length } = values as ArrayLike<number>;
  if (length % stride !== 0) throw invalidArgument(name, `a length that is a multiple of ${stride} (${item})`, length);
  return length / stride;
}

/** The sum of the sizes: a bound on the largest, found three times as fast. Finite only if all the numbers are. */
export function totalSize(values: Float64Array): number {
  let even = 0;
  let odd = 0;
  let i = 0;
  for (const end = values.length - 7; i < end; i += 8) {
    even += Math.abs(values[i]) + Math.abs(values[i + 1]) + Math.abs(values[i + 2]) + Math.abs(values[i + 3]);
    odd += Math.abs(values[i + 4]) + Math.abs(values[i + 5]) + Math.abs(values[i + 6]) + Math.abs(values[i + 7]);
  }
  for (; i < values.length; i++) even += Math.abs(values[i]);
  return even + odd;
}

/** Returns a bound on the numbers' sizes, which may be Infinity. */
export function checkFinite(name: string, values: ArrayLike<number>): number {
  const bound = values instanceof Float64Array ? totalSize(values) : Infinity;
  if (bound < Infinity) return bound;
  for (let i = 0; i < values.length; i++) {
    if (!Number.isFinite(values[i])) throw invalidArgument(`${name}[${i}]`, 'a finite number', values[i]);
  }
  return bound;
}

/** Checks for a list of exactly `length` finite numbers. */
export function checkVector(name: string, values: unknown, length: number): asserts values is ArrayLike<number> {
  const given = countItems(name, values, 1, 'a number');
  if (given !== length) throw invalidArgument(name, `${length} numbers`, given);
  checkFinite(name, values as ArrayLike<number>);
}

export function largestSize(values: ArrayLike<number>): number {
  let largest = 0;
  for (let i = 0; i < values.length; i++) largest = Math.max(largest, Math.abs(values[i]));
  return largest;
}
