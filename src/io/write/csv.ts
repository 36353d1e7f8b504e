import Papa from 'papaparse';
import { fitNames } from './names.js';
import { formatterFor } from './numbers.js';
import type { Column } from './table.js';
import type { Warn } from './warnings.js';

/**
 * A spreadsheet runs a cell that starts with one of = + - @, and an apostrophe before it makes it text. Some split
 * rows at semicolons, tabs or line ends whatever the quotes say, so a cell may start after those too.
 */
function defuseFormula(name: string): string {
  return name.replace(/(^|[;\t\r\n])(?=[ "\u00a0]*[=+\-@＝＋－＠])|^(?=[\t\r])/g, "$1'");
}

export type Labels = Record<string, readonly string[]>;

const joinCells = (cells: string[]): string => Papa.unparse([cells], { quotes: (cell) => /[;\t]/.test(cell) });

export function csvHeader(columns: readonly Column[], labels: Labels, warn: Warn): string {
  const wanted = [...columns.map(({ name }) => name), ...Object.keys(labels)];
  return `${joinCells(fitNames(wanted, defuseFormula, warn))}\n`;
}

/** A number with a sign is no formula. */
const asLabel = (text: string): string => (/^[+-]?[\d.,]+(e[+-]?\d+)?$/i.test(text) ? text : defuseFormula(text));

/** NaN, which stands for no value, is an empty cell. */
export function* csvRows(columns: readonly Column[], count: number, labels: Labels, first: number): Generator<string> {
  const texts = Object.values(labels);
  const formatters = columns.map(({ values }) => formatterFor(values));
  for (let row = 0; row < count; row++) {
    let line = '';
    for (let c = 0; c < columns.length; c++) {
      const { values, stride, offset } = columns[c];
      const value = values[row * stride + offset];
      if (c > 0) line += ',';
      if (!Number.isNaN(value)) line += formatters[c](value);
    }
    if (texts.length > 0) line += `,${joinCells(texts.map((column) => asLabel(column[first + row])))}`;
    yield `${line}\n`;
  }
}
