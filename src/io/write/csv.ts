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

export function csvHeader(columns: readonly Column[], warn: Warn): string {
  const wanted = columns.map(({ name }) => name);
  return `${Papa.unparse([fitNames(wanted, defuseFormula, warn)], { quotes: (name) => /[;\t]/.test(name) })}\n`;
}

/** NaN, which stands for no value, is an empty cell. */
export function* csvRows(columns: readonly Column[], count: number): Generator<string> {
  const formatters = columns.map(({ values }) => formatterFor(values));
  for (let row = 0; row < count; row++) {
    let line = '';
    for (let c = 0; c < columns.length; c++) {
      const { values, stride, offset } = columns[c];
      const value = values[row * stride + offset];
      if (c > 0) line += ',';
      if (!Number.isNaN(value)) line += formatters[c](value);
    }
    yield `${line}\n`;
  }
}
