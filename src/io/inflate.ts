import { BernsteinError, messageOf } from '../base/errors.js';
import { formatBytes } from '../base/memory.js';
import { fileError, invalidFile } from './file-error.js';
import { joinBytes } from './join-bytes.js';

/** The input goes in by slices, so that the output can be stopped soon after it passes its stated size. */
const SLICE = 1 << 14;

function streamOf(bytes: Uint8Array): ReadableStream<Uint8Array<ArrayBuffer>> {
  let at = 0;
  return new ReadableStream({
    pull(controller) {
      if (at >= bytes.length) return controller.close();
      controller.enqueue(new Uint8Array(bytes.subarray(at, (at += SLICE))));
    },
  });
}

type Packing = 'gzip' | 'deflate' | 'xz';

async function unpacked(bytes: Uint8Array, format: Packing): Promise<ReadableStream<Uint8Array>> {
  if (format !== 'xz') return streamOf(bytes).pipeThrough(new DecompressionStream(format));
  // A CommonJS module, which Node gives as the default export and some bundlers as the module itself.
  const library = await import('xz-decompress');
  const { XzReadableStream } = library.default ?? library;
  return new XzReadableStream(streamOf(bytes));
}

/** Inflates, and verifies the checksum. `refuse` makes the error for data that is damaged, `tooLong` for more than `limit`. */
export async function inflate(
  bytes: Uint8Array,
  format: Packing,
  limit: number,
  refuse: (problem: string) => Error,
  tooLong = (): Error => refuse(`it inflates past its stated size of ${limit} bytes`),
): Promise<Uint8Array> {
  const reader = (await unpacked(bytes, format)).getReader();
  const read = (): Promise<ReadableStreamReadResult<Uint8Array>> =>
    reader.read().catch((error: Error) => {
      if (format === 'xz' && /WebAssembly|wasm/i.test(messageOf(error))) {
        throw new BernsteinError(
          'unsupported',
          'LZMA needs WebAssembly, which is forbidden here; save the file with zlib',
        );
      }
      throw refuse(messageOf(error) || messageOf(error.cause ?? 'it cannot be inflated'));
    });
  const chunks: Uint8Array[] = [];
  let size = 0;
  for (let next = await read(); !next.done; next = await read()) {
    chunks.push(next.value);
    size += next.value.length;
    if (size > limit) {
      // The stream may have failed meanwhile; the size is the first fault.
      await reader.cancel().catch(() => undefined);
      throw tooLong();
    }
  }
  return joinBytes('the inflated data', chunks);
}

export function isGzip(bytes: Uint8Array, at = 0): boolean {
  return bytes[at] === 0x1f && bytes[at + 1] === 0x8b && bytes[at + 2] === 8;
}

/** Each member of a gzip file ends with its size. Data that merely looks like a member's start only raises the sum. */
function statedSize(bytes: Uint8Array): number {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  let size = bytes.length < 4 ? 0 : view.getUint32(bytes.length - 4, true);
  for (let at = bytes.indexOf(0x1f, 4); at >= 0; at = bytes.indexOf(0x1f, at + 1)) {
    if (isGzip(bytes, at)) size += view.getUint32(at - 4, true);
  }
  return size;
}

/** A mesh shrinks about tenfold. Only a small file may have shrunk far more. */
const [MOST_EXPANSION, ALWAYS_ALLOWED] = [200, 2 ** 28];

/** `packedSize` is that of the file as it came, before any outer layer of gzip was undone. */
export function gunzip(bytes: Uint8Array, name: string, packedSize: number): Promise<Uint8Array> {
  const refuse = (problem: string): Error => invalidFile(name, `the gzip data is cut or damaged: ${problem}`);
  const [stated, allowed] = [statedSize(bytes), Math.max(MOST_EXPANSION * packedSize, ALWAYS_ALLOWED)];
  if (stated <= allowed) return inflate(bytes, 'gzip', stated, refuse);
  // The end of a file that is cut states any size, so only inflating tells.
  const problem = `expected gzip data to inflate at most ${MOST_EXPANSION}-fold, or to ${formatBytes(ALWAYS_ALLOWED)}; unpack it first`;
  return inflate(bytes, 'gzip', allowed, refuse, () => fileError('limit-exceeded', name, problem));
}
