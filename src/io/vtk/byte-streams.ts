import { cached } from '../../base/cache.js';
import type { Scanner } from '../scanner.js';

/** The bytes of one array, from its start on. */
export interface ByteStream {
  /** Fails, before it allocates, if the file has fewer. */
  take(length: number): Uint8Array;
}

/** Reads from the scanner's position up to its end. */
export function rawStream(scanner: Scanner): ByteStream {
  return {
    take(length) {
      scanner.checkRoom(length, 1, 'bytes of data');
      return scanner.bytes.subarray(scanner.at, (scanner.at += length));
    },
  };
}

const ALPHABET = 'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/';
const [PADDING, SPACE, INVALID] = [64, 65, 66];

const digitTable = cached((): Uint8Array => {
  const digits = new Uint8Array(256).fill(INVALID);
  Array.from(`${ALPHABET}=`).forEach((letter, digit) => (digits[letter.charCodeAt(0)] = digit));
  for (const letter of ' \t\r\n') digits[letter.charCodeAt(0)] = SPACE;
  return digits;
});

/** Decodes groups of four digits while they have no padding or space, and fit. Returns how many. */
function decodePlainGroups(digits: Uint8Array, text: Uint8Array, target: Uint8Array): number {
  const count = Math.floor(Math.min(text.length / 4, target.length / 3));
  for (let group = 0, at = 0, to = 0; group < count; group++, at += 4, to += 3) {
    const a = digits[text[at]];
    const b = digits[text[at + 1]];
    const c = digits[text[at + 2]];
    const d = digits[text[at + 3]];
    if ((a | b | c | d) >= PADDING) return group;
    target[to] = (a << 2) | (b >> 4);
    target[to + 1] = (b << 4) | (c >> 2);
    target[to + 2] = (c << 6) | d;
  }
  return count;
}

/** Any group of four characters may be padded: writers encode a header and its data together, or apart. */
export function base64Stream(scanner: Scanner): ByteStream {
  const digits = digitTable();
  const { bytes, end } = scanner;
  let spare = new Uint8Array(0);
  const fail = (at: number): Error => {
    scanner.start = Math.min(at, end);
    if (at >= end) return scanner.error('the base64 data ends before the size that it states');
    return scanner.unexpected('base64', String.fromCharCode(bytes[at]));
  };
  return {
    take(length) {
      scanner.checkRoom(length - spare.length, 4 / 3, 'bytes of data in base64');
      const taken = new Uint8Array(length + 2);
      taken.set(spare);
      let filled = spare.length;
      let { at } = scanner;
      while (filled < length) {
        const plain = decodePlainGroups(digits, bytes.subarray(at, end), taken.subarray(filled, length));
        at += 4 * plain;
        filled += 3 * plain;
        if (filled === length) break;
        let group = 0;
        let padding = 0;
        for (let count = 0; count < 4; at++) {
          const digit = at < end ? digits[bytes[at]] : INVALID;
          if (digit === SPACE) continue;
          if (digit === PADDING && count >= 2) padding++;
          else if (digit >= PADDING || padding > 0) throw fail(at);
          group = (group << 6) | (digit & 63);
          count++;
        }
        taken[filled] = group >> 16;
        taken[filled + 1] = group >> 8;
        taken[filled + 2] = group;
        filled += 3 - padding;
      }
      scanner.at = at;
      spare = taken.slice(length, filled);
      return taken.subarray(0, length);
    },
  };
}
