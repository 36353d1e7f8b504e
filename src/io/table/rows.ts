import Papa from 'papaparse';
import { invalidFile } from '../file-error.js';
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

function split(text: string, delimiter: string): { rows: Row[]; openQuote?: number } {
  const spaced = delimiter === ' ' ? text.replace(/[ \t]+/g, ' ').replace(/^ | $/gm, '') : text;
  const { data, errors } = Papa.parse<string[]>(
    spaced.replace(/^#.*/gm, (line) => line.replaceAll('"', '')),
    { delimiter, newline: '\n' },
  );
  let next = 1;
  const rows = data.map((raw): Row => {
    const line = next;
    next += raw.join('').split('\n').length;
    const comment = /^#(?!\d+$|#+$|N\/A$|[A-Z/\d]+[!?]$)/.test(raw[0]);
    const cells = raw.map((cell, i) => (comment && i === 0 ? cell.slice(1) : cell).trim().replace(/^"([^"]*)"$/, '$1'));
    return { cells: comment && delimiter === ' ' ? cells.filter(Boolean) : cells, line, comment };
  });
  const unclosed = errors.find(({ code }) => code === 'MissingQuotes');
  return { rows: rows.filter(({ cells }) => cells.some(Boolean)), openQuote: unclosed && rows[unclosed.row ?? 0].line };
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

/** The rows that are not empty. The delimiter is that of a leading "sep=" line, or else found from the text. */
export function readRows(content: string, name: string): { rows: Row[]; delimiter: string } {
  // eslint-disable-next-line no-control-regex -- the end mark of DOS
  const whole = content.replace(/\r\n?/g, '\n').replace(/\ufeff|\x1a$/g, '');
  const stated = /^"?sep=(.)"?$/im.exec(whole.slice(0, whole.indexOf('\n') + 1));
  const text = stated ? whole.slice(stated[0].length) : whole;
  const sample = text.split('\n', LINES_TO_JUDGE_BY).join('\n');
  const scores = DELIMITERS.map((candidate) => score(split(sample, candidate).rows));
  const delimiter = stated?.[1] ?? DELIMITERS[scores.findIndex((own) => 2 * own >= Math.max(...scores))];
  const { rows, openQuote } = split(text, delimiter);
  if (openQuote) throw invalidFile(name, 'a quotation mark is never closed', `line ${openQuote}`);
  return { rows, delimiter };
}
