import type { BernsteinError, ErrorCode } from '../base/errors.js';
import type { NumberList } from '../base/number-list.js';
import { fileError, quote } from './file-error.js';
import { decodeText } from './input.js';
import { PARSED, type Reading } from './reading.js';
import { nearestDouble } from './decimal.js';

const [TAB, LINE_FEED, RETURN, SPACE, HASH, PLUS, COMMA, MINUS, POINT, ZERO] = [9, 10, 13, 32, 35, 43, 44, 45, 46, 48];
const [DOS_END_MARK, BACKSLASH, LETTER_E, LOWER_CASE] = [26, 92, 101, 32];

const BYTES_BETWEEN_PAUSES = 1 << 19;
const LONGEST_WORD = 4096;
/** A number's digits are gathered in two parts, each exact. One more digit could take a full head past 2^53. */
const [FULL_HEAD, LONGEST_TAIL] = [9e14, 7];
const DECIMAL = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/;
const NOT_FINITE = /^[+-]?(nan(\(\w*\))?|inf(inity)?|1\.#(ind|inf|qnan)\d*)$/;

export interface Syntax {
  /** A # starts a comment, which runs to the end of its line. */
  comments?: boolean;
  /** A comma separates numbers, as a space does. */
  commas?: boolean;
  /** A backslash at the end of a line joins the next one to it. */
  continuations?: boolean;
}

/** The number of the line that holds a byte. */
export function lineAt(bytes: Uint8Array, position: number): number {
  let line = 1;
  for (let i = 0; i < position; i++) {
    if (bytes[i] === LINE_FEED || (bytes[i] === RETURN && bytes[i + 1] !== LINE_FEED)) line++;
  }
  return line;
}

const folded = (byte: number): number => (byte >= 65 && byte <= 90 ? byte | LOWER_CASE : byte);
const isLineBreak = (byte: number): boolean => byte === LINE_FEED || byte === RETURN;
const isPlainSpace = (byte: number): boolean => byte === SPACE || (byte >= TAB && byte <= RETURN);

/** Reads words and numbers straight from bytes. Each `what` names the expected thing in an error. */
export class Scanner {
  at = 0;
  end: number;
  /** Where the item last read starts: errors point there. */
  start = 0;
  /** Errors then name a byte, not a line. */
  binary = false;
  private pausedAt = 0;
  private furthestPause = 0;
  private sawDecimalPoint = false;
  private sawDecimalComma = false;

  constructor(
    readonly bytes: Uint8Array,
    readonly reading: Reading,
    private readonly syntax: Syntax = {},
  ) {
    this.end = bytes.length;
  }

  error(problem: string, code: ErrorCode = 'invalid-file'): BernsteinError {
    const place = this.binary ? `byte ${this.start}` : `line ${lineAt(this.bytes, this.start)}`;
    return fileError(code, this.reading.name, problem, place);
  }

  /** Whether a long loop should await `pause`. */
  get isDue(): boolean {
    return Math.abs(this.at - this.pausedAt) > BYTES_BETWEEN_PAUSES;
  }

  /** Reports progress, lets the event loop turn, and throws to stop the reading. */
  async pause(): Promise<void> {
    this.pausedAt = this.at;
    this.furthestPause = Math.max(this.furthestPause, this.at);
    await this.reading.checkpoint?.((PARSED * this.furthestPause) / this.bytes.length);
  }

  /** An empty `word` stands for the end of the file. */
  unexpected(what: string, word: string): BernsteinError {
    return this.error(`expected ${what}, got ${word ? quote(word) : 'the end of the file (is it cut?)'}`);
  }

  /** Refuses a count that the rest of the file cannot hold, before anything is allocated for it. */
  checkRoom(count: number, bytesEach: number, items: string): void {
    const left = this.end - this.at;
    if (count * bytesEach <= left) return;
    throw this.error(`${count} ${items} cannot fit in the ${left} bytes left: the file is cut, or the count is wrong`);
  }

  /** The length of the space at a position, or 0. Pasted and joined texts bring no-break spaces and byte-order marks. */
  private spaceAt(at: number): number {
    const { bytes } = this;
    const byte = bytes[at];
    if (byte <= SPACE) return isPlainSpace(byte) || this.isEndMark(at) ? 1 : 0;
    if (byte < 0xc2) return byte === COMMA && this.syntax.commas ? 1 : 0;
    if (byte === 0xc2) return bytes[at + 1] === 0xa0 ? 2 : 0;
    return byte === 0xef && bytes[at + 1] === 0xbb && bytes[at + 2] === 0xbf ? 3 : 0;
  }

  private isEndMark(at: number): boolean {
    return this.bytes[at] === DOS_END_MARK && at === this.end - 1;
  }

  private isComment(at: number): boolean {
    return this.bytes[at] === HASH && this.syntax.comments === true;
  }

  private endsWord(at: number): boolean {
    return at >= this.end || this.spaceAt(at) > 0 || this.isComment(at) || this.isContinuation(at);
  }

  private isContinuation(at: number): boolean {
    if (this.bytes[at] !== BACKSLASH || !this.syntax.continuations) return false;
    let next = at + 1;
    while (this.bytes[next] === SPACE || this.bytes[next] === TAB) next++;
    return isLineBreak(this.bytes[next]);
  }

  /** Skips spaces, line breaks and comments, and tells whether anything is left. */
  hasMore(): boolean {
    while (this.at < this.end) {
      const space = this.spaceAt(this.at);
      if (space > 0) this.at += space;
      else if (this.isComment(this.at) || this.isContinuation(this.at)) this.skipLine();
      else return true;
    }
    return false;
  }

  /** Like `hasMore`, within the line. */
  hasMoreInLine(): boolean {
    const { bytes } = this;
    while (this.at < this.end && !isLineBreak(bytes[this.at]) && !this.isComment(this.at)) {
      const space = this.spaceAt(this.at);
      if (space > 0) this.at += space;
      else if (this.isContinuation(this.at)) this.skipLine();
      else return true;
    }
    return false;
  }

  /** Moves past the next line break. */
  skipLine(): void {
    const { bytes, end } = this;
    let { at } = this;
    while (at < end && !isLineBreak(bytes[at])) at++;
    if (bytes[at] === RETURN && bytes[at + 1] === LINE_FEED) at++;
    this.at = Math.min(at + 1, end);
  }

  /** The rest of the line, trimmed. */
  line(): string {
    const start = (this.start = this.at);
    this.skipLine();
    return decodeText(this.bytes.subarray(start, Math.min(this.at, start + LONGEST_WORD))).trim();
  }

  /** The next word, or '' at the end. */
  word(): string {
    this.hasMore();
    const start = (this.start = this.at);
    let word = '';
    let bits = 0;
    for (; !this.endsWord(this.at) && this.at < start + LONGEST_WORD; this.at++) {
      word += String.fromCharCode(this.bytes[this.at]);
      bits |= this.bytes[this.at];
    }
    if (!this.endsWord(this.at)) throw this.unexpected(`a word of at most ${LONGEST_WORD} bytes`, word);
    return bits < 0x80 ? word : decodeText(this.bytes.subarray(start, this.at));
  }

  peek(): string {
    const { at, start } = this;
    const word = this.word();
    this.at = at;
    this.start = start;
    return word;
  }

  /** Whether the next word starts with these letters, in any case. Unlike `peek`, it is safe before binary data. */
  startsWith(letters: string): boolean {
    const { at } = this;
    this.hasMore();
    let same = 0;
    while (same < letters.length && folded(this.bytes[this.at + same]) === folded(letters.charCodeAt(same))) same++;
    this.at = at;
    return same === letters.length;
  }

  /** Reads a keyword, in any case. */
  expect(keyword: string): void {
    const word = this.word();
    if (word.toLowerCase() !== keyword.toLowerCase()) throw this.unexpected(keyword, word);
  }

  integer(what: string): number {
    this.hasMore();
    const { bytes, end, at: start } = this;
    let at = start;
    let value = 0;
    for (let digit; at < end && (digit = bytes[at] - ZERO) >>> 0 < 10; at++) value = value * 10 + digit;
    if (at === start || at - start > 15 || !this.endsWord(at)) return this.unusualInteger(what);
    this.start = start;
    this.at = at;
    return value;
  }

  private unusualInteger(what: string): number {
    const word = this.word();
    if (!DECIMAL.test(word.toLowerCase()) || !Number.isSafeInteger(Number(word))) throw this.unexpected(what, word);
    return Number(word);
  }

  /** An integer of at least 0. */
  size(what: string): number {
    const value = this.integer(what);
    if (value < 0) throw this.unexpected(what, String(value));
    return value;
  }

  /** Any number, correctly rounded; NaN and infinities too. */
  real(what: string): number {
    this.hasMore();
    const { bytes, end, at: start } = this;
    let at = start;
    const sign = at < end && bytes[at] === MINUS ? -1 : 1;
    if (sign < 0) at++;
    const first = at;
    let head = 0;
    let tail = 0;
    let tailDigits = 0;
    let point = -1;
    for (; at < end; at++) {
      const digit = bytes[at] - ZERO;
      if (digit >>> 0 >= 10) {
        if (bytes[at] !== POINT || point >= 0) break;
        point = at;
      } else if (head < FULL_HEAD) head = head * 10 + digit;
      else if (tailDigits++ < LONGEST_TAIL) tail = tail * 10 + digit;
    }
    if (at - first < (point < 0 ? 1 : 2) || (point >= 0 && this.sawDecimalComma)) return this.unusualReal(what);
    let exponent = point < 0 ? 0 : point + 1 - at;
    if (at < end && (bytes[at] | LOWER_CASE) === LETTER_E) {
      const direction = bytes[++at] === MINUS ? -1 : 1;
      if (direction < 0 || bytes[at] === PLUS) at++;
      const firstOfPower = at;
      let power = 0;
      for (let digit; at < end && (digit = bytes[at] - ZERO) >>> 0 < 10; at++) power = power * 10 + digit;
      if (at === firstOfPower) return this.unusualReal(what);
      exponent += direction * power;
    }
    if (!this.endsWord(at)) return this.unusualReal(what);
    if (point >= 0) this.sawDecimalPoint = true;
    const size = tailDigits > LONGEST_TAIL ? NaN : nearestDouble(head, tail, tailDigits, exponent);
    if (Number.isNaN(size)) return Number(this.word());
    this.start = start;
    this.at = at;
    return sign * size;
  }

  /** A plus sign, Fortran's exponent, a typographic minus, a decimal comma, or a name for NaN or infinity. */
  private unusualReal(what: string): number {
    const word = this.word();
    const lower = word.toLowerCase().replaceAll('\u2212', '-');
    if (NOT_FINITE.test(lower)) return lower.includes('inf') ? (lower[0] === '-' ? -Infinity : Infinity) : NaN;
    const plain = lower.replace('d', 'e').replace(/(?<=\d),(?=\d)/, '.');
    if (!DECIMAL.test(plain)) throw this.unexpected(what, word);
    this.sawDecimalPoint ||= word.includes('.');
    this.sawDecimalComma ||= word.includes(',');
    if (this.sawDecimalComma && this.sawDecimalPoint) {
      throw this.error(`the numbers up to ${quote(word)} mix commas and decimal points; use decimal points only`);
    }
    if (this.sawDecimalComma) this.reading.warnings.add('commas in numbers were read as decimal marks');
    return Number(plain);
  }

  /** Fills `target` with plain integers of up to nine digits. It stops before anything else, and returns how many it has read. */
  smallIntegers(target: Int32Array): number {
    const { bytes, end } = this;
    let { at } = this;
    let count = 0;
    for (; count < target.length; count++) {
      let next = at;
      while (next < end && isPlainSpace(bytes[next])) next++;
      const stop = Math.min(next + 9, end);
      const start = next;
      let value = 0;
      for (let digit; next < stop && (digit = bytes[next] - ZERO) >>> 0 < 10; next++) value = value * 10 + digit;
      if (next === start || next === end || !isPlainSpace(bytes[next])) break;
      target[count] = value;
      at = next;
    }
    this.at = at;
    return count;
  }

  /** Adds `count` numbers to the list. */
  reals(list: NumberList<Float64Array>, count: number, what: string): void {
    const first = list.extend(count);
    const { data } = list;
    for (let i = 0; i < count; i++) data[first + i] = this.real(what);
  }

  finite(what: string): number {
    const value = this.real(what);
    if (!Number.isFinite(value)) throw this.error(`expected ${what} that is finite, got ${value}`);
    return value;
  }
}
