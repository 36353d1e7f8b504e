import { fileError, invalidFile, quote } from './file-error.js';
import { foreignByContent, foreignByName } from './foreign.js';
import { counted, type Reading } from './reading.js';
import { Scanner } from './scanner.js';

export type Format = 'gmsh' | 'mfem' | 'vtk-xml' | 'vtk-legacy' | 'json' | 'obj' | 'patches';

const FORMATS = 'a Gmsh, VTK, MFEM, BezierView, bpt, OBJ or JSON model';

/** The line with which each format's own text starts. Whatever stands above it is a title. */
const OPENINGS: [Format, RegExp][] = [
  ['gmsh', /^\$(MeshFormat|Comments?|NOD)$/i],
  ['vtk-legacy', /^#\s*vtk\s+DataFile/i],
  ['vtk-xml', /^<(\?xml|!--|VTKFile)/],
  ['mfem', /^(MFEM\s.*\bv\d+\.\d+|FiniteElementSpace|(Face)?QuadratureSpace)\s*(#|$)/i],
  ['obj', /^v[tnp]?\s/i],
];

/** These files hold free text, which could look like another format's. */
const OWN_SIGNATURE = /^(\$MeshFormat|MFEM\s|#\s*vtk\s+DataFile|\{\s*"(version|blocks)")|<VTKFile/i;

/** What else an OBJ file may have above its first vertex. */
const OBJ_STATEMENT = /^(#|([gos]|mtllib|usemtl|cstype|deg)(\s|$)|[flp](\s+[-+]?\d|$))/i;
const PATCH_START = /^(\+?\d+|group)([\s,#]|$)/i;

export const HEAD_BYTES = 1 << 12;
const MOST_TITLE_LINES = 100;

/** The start of a file, as Latin-1. Spreading the bytes would take ten times as long, which shows in a set of many pieces. */
export const headOf = (bytes: Uint8Array): string =>
  Reflect.apply(String.fromCharCode, null, bytes.subarray(0, HEAD_BYTES));

interface Line {
  start: number;
  end: number;
  text: string;
}

/** The first lines of text that are not empty. Comments do not count towards the limit. */
function* firstLines(bytes: Uint8Array, reading: Reading): Generator<Line> {
  const scanner = new Scanner(bytes, reading);
  for (let count = 0; count <= MOST_TITLE_LINES && scanner.hasMore();) {
    const start = scanner.at;
    const text = scanner.line();
    yield { start, end: scanner.at, text };
    if (text.includes('\0')) return;
    if (!text.startsWith('#')) count++;
  }
}

/** A copy with spaces in place of the title, so that messages keep their line numbers. */
function withoutTitle(bytes: Uint8Array, title: readonly Line[], { warnings }: Reading): Uint8Array {
  if (title.length === 0) return bytes;
  warnings.add(`skipped ${counted(title.length, 'line')} of text above the model: ${quote(title[0].text)}`);
  const copy = new Uint8Array(bytes);
  for (const { start, end } of title) {
    for (let at = start; at < end; at++) if (copy[at] !== 10 && copy[at] !== 13) copy[at] = 32;
  }
  return copy;
}

/** A file's format, and the bytes for its reader. */
export interface Detected {
  format: Format;
  bytes: Uint8Array;
}

/** Tells the format from the content. The name counts only where the content says nothing. */
export function detectFormat(bytes: Uint8Array, reading: Reading): Detected {
  const { name } = reading;
  const refusal = (foreign: string): Error => fileError('unsupported', name, `expected ${FORMATS}, got ${foreign}`);
  const head = headOf(bytes).trimStart();
  const foreign = !OWN_SIGNATURE.test(head) && foreignByContent(bytes, head, name);
  if (foreign) throw refusal(foreign);
  const above: Line[] = [];
  for (const line of firstLines(bytes, reading)) {
    const format = OPENINGS.find(([, opening]) => opening.test(line.text))?.[0];
    const title = (): Line[] => above.filter(({ text }) => format !== 'obj' || !OBJ_STATEMENT.test(text));
    if (format) return { format, bytes: withoutTitle(bytes, title(), reading) };
    above.push(line);
  }
  if (above.length === 0) throw invalidFile(name, `expected ${FORMATS}, but the file is empty`);
  const named = foreignByName(name);
  if (named) throw refusal(named);
  const lines = above.filter(({ text }) => !text.startsWith('#'));
  const first = lines.at(0)?.text ?? '';
  const format = ({ $: 'gmsh', '<': 'vtk-xml', '{': 'json' } as const)[first[0]];
  if (format) return { format, bytes };
  if (OBJ_STATEMENT.test(first)) return { format: 'obj', bytes };
  // Any table has text above numbers, so only the name can say that this is a title above patches.
  const patches = lines.findIndex(({ text }) => PATCH_START.test(text));
  if (patches === 0 || (patches > 0 && /\.(bv|bpt)(\.gz)?$/i.test(name))) {
    return { format: 'patches', bytes: withoutTitle(bytes, lines.slice(0, patches), reading) };
  }
  const scanner = new Scanner(bytes, reading);
  scanner.start = lines.at(0)?.start ?? bytes.length;
  throw scanner.error(`expected the start of ${FORMATS}, got ${first ? quote(first) : 'only comments'}`);
}
