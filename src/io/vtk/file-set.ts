import { BernsteinError, messageOf, type ErrorCode } from '../../base/errors.js';
import { detectFormat } from '../detect.js';
import { fileError } from '../file-error.js';
import { isFileContent, toBytes, type FileContent } from '../input.js';
import { normalPath } from '../paths.js';
import { PARSED, type Reading } from '../reading.js';
import type { Load } from '../source.js';
import { partsOf, readListing, type Listing } from './listing.js';
import { countCells, type Piece } from './piece.js';
import { mergeTwins } from './twins.js';
import { parseVtkFile, readXmlPieces } from './xml.js';

/** Lists within lists, the opened one included; and the entries of one step, counted as often as they are reached. */
const [MOST_LEVELS, MOST_ENTRIES] = [8, 100_000];
/** Loads that are under way while a file is parsed. They hide the wait for a network. */
const LOADS_AHEAD = 8;

/** A file, and the one that lists it. */
interface Entry {
  path: string;
  parent?: Entry;
}

const nameOf = ({ path, parent }: Entry): string => (parent ? `${path} (listed in ${parent.path})` : path);

const refusal = (code: ErrorCode, entry: Entry, problem: string): BernsteinError =>
  fileError(code, nameOf(entry), problem);

/** A run that is still being written has faulty steps, which must not hide the files of the others. */
function passOver(error: unknown): undefined {
  if (!(error instanceof BernsteinError) || error.code === 'aborted') throw error;
}

function entriesOf(parent: Entry, paths: readonly string[]): Entry[] {
  const above: string[] = [];
  for (let entry: Entry | undefined = parent; entry; entry = entry.parent) above.unshift(normalPath(entry.path));
  const again = paths.find((path) => above.includes(path));
  if (again !== undefined) {
    const through = above.slice(above.indexOf(again) + 1).join(' and ');
    throw fileError('invalid-file', again, `it lists itself${through && `, through ${through}`}`);
  }
  if (above.length > MOST_LEVELS) {
    throw refusal('limit-exceeded', parent, `expected lists within lists at most ${MOST_LEVELS} deep`);
  }
  return paths.map((path) => ({ path, parent }));
}

/** The files that a .pvd or .pvtu lists, at any depth. Their names go to `load`, and nowhere else. */
export class FileSet {
  constructor(
    path: string,
    private readonly listing: Listing,
    private readonly load: Load | undefined,
  ) {
    // A file that lists itself is refused whichever step is read.
    for (const paths of listing.parts.values()) entriesOf({ path }, paths);
  }

  /** The pieces of a step that have cells, in the order of the lists. */
  async readPieces(reading: Reading): Promise<Piece[]> {
    const pieces = new Map<string, Piece[]>();
    const { step = 0, warnings } = reading;
    const paths = await this.walk(step, reading, new Map(), pieces);
    const distinct = new Set<string>();
    for (const path of paths) {
      if (distinct.has(path)) warnings.add(`${path} is listed more than once in this step, and was read once`);
      distinct.add(path);
    }
    const filled = [...distinct].flatMap((path) => pieces.get(path) ?? []).filter((piece) => countCells(piece) > 0);
    const copies = this.listing.copies.get(this.listing.times[step]) ?? 1;
    if (copies === 1) return filled;
    const merged = mergeTwins(filled);
    if (copies * merged.length > filled.length) {
      warnings.add('different files are listed as the same part of this step; cells that they both hold count twice');
    }
    return merged;
  }

  /** The paths in all the steps. A piece is known by its extension, and is not loaded. */
  async listPaths(reading: Reading): Promise<string[]> {
    const known = new Map<string, string[] | undefined>();
    const count = Math.max(this.listing.times.length, 1);
    for (let step = 0; step < count; step++) {
      const checkpoint = async (): Promise<void> => reading.checkpoint?.(step / count);
      await this.walk(step, { ...reading, checkpoint }, known).catch(passOver);
    }
    return [...known.keys()];
  }

  /**
   * Gives the paths of a step's grids. It goes level by level, so that a limit is met before the files below are loaded.
   * `known` has what each file lists, or undefined for a grid. Grids are read only if there are `pieces` to fill.
   */
  private async walk(
    step: number,
    reading: Reading,
    known: Map<string, string[] | undefined>,
    pieces?: Map<string, Piece[]>,
  ): Promise<string[]> {
    const top = { path: reading.name };
    let entries = entriesOf(top, partsOf(this.listing, step));
    let total = 0;
    const count = (more: number): void => {
      if ((total += more) <= MOST_ENTRIES) return;
      throw refusal('limit-exceeded', top, `expected at most ${MOST_ENTRIES} files in a step, but its lists name more`);
    };
    count(entries.length);
    for (let isFlat = false; !isFlat;) {
      isFlat = true;
      const wanted = new Map<string, Entry>();
      for (const entry of entries) {
        if (known.has(entry.path) || wanted.has(entry.path)) continue;
        if (pieces || !/\.vt[up](\.gz)?$/i.test(entry.path)) wanted.set(entry.path, entry);
        else known.set(entry.path, undefined);
      }
      const contents = this.loadInTurn(wanted.values());
      const next: Entry[] = [];
      for (const [i, entry] of entries.entries()) {
        if (!known.has(entry.path)) {
          const listed = contents.next().value.then((given: FileContent) => readEntry(entry, given, reading, pieces));
          known.set(entry.path, await (pieces ? listed : listed.catch(passOver)));
          await reading.checkpoint?.(known.get(entry.path) ? 0 : (PARSED * (i + 1)) / entries.length);
        }
        const paths = known.get(entry.path);
        if (paths) count(paths.length);
        isFlat &&= !paths;
        for (const each of paths ? entriesOf(entry, paths) : [entry]) next.push(each);
      }
      entries = next;
    }
    return entries.map(({ path }) => path);
  }

  private *loadInTurn(entries: Iterable<Entry>): Generator<Promise<FileContent>> {
    const pending: Promise<FileContent>[] = [];
    for (const entry of entries) {
      const content = this.loadOne(entry);
      // It is awaited in its turn, unless an earlier file fails.
      content.catch(() => undefined);
      if (pending.push(content) > LOADS_AHEAD) yield pending.shift() as Promise<FileContent>;
    }
    yield* pending;
  }

  private async loadOne(entry: Entry): Promise<FileContent> {
    const { load } = this;
    const missing = (code: ErrorCode, problem: string, cause?: unknown): BernsteinError =>
      fileError(code, nameOf(entry), problem, undefined, {
        missing: entry.path,
        ...(cause !== undefined && { cause }),
      });
    if (!load) throw missing('invalid-argument', 'it can be read only through the option load, which was not given');
    let content: unknown;
    try {
      content = await load(entry.path);
    } catch (cause) {
      throw missing('invalid-file', `it cannot be loaded: ${messageOf(cause)}`, cause);
    }
    if (content === undefined || content === null) throw missing('invalid-file', 'the file is missing');
    if (isFileContent(content)) return content;
    throw refusal('invalid-argument', entry, 'expected load to give a Uint8Array, an ArrayBuffer, a Blob or a string');
  }
}

/** Returns what the file lists, or else adds its grid to `pieces`. */
async function readEntry(
  entry: Entry,
  content: FileContent,
  { warnings }: Reading,
  pieces?: Map<string, Piece[]>,
): Promise<string[] | undefined> {
  const reading = { name: nameOf(entry), warnings };
  const { format, bytes } = detectFormat(await toBytes(content, reading.name), reading);
  if (format !== 'vtk-xml') throw refusal('invalid-file', entry, 'expected a VTK XML file, such as .vtu or .pvtu');
  const root = parseVtkFile(bytes, reading);
  const listing = readListing(bytes, root, entry.path, reading);
  if (!listing) return void pieces?.set(entry.path, await readXmlPieces(bytes, root, reading));
  if (listing.times.length > 1) throw refusal('unsupported', entry, 'it has time steps of its own; open it by itself');
  return partsOf(listing, 0);
}
