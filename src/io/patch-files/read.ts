import { BernsteinError } from '../../base/errors.js';
import type { Block } from '../../model/model.js';
import { assembleBlocks, type Mesh } from '../cells/assemble.js';
import type { Reading } from '../reading.js';
import { Scanner } from '../scanner.js';
import { readBpt, readBptWithCounts, readNewell } from './bpt.js';
import { readBv } from './bv.js';

interface Dialect {
  read(scanner: Scanner): Mesh;
  extension: 'bv' | 'bpt';
  commas?: boolean;
}

const DIALECTS: Dialect[] = [
  { read: readBpt, extension: 'bpt' },
  { read: readBv, extension: 'bv' },
  { read: readNewell, extension: 'bpt', commas: true },
  { read: readBptWithCounts, extension: 'bpt' },
  { read: readBpt, extension: 'bpt', commas: true },
];

const countPatches = ({ cells }: Mesh): number => cells.sets.reduce((sum, set) => sum + set.rows.length, 0);

/**
 * These formats are bare lists of numbers, so a file is in the one that accounts for every number. The name only
 * settles doubts: the first patch of a .bpt file of five, for one, is a whole .bv file.
 */
export function readPatchFile(bytes: Uint8Array, reading: Reading): Promise<Block[]> {
  const extension = /\.(bv|bpt)(\.gz)?$/i.exec(reading.name)?.[1].toLowerCase();
  const isNamed = (dialect: Dialect): boolean => dialect.extension === (extension ?? dialect.extension);
  let best: { error: unknown; reached: number } | undefined;
  for (const dialect of DIALECTS.toSorted((a, b) => Number(isNamed(b)) - Number(isNamed(a)))) {
    const attempt = { ...reading, warnings: new Set<string>() };
    const scanner = new Scanner(bytes, attempt, { comments: true, commas: dialect.commas });
    let mesh: Mesh;
    try {
      mesh = dialect.read(scanner);
    } catch (error) {
      if (!(error instanceof BernsteinError)) throw error;
      if (isNamed(dialect) && scanner.at > (best?.reached ?? -1)) best = { error, reached: scanner.at };
      continue;
    }
    if (!isNamed(dialect) && countPatches(mesh) < 2) continue;
    attempt.warnings.forEach((warning) => reading.warnings.add(warning));
    return assembleBlocks(mesh, reading);
  }
  throw best?.error;
}
