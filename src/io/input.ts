import { cached } from '../base/cache.js';
import { BernsteinError, invalidArgument } from '../base/errors.js';
import { fileError, invalidFile } from './file-error.js';
import { gunzip, isGzip } from './inflate.js';
import { joinBytes } from './join-bytes.js';

/** The content of a file. A string is the text itself, never a path. */
export type FileContent = ArrayBufferView | ArrayBuffer | Blob | string;

/** What messages call the file: the name given, else a File's own. */
export function fileNameOf(content: FileContent, name: unknown): string {
  const chosen = name ?? (content as File | undefined)?.name ?? 'the file';
  if (typeof chosen !== 'string') throw invalidArgument('name', 'a string', chosen);
  return chosen;
}

export function isFileContent(content: unknown): content is FileContent {
  // Unlike instanceof, the tag also knows a buffer from another frame or context.
  const isBuffer = Object.prototype.toString.call(content) === '[object ArrayBuffer]';
  return isBuffer || typeof content === 'string' || ArrayBuffer.isView(content) || content instanceof Blob;
}

export async function rawBytes(content: FileContent): Promise<Uint8Array> {
  if (!isFileContent(content)) {
    throw invalidArgument('content', 'a Uint8Array, an ArrayBuffer, a Blob or a string', content);
  }
  if (typeof content === 'string') return new TextEncoder().encode(content);
  if (ArrayBuffer.isView(content)) return new Uint8Array(content.buffer, content.byteOffset, content.byteLength);
  return new Uint8Array(content instanceof Blob ? await content.arrayBuffer() : content);
}

/** By the byte-order mark, or else by the zero halves of the Latin characters at the start. */
function utf16Encoding(bytes: Uint8Array): 'utf-16le' | 'utf-16be' | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'utf-16le';
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'utf-16be';
  const start = bytes.subarray(0, 8);
  if (start.length < 4) return undefined;
  if (start.every((byte, i) => (byte === 0) === (i % 2 === 1))) return 'utf-16le';
  if (start.every((byte, i) => (byte === 0) === (i % 2 === 0))) return 'utf-16be';
  return undefined;
}

function isUtf32([a, b, c, d]: Uint8Array): boolean {
  return (a === 0xff && b === 0xfe && c === 0 && d === 0) || (a === 0 && b === 0 && c === 0xfe && d === 0xff);
}

/** A file may be longer than any string, so its text is decoded in pieces. */
const BYTES_AT_A_TIME = 1 << 20;

function fromUtf16(bytes: Uint8Array, encoding: string, name: string): Uint8Array {
  const [decoder, encoder] = [new TextDecoder(encoding, { fatal: true }), new TextEncoder()];
  const pieces: Uint8Array[] = [];
  try {
    for (let at = 0; at < bytes.length; at += BYTES_AT_A_TIME) {
      const end = at + BYTES_AT_A_TIME;
      pieces.push(encoder.encode(decoder.decode(bytes.subarray(at, end), { stream: end < bytes.length })));
    }
  } catch {
    throw invalidFile(name, 'the text starts as UTF-16, but is cut or damaged');
  }
  return joinBytes('the text', pieces);
}

/**
 * The bytes that every reader starts from: gzip is undone, UTF-16 becomes UTF-8, and byte-order marks are dropped.
 * The result may share memory with `content`, so it must not be changed.
 */
export async function toBytes(content: FileContent, name: string): Promise<Uint8Array> {
  let bytes = await rawBytes(content);
  const { length } = bytes;
  if (isGzip(bytes)) bytes = await gunzip(bytes, name, length);
  // A server may compress a .gz file once more.
  if (isGzip(bytes)) bytes = await gunzip(bytes, name, length);
  if (isUtf32(bytes)) throw fileError('unsupported', name, 'the text is UTF-32; save it as UTF-8');
  const encoding = utf16Encoding(bytes);
  if (encoding) bytes = fromUtf16(bytes, encoding, name);
  while (bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf) bytes = bytes.subarray(3);
  return bytes;
}

/** Half of the longest string in V8, which ends the process rather than decode more as Windows-1252. */
export const LONGEST_TEXT = 2 ** 28;

const strictUtf8 = cached(() => new TextDecoder('utf-8', { fatal: true }));

/** The text in bytes from `toBytes`: UTF-8, or else Windows-1252, in which any bytes are valid. */
export function decodeText(bytes: Uint8Array): string {
  if (bytes.length > LONGEST_TEXT) {
    throw new BernsteinError(
      'limit-exceeded',
      `expected at most ${LONGEST_TEXT} bytes of text in one piece, got ${bytes.length}`,
    );
  }
  try {
    return strictUtf8().decode(bytes);
  } catch {
    return new TextDecoder('windows-1252').decode(bytes);
  }
}
