import type { Mesh } from '../cells/assemble.js';
import type { Scanner } from '../scanner.js';
import { patchBasis } from './bases.js';
import { PatchList } from './patch-list.js';

function expectEnd(scanner: Scanner, after: string): void {
  if (scanner.hasMore()) throw scanner.unexpected(`the end of the file after ${after}`, scanner.word());
}

/** `excess` is by how much the two numbers before a patch exceed its degrees. */
function readPatches(scanner: Scanner, excess: 0 | 1): Mesh {
  const list = new PatchList(scanner);
  const count = scanner.size('a number of patches');
  scanner.checkRoom(count, 10, 'patches');
  while (list.count < count) {
    const degrees = [scanner.size('a degree') - excess, scanner.size('a degree') - excess];
    // A lone patch that is cut short can look like one of lower degree with counts, so only 4 by 4 is believed.
    if (degrees.some((degree) => degree < 1 || (excess > 0 && count === 1 && degree !== 3))) {
      throw scanner.unexpected('two degrees of at least 1', degrees.join(' '));
    }
    if (degrees[0] !== degrees[1])
      scanner.reading.warnings.add('where degrees differ, the second was taken to run fastest');
    list.read(patchBasis(scanner, degrees));
  }
  expectEnd(scanner, `${count} patches`);
  return list.toMesh();
}

/** The number of patches; then for each its two degrees and its control points. */
export function readBpt(scanner: Scanner): Mesh {
  return readPatches(scanner, 0);
}

/** A variant with the numbers of points in place of the degrees. */
export function readBptWithCounts(scanner: Scanner): Mesh {
  scanner.reading.warnings.add('the two numbers before each patch were read as counts of points, not as degrees');
  return readPatches(scanner, 1);
}

/** Newell's form: the bicubic patches, each as 16 point numbers from 1, and then the points. */
export function readNewell(scanner: Scanner): Mesh {
  const list = new PatchList(scanner);
  const count = scanner.size('a number of patches');
  scanner.checkRoom(count, 32, 'patches');
  let highest = 0;
  const readIndex = (): number => {
    const index = scanner.size('a point number');
    if (index === 0) throw scanner.unexpected('a point number from 1', '0');
    highest = Math.max(highest, index);
    return index - 1;
  };
  while (list.count < count) list.add(patchBasis(scanner, [3, 3]), Array.from({ length: 16 }, readIndex));
  const pointCount = scanner.size('a number of points');
  if (highest > pointCount) throw scanner.error(`a patch uses point ${highest}, but there are only ${pointCount}`);
  list.readPoints(pointCount);
  expectEnd(scanner, `${pointCount} points`);
  return list.toMesh();
}
