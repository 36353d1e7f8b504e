import { invalidFile, quote } from '../file-error.js';
import { counted } from '../reading.js';
import { isNumeral } from './numerals.js';
import type { Row } from './rows.js';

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

export const countNumerals = ({ cells }: Row): number => cells.filter(isNumeral).length;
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
  const { cells, line } = rows.reduce((best, row) => (countNumerals(row) > countNumerals(best) ? row : best));
  const columns = cells.flatMap((cell, column) => (isNumeral(cell) ? [column] : []));
  if (columns.length <= 3) return columns;
  const problem = `there are ${columns.length} columns of numbers and no header; add one that names x, y and z`;
  throw invalidFile(name, problem, `line ${line}`);
}

/** Rows of numbers that show the layout, and the most rows among which they are sought. */
const [TELLING_ROWS, LONGEST_HEAD] = [20, 100_000];

/** Takes the first rows, enough for `findLayout`. */
export function takeHead(rows: Iterator<Row>): Row[] {
  const head: Row[] = [];
  for (let found = 0; found < TELLING_ROWS && head.length < LONGEST_HEAD;) {
    const { done, value } = rows.next();
    if (done) break;
    head.push(value);
    if (isData(value)) found++;
  }
  return head;
}

export interface Layout {
  header?: Row;
  /** Those of x, y and any z. */
  columns: number[];
  /** The number of cells that a row may use. */
  width: number;
  /** The first rows of the table proper, with any comments among them. */
  body: Row[];
}

/** Files that were joined repeat their header. */
export function repeatsHeader({ cells }: Row, header?: Row): boolean {
  return cells.length === header?.cells.length && cells.every((cell, column) => cell === header.cells[column]);
}

const cellsUsed = ({ cells }: Row): number => cells.findLastIndex(Boolean) + 1;

export function findLayout(rows: Row[], name: string, warnings: string[]): Layout {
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
  const body = rows.slice(start);
  const data = body.filter((row) => !row.comment && !repeatsHeader(row, header));
  const hasUnits = header && data.length > 1 && columns.every((column) => UNIT.test(data[0].cells[column] ?? ''));
  if (hasUnits) body.splice(body.indexOf(data[0]), 1);
  const width = header ? header.cells.length : Math.max(cellsUsed(data[0]), columns[columns.length - 1] + 1);
  return { header, columns, width, body };
}

/** Without a header, a cell that is a number in one row and not in the next would shift the axes. */
export function checkShape(row: Row, { header, columns, width, body }: Layout, name: string): void {
  if (cellsUsed(row) > width) {
    const advice = 'if commas are decimal marks, separate the cells by semicolons';
    throw invalidFile(name, `expected ${width} cells, got ${cellsUsed(row)}; ${advice}`, `line ${row.line}`);
  }
  if (!header && columns.length === 2 && (countNumerals(row) > 2 || width > 2)) {
    throw invalidFile(name, 'expected three numbers, or a header that names x and y', `line ${body[0].line}`);
  }
}
