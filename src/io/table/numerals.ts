import { NumberList } from '../../base/number-list.js';
import { invalidFile, quote } from '../file-error.js';

const NUMERAL = /^[+-]?(\d[\d.,]*|[.,]\d+)(e[+-]?\d+)?$/;
/** Most numerals are like this, and need no more care. */
const WITH_POINT = /^-?\d+\.\d+(e[+-]?\d+)?$/;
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

interface Cell {
  text: string;
  line: number;
}

type Mark = '.' | ',';

const THOUSANDS = { '.': /(?<=\d),(?=\d{3}(\D|$))/g, ',': /(?<=\d)\.(?=\d{3}(\D|$))/g };

/** The decimal mark of a numeral by itself, if it has any mark. A repeated one marks thousands. */
function markOf(numeral: string): Mark | undefined {
  const marks = (numeral.match(/[.,]/g) ?? []) as Mark[];
  const last = marks.at(-1);
  return marks.length > 1 && marks[0] === last ? (last === '.' ? ',' : '.') : last;
}

function valueOf(numeral: string, mark: Mark = '.'): number {
  return NUMERAL.test(numeral) ? Number(numeral.replace(THOUSANDS[mark], '').replace(mark, '.')) : NaN;
}

/** Collects numerals that share one decimal mark, which is worked out from all of them. */
export class Numerals {
  private readonly values = new NumberList(Float64Array);
  /** The first cell that proves each mark, and the first that only may have it. */
  private readonly proofs: Partial<Record<Mark, Cell>> = {};
  private readonly doubts: Partial<Record<Mark, Cell>> = {};
  /** The positions of the doubtful values, which were read as decimals. */
  private readonly doubtful = { '.': new NumberList(Uint32Array), ',': new NumberList(Uint32Array) };
  private firstBad?: Cell;

  add(text: string, line: number): void {
    const isUsual = WITH_POINT.test(text);
    const numeral = isUsual || NUMERAL.test(text) ? text : tidy(text);
    const mark = isUsual ? '.' : markOf(numeral);
    if (mark && TWO_WAYS.test(numeral)) {
      this.doubts[mark] ??= { text, line };
      this.doubtful[mark].push(this.values.length);
    } else if (mark) this.proofs[mark] ??= { text, line };
    const value = isUsual ? Number(text) : valueOf(numeral, mark);
    if (!Number.isFinite(value)) this.firstBad ??= { text, line };
    this.values.push(value);
  }

  finish(delimiter: string, name: string): Float64Array {
    const mark = this.decimalMark(delimiter, name);
    if (this.firstBad) {
      const { text, line } = this.firstBad;
      throw invalidFile(name, `expected a finite number, got ${text ? quote(text) : 'an empty cell'}`, `line ${line}`);
    }
    const values = this.values.view().slice();
    for (const at of this.doubtful[mark === '.' ? ',' : '.'].view()) values[at] = Math.round(1000 * values[at]);
    return values;
  }

  private decimalMark(delimiter: string, name: string): Mark {
    const { '.': point, ',': comma } = this.proofs;
    if (point && comma) {
      const problem = `${quote(comma.text)} has a decimal comma, but ${quote(point.text)} on line ${point.line} a point`;
      throw invalidFile(name, `${problem}; use one kind`, `line ${comma.line}`);
    }
    if (point || comma) return comma ? ',' : '.';
    const doubt = this.doubts[','];
    if (!doubt) return '.';
    if (delimiter === ';' && !this.doubts['.']) return ',';
    const problem = `the comma in ${quote(doubt.text)} may mark decimals or thousands; write decimal points only`;
    throw invalidFile(name, problem, `line ${doubt.line}`);
  }
}
