import type { Scanner } from '../scanner.js';
import { elementType, MAX_TYPE } from './element-types.js';
import type { Source } from './numbers.js';

/** The numbers on the next line that has any. */
function readRow(scanner: Scanner): number[] {
  const row: number[] = [];
  scanner.hasMore();
  const { at } = scanner;
  while (scanner.hasMoreInLine()) row.push(Number(scanner.word()));
  scanner.start = at;
  return row;
}

/**
 * Line breaks mean nothing to the reader, so an element with too few or too many nodes shows as a fault further on.
 * This looks for such a line in the text section at `first`, up to where the scanner has stopped.
 */
export function findMiscount({ scanner, version }: Source, first: number): Error | undefined {
  const { at: stop } = scanner;
  scanner.at = first;
  readRow(scanner);
  for (let left = 0, type = 0; scanner.hasMore() && scanner.at < stop;) {
    const row = readRow(scanner);
    if (!row.every(Number.isInteger) || !scanner.hasMore()) break;
    if (version !== 2 && left-- === 0) {
      if (row.length !== 4) break;
      [, , type, left] = row;
      continue;
    }
    if (version === 2) type = row[1];
    const given = row.length - (version === 2 ? 3 + row[2] : 1);
    if (!(given >= 0 && type > 0 && type <= MAX_TYPE)) break;
    const { nodeCount = given, noun } = elementType(type);
    if (given === nodeCount) continue;
    return scanner.error(
      `element ${row[0]}: expected ${nodeCount} nodes for this ${noun} (type ${type}), got ${given}`,
    );
  }
  return undefined;
}
