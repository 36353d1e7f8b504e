import Papa from 'papaparse';
import { invalidFile } from '../file-error.js';
import { decodeText, LONGEST_TEXT } from '../input.js';
import { isNumeral } from './numerals.js';

export interface Row {
  /** Trimmed. */
  cells: string[];
  line: number;
  /** The line starts with a #, here removed, that is no part of a label such as #2 or of a spreadsheet's error. */
  comment: boolean;
}

/** A space stands for any run of spaces and tabs. The earliest that fits wins, as later ones occur in numbers and titles. */
const DELIMITERS = [';', '\t', '|', ',', ' '];
const LINES_TO_JUDGE_BY = 200;

const [LINE_FEED, RETURN] = [10, 13];
/** A table is parsed in pieces of about this size, so that its rows never fill the heap. */
const BYTES_AT_A_TIME = 1 << 16;

// eslint-disable-next-line no-control-regex -- byte-order marks, and the end mark of DOS
const STRAY_MARKS = /\ufeff|\x1a$/g;
const COMMENT = /^#(?!\d+$|#+$|N\/A$|[A-Z/\d]+[!?]$)/;
const unquote = (cell: string): string => (cell[0] === '"' ? cell.replace(/^"([^"]*)"$/, '$1') : cell);

/** `openQuote` is the line of a quotation mark that is never closed, and `lastLine` that on which the text ends. */
function split(text: string, delimiter: string, firstLine = 1): { rows: Row[]; openQuote?: number; lastLine: number } {
  const spaced = delimiter === ' ' ? text.replace(/[ \t]+/g, ' ').replace(/^ | $/gm, '') : text;
  const { data, errors } = Papa.parse<string[]>(
    spaced.replace(/^#.*/gm, (line) => line.replaceAll('"', '')),
    { delimiter, newline: '\n' },
  );
  const hasQuotes = text.includes('"');
  let next = firstLine;
  const rows = data.map((raw): Row => {
    const line = next;
    next += hasQuotes ? raw.join('').split('\n').length : 1;
    const comment = COMMENT.test(raw[0]);
    const cells = raw.map((cell, i) => unquote((comment && i === 0 ? cell.slice(1) : cell).trim()));
    return { cells: comment && delimiter === ' ' ? cells.filter(Boolean) : cells, line, comment };
  });
  const unclosed = errors.find(({ code }) => code === 'MissingQuotes');
  const openQuote = unclosed && rows[unclosed.row ?? 0].line;
  return { rows: rows.filter(({ cells }) => cells.some(Boolean)), openQuote, lastLine: Math.max(next - 1, firstLine) };
}

function isRunTogether(cell: string): boolean {
  const parts = cell.split(/[\s;|]+|,(?!\d)/);
  return isNumeral(cell) ? /,.*,.*,/.test(cell) : parts.length > 1 && parts.every(isNumeral);
}

/** The rows that come apart into numbers. One in which some are still run together counts for little. */
function score(rows: readonly Row[]): number {
  const numeric = rows.filter(({ cells, comment }) => !comment && cells.filter(isNumeral).length >= 2);
  const widest = Math.max(0, ...rows.map(({ cells }) => cells.length));
  return numeric.reduce((sum, { cells }) => sum + (cells.some(isRunTogether) ? 0.1 : 1), widest > 1 ? 0.01 : 0);
}

/** The position after the first line break from `from` on, or the end. */
function endOfLine(bytes: Uint8Array, from: number): number {
  let at = from;
  while (at < bytes.length && bytes[at] !== LINE_FEED && bytes[at] !== RETURN) at++;
  return Math.min(at + (bytes[at] === RETURN && bytes[at + 1] === LINE_FEED ? 2 : 1), bytes.length);
}

function textOf(bytes: Uint8Array, name: string, line: number): string {
  if (bytes.length > LONGEST_TEXT) throw invalidFile(name, 'a row or a quotation never ends', `line ${line}`);
  return decodeText(bytes).replace(/\r\n?/g, '\n').replace(STRAY_MARKS, '');
}

function guessDelimiter(bytes: Uint8Array, name: string): string {
  let end = 0;
  for (let line = 0; line < LINES_TO_JUDGE_BY; line++) end = endOfLine(bytes, end);
  const sample = textOf(bytes.subarray(0, end), name, 1);
  const scores = DELIMITERS.map((candidate) => score(split(sample, candidate).rows));
  return DELIMITERS[scores.findIndex((own) => 2 * own >= Math.max(...scores))];
}

function* rowsOf(bytes: Uint8Array, delimiter: string, name: string, firstLine: number): Generator<Row> {
  for (let at = 0, line = firstLine, size = BYTES_AT_A_TIME; at < bytes.length;) {
    const end = endOfLine(bytes, at + size);
    const { rows, openQuote, lastLine } = split(textOf(bytes.subarray(at, end), name, line), delimiter, line);
    if (openQuote && end === bytes.length)
      throw invalidFile(name, 'a quotation mark is never closed', `line ${openQuote}`);
    // A quoted cell may go on past the piece.
    if (openQuote) size *= 2;
    else {
      yield* rows;
      [at, line, size] = [end, lastLine, BYTES_AT_A_TIME];
    }
  }
}

/** The rows that are not empty. The delimiter is that of a leading "sep=" line, or else found from the text. */
export function readRows(bytes: Uint8Array, name: string): { rows: Generator<Row>; delimiter: string } {
  const secondLine = endOfLine(bytes, 0);
  const stated = /^"?sep=(.)"?\n/i.exec(textOf(bytes.subarray(0, secondLine), name, 1))?.[1];
  if (stated) return { rows: rowsOf(bytes.subarray(secondLine), stated, name, 2), delimiter: stated };
  const delimiter = guessDelimiter(bytes, name);
  return { rows: rowsOf(bytes, delimiter, name, 1), delimiter };
}
