import { checkOptions } from '../../math/checks.js';
import { invalidFile, quote } from '../file-error.js';
import { decodeText, fileNameOf, toBytes, type FileContent } from '../input.js';
import { counted } from '../reading.js';
import { claimName } from '../write/names.js';
import { isNumeral, parseNumerals } from './numerals.js';
import type { Row } from './rows.js';

export interface QueryPoints {
  /** [point][xyz], as `probe` takes them. */
  positions: Float64Array;
  /** The file's other columns, by name, as text. */
  labels: Record<string, string[]>;
  /** What was skipped or assumed. */
  warnings: string[];
}

const AXIS_NAMES = ['x|easting|points0', 'y|northing|points1', 'z|elevation|points2'].map((names) => {
  const word = '(coord(inate)?s?|pos(ition)?|points?|loc(ation)?)?';
  return new RegExp(`^${word}(${names})${word}$`);
});

/** The axis that a heading names, whatever its case and unit, or -1. */
function axisOf(heading: string): number {
  const bare = heading
    .toLowerCase()
    .replace(/[([].*|(\s+in\s+|[\s_/]+)([mckµu]?m|in|ft)$/, '')
    .replace(/[^\p{L}\d]/gu, '');
  return AXIS_NAMES.findIndex((pattern) => pattern.test(bare));
}

const UNIT = /^[([]?([mckµu]?m|in|ft|-)[)\]]?$/i;

const countNumerals = ({ cells }: Row): number => cells.filter(isNumeral).length;
const isData = (row: Row): boolean => !row.comment && countNumerals(row) >= 2;
const namesAxes = ({ cells }: Row): boolean => [0, 1].every((axis) => cells.some((cell) => axisOf(cell) === axis));

function namedColumns({ cells, line }: Row, name: string): number[] {
  const columns = [0, 1, 2].map((axis) => cells.flatMap((cell, column) => (axisOf(cell) === axis ? [column] : [])));
  const repeated = columns.find(({ length }) => length > 1);
  if (!repeated) return columns.flat();
  const headings = repeated.map((column) => quote(cells[column])).join(' and ');
  throw invalidFile(name, `the columns ${headings} name the same axis; rename all but one`, `line ${line}`);
}

/** Judged by the fullest of the first rows, so that a bad cell is reported as one. */
function numericColumns(rows: readonly Row[], name: string): number[] {
  const { cells, line } = rows
    .slice(0, 20)
    .reduce((best, row) => (countNumerals(row) > countNumerals(best) ? row : best));
  const columns = cells.flatMap((cell, column) => (isNumeral(cell) ? [column] : []));
  if (columns.length <= 3) return columns;
  const problem = `there are ${columns.length} columns of numbers and no header; add one that names x, y and z`;
  throw invalidFile(name, problem, `line ${line}`);
}

interface Layout {
  header?: Row;
  /** Those of x, y and any z. */
  columns: number[];
  data: Row[];
}

function findLayout(rows: Row[], name: string, warnings: string[]): Layout {
  const firstData = rows.findIndex(isData);
  const top = firstData < 0 ? rows : rows.slice(0, firstData);
  let header = top.findLast(namesAxes) ?? rows.slice(0, firstData + 5).find((row) => !row.comment && namesAxes(row));
  if (!header && firstData < 0) throw invalidFile(name, 'expected rows of x, y and z, got none');
  const columns = header ? namedColumns(header, name) : numericColumns(rows.filter(isData), name);
  const above = top.at(-1);
  if (
    !header &&
    above &&
    !above.comment &&
    countNumerals(above) === 0 &&
    columns.every((column) => above.cells[column])
  ) {
    header = above;
    warnings.push(
      `the columns ${columns.map((column) => quote(above.cells[column])).join(', ')} were taken as x, y, z`,
    );
  }
  const start = header ? rows.indexOf(header) + 1 : firstData;
  const titles = rows.slice(0, start).filter((row) => row !== header && !row.comment);
  if (titles.length > 0) warnings.push(`skipped ${counted(titles.length, 'line')} above the table`);
  // Files that were joined repeat their header.
  const heading = header?.cells.join();
  const data = rows.slice(start).filter((row) => !row.comment && row.cells.join() !== heading);
  if (header && data.length > 1 && columns.every((column) => UNIT.test(data[0].cells[column] ?? ''))) data.shift();
  const struckOut = rows.slice(start).filter((row) => row.comment && countNumerals(row) >= 2);
  if (struckOut.length > 0) warnings.push(`skipped ${counted(struckOut.length, 'row')} starting with #`);
  const total = data.find(({ cells }) => cells.some((cell) => /^((grand )?totals?|sum|average|mean):?$/i.test(cell)));
  if (total) warnings.push(`line ${total.line} looks like a total, and was read as a point`);
  return { header, columns, data };
}

/** Without a header, a cell that is a number in one row and not in the next would shift the axes. */
function checkShape({ header, columns, data }: Layout, name: string): number {
  const used = ({ cells }: Row): number => cells.findLastIndex(Boolean) + 1;
  const width = header ? header.cells.length : Math.max(used(data[0]), columns[columns.length - 1] + 1);
  for (const row of data) {
    const place = `line ${row.line}`;
    if (used(row) > width) {
      const advice = 'if commas are decimal marks, separate the cells by semicolons';
      throw invalidFile(name, `expected ${width} cells, got ${used(row)}; ${advice}`, place);
    }
    if (!header && columns.length === 2 && (countNumerals(row) > 2 || width > 2)) {
      throw invalidFile(name, 'expected three numbers, or a header that names x and y', `line ${data[0].line}`);
    }
  }
  return width;
}

/** Reads points from CSV, TSV or columns of text, as spreadsheets and people save them. */
export async function readPoints(content: FileContent, options: { name?: string } = {}): Promise<QueryPoints> {
  checkOptions('options', options, ['name']);
  const name = fileNameOf(content, options.name);
  const bytes = await toBytes(content, name);
  if (bytes.includes(0)) throw invalidFile(name, 'expected text, got binary data; save a spreadsheet as CSV');
  // Loaded on demand, with its CSV parser.
  const { readRows } = await import('./rows.js');
  const { rows, delimiter } = readRows(decodeText(bytes), name);
  const warnings: string[] = [];
  const layout = findLayout(rows, name, warnings);
  const { header, columns, data } = layout;
  const width = checkShape(layout, name);
  const cells = data.flatMap((row) => columns.map((column) => ({ text: row.cells[column] ?? '', line: row.line })));
  const values = parseNumerals(cells, delimiter, name);
  const positions = new Float64Array(3 * data.length);
  values.forEach((value, i) => (positions[3 * Math.floor(i / columns.length) + (i % columns.length)] = value));
  if (columns.length === 2) warnings.push('there is no z column, so z is 0');
  const taken = new Set<string>();
  const labels = Array.from({ length: width }, (_, column) => column)
    .filter((column) => !columns.includes(column) && (header?.cells[column] || data.some((row) => row.cells[column])))
    .map((column) => {
      const heading = claimName(taken, header?.cells[column] || `column ${column + 1}`);
      return [heading, data.map((row) => row.cells[column] ?? '')];
    });
  return { positions, labels: Object.fromEntries(labels), warnings };
}
