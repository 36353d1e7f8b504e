import { allocate } from '../../base/memory.js';
import { joinBytes } from '../join-bytes.js';

/** Bytes that a Blob or a stream accepts. */
export type Bytes = Uint8Array<ArrayBuffer>;

/** A file in the making. Strings become UTF-8. */
export type Parts = Iterable<string | Bytes>;

/** No bytes. Long work yields it now and then, so that whoever takes the parts can stop. */
export const BREATH: Bytes = new Uint8Array(0);

const CHARACTERS_A_PIECE = 1 << 16;

/** Turns parts into bytes, gathering short strings into pieces of a size that is cheap to write. */
export function* encode(parts: Parts): Generator<Bytes> {
  const encoder = new TextEncoder();
  let text = '';
  for (const part of parts) {
    const isText = typeof part === 'string';
    if (isText) text += part;
    if (text.length > (isText ? CHARACTERS_A_PIECE : 0)) {
      yield encoder.encode(text);
      text = '';
    }
    if (!isText) yield part;
  }
  if (text) yield encoder.encode(text);
}

export function concatenate(parts: Parts): Bytes {
  return joinBytes('the file', [...encode(parts)]);
}

/** `count` records of `size` bytes; `fill` writes record i at byte `at`. */
export function records(count: number, size: number, fill: (view: DataView, at: number, i: number) => void): Bytes {
  const bytes = allocate('the file', Uint8Array, count * size) as Bytes;
  const view = new DataView(bytes.buffer);
  for (let i = 0; i < count; i++) fill(view, i * size, i);
  return bytes;
}
