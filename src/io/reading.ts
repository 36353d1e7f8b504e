import type { Checkpoint } from '../base/progress.js';

/** The reading of one file. */
export interface Reading {
  /** What messages call the file. */
  readonly name: string;
  /** The time step asked for. */
  readonly step?: number;
  /** What the reader has skipped or assumed so far. */
  readonly warnings: Set<string>;
  /** For `readModel`: hexahedra, prisms and pyramids are skipped unread. */
  readonly simplicesOnly?: boolean;
  /** Awaited now and then with the fraction of this file that is done. */
  readonly checkpoint?: Checkpoint;
}

/** The fraction of a file that is done once it is parsed, before its cells become blocks. */
export const PARSED = 0.5;

/** "1 prism", "2 prisms", "2 hexahedra". */
export function counted(count: number, noun: string): string {
  if (count === 1) return `1 ${noun}`;
  if (noun.endsWith('hedron')) return `${count} ${noun.slice(0, -2)}a`;
  return `${count} ${noun.endsWith('vertex') ? `${noun.slice(0, -2)}ices` : `${noun}s`}`;
}

const LONGEST_LIST = 8;

/** The items with commas between them; a long list loses its middle. */
export function listed(items: readonly (string | number)[]): string {
  if (items.length <= LONGEST_LIST) return items.join(', ');
  return `${items.slice(0, LONGEST_LIST - 2).join(', ')}, ..., ${items.at(-1)}`;
}
