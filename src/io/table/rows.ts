import Papa from 'papaparse';
import { invalidFile } from '../file-error.js';
import { isNumeral } from './numerals.js';

export interface Row {
  /** Trimmed. */
  cells: string[];
  line: number;
  /** The line starts with #, which is not in its first cell. */
  comment: boolean;
}

/** A space stands for any run of spaces and tabs. On a tie the earlier wins, as the later ones occur inside numbers. */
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
    const comment = /^#(?!\d+$)/.test(raw[0]);
    const cells = raw.map((cell, i) => (comment && i === 0 ? cell.slice(1) : cell).trim().replace(/^"([^"]*)"$/, '$1'));
    return { cells: comment && delimiter === ' ' ? cells.filter(Boolean) : cells, line, comment };
  });
  const unclosed = errors.find(({ code }) => code === 'MissingQuotes');
  return { rows: rows.filter(({ cells }) => cells.some(Boolean)), openQuote: unclosed && rows[unclosed.row ?? 0].line };
}

/** The right delimiter leaves the most numbers, and the fewest cells in which numbers are still run together. */
function score(rows: readonly Row[]): number {
  const cells = rows.flatMap((row) => (row.comment ? [] : row.cells));
  const runTogether = (cell: string): boolean => /^[\s\d.,;|e+-]+$/i.test(cell) || cell.includes('\n');
  const worth = (cell: string): number => (isNumeral(cell) ? Number(!/,.*,/.test(cell)) : runTogether(cell) ? -2 : 0);
  const widest = rows.reduce((most, row) => Math.max(most, row.cells.length), 0);
  return widest < 2 ? -Infinity : cells.reduce((sum, cell) => sum + worth(cell), 0);
}

/** The rows that are not empty. The delimiter is that of a leading "sep=" line, or else found from the text. */
export function readRows(content: string, name: string): { rows: Row[]; delimiter: string } {
  // eslint-disable-next-line no-control-regex -- the end mark of DOS
  const whole = content.replace(/\r\n?/g, '\n').replace(/\ufeff|\x1a$/g, '');
  const stated = /^"?sep=(.)"?$/im.exec(whole.slice(0, whole.indexOf('\n') + 1));
  const text = stated ? whole.slice(stated[0].length) : whole;
  const sample = text.split('\n', LINES_TO_JUDGE_BY).join('\n');
  const scores = DELIMITERS.map((candidate) => score(split(sample, candidate).rows));
  const delimiter = stated?.[1] ?? DELIMITERS[scores.indexOf(Math.max(...scores))];
  const { rows, openQuote } = split(text, delimiter);
  if (openQuote) throw invalidFile(name, 'a quotation mark is never closed', `line ${openQuote}`);
  return { rows, delimiter };
}
