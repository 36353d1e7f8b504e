import { checkOptions } from '../../base/checks.js';
import { invalidFile } from '../file-error.js';
import { fileNameOf, toBytes, type FileContent } from '../input.js';
import { counted } from '../reading.js';
import { claimName } from '../write/names.js';
import { checkShape, countNumerals, findLayout, repeatsHeader, takeHead, type Layout } from './layout.js';
import { Numerals } from './numerals.js';
import type { Row } from './rows.js';

export interface QueryPoints {
  /** [point][xyz], as `probe` takes them. */
  positions: Float64Array;
  /** The file's other columns, by name, as text. */
  labels: Record<string, string[]>;
  /** What was skipped or assumed. */
  warnings: string[];
}

const TOTAL = /^((grand )?totals?|sum|average|mean):?$/i;

/** The rows that hold points. The warnings are complete at the end. */
function* dataRows(layout: Layout, rest: Iterable<Row>, warnings: string[]): Generator<Row> {
  let struckOut = 0;
  let total: Row | undefined;
  for (const rows of [layout.body, rest]) {
    for (const row of rows) {
      if (row.comment && countNumerals(row) >= 2) struckOut++;
      if (row.comment || repeatsHeader(row, layout.header)) continue;
      if (!total && row.cells.some((cell) => TOTAL.test(cell))) total = row;
      yield row;
    }
  }
  if (struckOut > 0) warnings.push(`skipped ${counted(struckOut, 'row')} starting with #`);
  if (total) warnings.push(`line ${total.line} looks like a total, and was read as a point`);
}

/** Reads points from CSV, TSV or columns of text, as spreadsheets and people save them. */
export async function readPoints(content: FileContent, options: { name?: string } = {}): Promise<QueryPoints> {
  checkOptions('options', options, ['name']);
  const name = fileNameOf(content, options.name);
  const bytes = await toBytes(content, name);
  if (bytes.includes(0)) throw invalidFile(name, 'expected text, got binary data; save a spreadsheet as CSV');
  // Loaded on demand, with its CSV parser.
  const { readRows } = await import('./rows.js');
  const { rows, delimiter } = readRows(bytes, name);
  const warnings: string[] = [];
  const layout = findLayout(takeHead(rows), name, warnings);
  const { header, columns, width } = layout;
  const numerals = new Numerals();
  const others = [...Array(width).keys()]
    .filter((column) => !columns.includes(column))
    .map((column) => ({ column, heading: header?.cells[column], texts: [] as string[] }));
  for (const row of dataRows(layout, rows, warnings)) {
    checkShape(row, layout, name);
    for (const column of columns) numerals.add(row.cells[column] ?? '', row.line);
    if (columns.length === 2) numerals.add('0', row.line);
    for (const { column, texts } of others) texts.push(row.cells[column] ?? '');
  }
  const positions = numerals.finish(delimiter, name);
  if (columns.length === 2) warnings.push('there is no z column, so z is 0');
  const taken = new Set<string>();
  const labels = others
    .filter(({ heading, texts }) => heading || texts.some(Boolean))
    .map(({ column, heading, texts }) => [claimName(taken, heading || `column ${column + 1}`), texts]);
  return { positions, labels: Object.fromEntries(labels), warnings };
}
