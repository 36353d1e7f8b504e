import { invalidFile, quote } from '../file-error.js';

const NUMERAL = /^[+-]?(\d[\d.,]*|[.,]\d+)(e[+-]?\d+)?$/;
/** Reads as a decimal and as a whole number with thousands marked. */
const TWO_WAYS = /^[+-]?[1-9]\d{0,2}[.,]\d{3}$/;

/** Undoes what spreadsheets and word processors do to a number, but for its decimal mark. */
function tidy(cell: string): string {
  return cell
    .toLowerCase()
    .replace(/^="(.*)"$|^'(.*)$/, '$1$2')
    .replace(/^\((\d[^)]*)\)$/, '-$1')
    .replace(/[\u2212\u2013]/g, '-')
    .replace(/(?<=\d)[\u00a0\u202f\u2009'’](?=\d{3}(\D|$))/g, '')
    .replace(/(?<=\d)d(?=[+-]?\d)/, 'e');
}

export function isNumeral(cell: string): boolean {
  return NUMERAL.test(cell) || NUMERAL.test(tidy(cell));
}

export interface Cell {
  text: string;
  line: number;
}

/** The decimal mark that one numeral proves, if any. */
function markShownBy(numeral: string): string | undefined {
  const marks = numeral.match(/[.,]/g) ?? [];
  if (marks.length === 0 || TWO_WAYS.test(numeral)) return undefined;
  const last = marks[marks.length - 1];
  return marks.length > 1 && marks[0] === last ? (last === '.' ? ',' : '.') : last;
}

function decimalMarkOf(cells: readonly Cell[], numerals: readonly string[], delimiter: string, name: string): string {
  const shown = new Map<string | undefined, Cell>();
  numerals.forEach((numeral, i) => {
    const mark = markShownBy(numeral);
    if (!shown.has(mark)) shown.set(mark, cells[i]);
  });
  const [point, comma] = [shown.get('.'), shown.get(',')];
  if (point && comma) {
    const problem = `${quote(comma.text)} has a decimal comma, but ${quote(point.text)} on line ${point.line} a point`;
    throw invalidFile(name, `${problem}; use one kind`, `line ${comma.line}`);
  }
  if (point || comma) return comma ? ',' : '.';
  const doubtful = cells.find(({ text }) => text.includes(','));
  if (!doubtful) return '.';
  if (delimiter === ';' && !cells.some(({ text }) => text.includes('.'))) return ',';
  const problem = `the comma in ${quote(doubtful.text)} may mark decimals or thousands; write decimal points only`;
  throw invalidFile(name, problem, `line ${doubtful.line}`);
}

/** The values of numerals that share one decimal mark, which is worked out from all of them. */
export function parseNumerals(cells: readonly Cell[], delimiter: string, name: string): Float64Array {
  const numerals = cells.map(({ text }) => (NUMERAL.test(text) ? text : tidy(text)));
  const mark = decimalMarkOf(cells, numerals, delimiter, name);
  const thousands = mark === '.' ? /(?<=\d),(?=\d{3}(\D|$))/g : /(?<=\d)\.(?=\d{3}(\D|$))/g;
  return Float64Array.from(numerals, (numeral, i) => {
    const value = NUMERAL.test(numeral) ? Number(numeral.replace(thousands, '').replace(mark, '.')) : NaN;
    if (Number.isFinite(value)) return value;
    const { text, line } = cells[i];
    throw invalidFile(name, `expected a finite number, got ${text ? quote(text) : 'an empty cell'}`, `line ${line}`);
  });
}
