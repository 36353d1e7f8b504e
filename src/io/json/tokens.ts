import type { BernsteinError } from '../../base/errors.js';
import { quote } from '../file-error.js';
import { decodeText } from '../input.js';
import { Scanner } from '../scanner.js';

const [TAB, LINE_FEED, RETURN, SPACE, QUOTE, PLUS, COMMA, MINUS, POINT, ZERO] = [9, 10, 13, 32, 34, 43, 44, 45, 46, 48];
const [BACKSLASH, LETTER_E, LOWER_CASE] = [92, 101, 32];

const isSpace = (byte: number): boolean => byte === SPACE || byte === LINE_FEED || byte === RETURN || byte === TAB;
const isDigit = (byte: number): boolean => byte >= ZERO && byte < ZERO + 10;

/** What a message quotes: a string, a word or one character. */
const TOKEN = /^(?:"(?:[^"\\\n]|\\.)*"|[-+.\w]+|.)/su;
const LONGEST_TOKEN = 256;
const IN_WORD = Array.from({ length: 256 }, (_, byte) => /[-+.\w]/.test(String.fromCharCode(byte)));
const CONSTANTS = new Map([true, false, null].map((value) => [String(value), value]));

/** The tokens of strict JSON, straight from bytes: a model's file may be longer than any string. */
export class Tokens {
  /** Its `start` is where the last token starts, and errors point there. */
  readonly scanner: Scanner;
  private at = 0;

  constructor(
    private readonly bytes: Uint8Array,
    name: string,
  ) {
    this.scanner = new Scanner(bytes, { name, warnings: new Set() });
  }

  /** The first byte of the next token, or undefined at the end. */
  peek(): number | undefined {
    const { bytes } = this;
    let { at } = this;
    while (at < bytes.length && isSpace(bytes[at])) at++;
    this.scanner.start = this.at = at;
    return bytes[at];
  }

  /** Takes the next token if it is this punctuation mark. */
  take(mark: number): boolean {
    if (this.peek() !== mark) return false;
    this.at++;
    return true;
  }

  /** The error for the next token. `closer` is the bracket that would end the list or object around it. */
  unexpected(what: string, closer?: number): BernsteinError {
    const { bytes, scanner } = this;
    const next = this.peek();
    const previous = bytes.subarray(0, this.at).findLastIndex((byte) => !isSpace(byte));
    if (next === undefined) {
      scanner.start = previous;
      return scanner.error(`expected ${what}, got the end of the file`);
    }
    const token = this.word();
    const trailingComma = next === closer && bytes[previous] === COMMA;
    const hint = token === '/' ? ' (JSON has no comments)' : trailingComma ? ' (remove the comma before it)' : '';
    return scanner.error(`expected ${what}, got ${quote(token)}${hint}`);
  }

  /* Each of these takes the next token, or returns undefined if that is of another kind. */

  number(): number | undefined {
    const { bytes, scanner } = this;
    const first = (this.peek() === MINUS ? 1 : 0) + this.at;
    let end = bytes[first] === ZERO ? first + 1 : this.afterDigits(first);
    if (bytes[end] === POINT) end = this.afterDigits(end + 1);
    if ((bytes[end] | LOWER_CASE) === LETTER_E) {
      end = this.afterDigits(end + (bytes[end + 1] === PLUS || bytes[end + 1] === MINUS ? 2 : 1));
    }
    if (end < 0 || IN_WORD[bytes[end]]) return undefined;
    scanner.at = this.at;
    scanner.end = this.at = end;
    return scanner.real('a number');
  }

  string(): string | undefined {
    const { bytes } = this;
    if (this.peek() !== QUOTE) return undefined;
    let end = this.at + 1;
    while (end < bytes.length && bytes[end] !== QUOTE) end += bytes[end] === BACKSLASH ? 2 : 1;
    try {
      const text: string = JSON.parse(decodeText(bytes.subarray(this.at, end + 1)));
      this.at = end + 1;
      return text;
    } catch {
      return undefined;
    }
  }

  constant(): boolean | null | undefined {
    this.peek();
    const word = this.word();
    if (CONSTANTS.has(word)) this.at += word.length;
    return CONSTANTS.get(word);
  }

  private word(): string {
    const text = new TextDecoder('utf-8', { ignoreBOM: true }).decode(
      this.bytes.subarray(this.at, this.at + LONGEST_TOKEN),
    );
    return TOKEN.exec(text)?.[0] ?? '';
  }

  /** The position after the digits at `first`, or -1 if there are none. */
  private afterDigits(first: number): number {
    const { bytes } = this;
    let at = first;
    while (at < bytes.length && isDigit(bytes[at])) at++;
    return at > first ? at : -1;
  }
}
