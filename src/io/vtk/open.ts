import { BernsteinError } from '../../base/errors.js';
import type { Block } from '../../model/model.js';
import { fileError } from '../file-error.js';
import { PARSED, type Reading } from '../reading.js';
import { sourceOf, type Load, type Source } from '../source.js';
import { FileSet } from './file-set.js';
import { blocksOfPieces } from './grid.js';
import { readListing } from './listing.js';
import { parseVtkFile, readXmlPieces } from './xml.js';

async function readStep(files: FileSet, reading: Reading): Promise<Block[]> {
  const pieces = await files.readPieces(reading);
  try {
    return await blocksOfPieces(pieces, reading);
  } catch (error) {
    if (!(error instanceof BernsteinError) || !['invalid-file', 'out-of-range'].includes(error.code)) throw error;
    // A fault in the joined cells has lost its file. The piece that holds it fails alone too, and is then named.
    for (const piece of pieces) {
      const checkpoint = async (): Promise<void> => reading.checkpoint?.(PARSED);
      await blocksOfPieces([piece], { name: piece.name, warnings: new Set(), checkpoint }).catch((own) => {
        if (own?.code !== 'unsupported') throw own;
      });
    }
    throw error;
  }
}

/** Opens a .vtu or .vtp, or a .pvd, .pvtu or .pvtp that lists them. */
export function openXmlVtk(bytes: Uint8Array, reading: Reading, load: Load | undefined): Source {
  const root = parseVtkFile(bytes, reading);
  const listing = readListing(bytes, root, reading.name, reading);
  if (!listing) return sourceOf(async (own) => blocksOfPieces(await readXmlPieces(bytes, root, own), own));
  if (reading.simplicesOnly) {
    throw fileError('unsupported', reading.name, 'it only lists other files, which openModel reads through load');
  }
  const files = new FileSet(reading.name, listing, load);
  return { times: listing.times, ...sourceOf((own) => readStep(files, own)), files: (own) => files.listPaths(own) };
}
