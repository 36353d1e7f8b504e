import { BernsteinError, messageOf } from '../math/errors.js';
import { allocate } from '../math/memory.js';
import { invalidFile } from './file-error.js';

/** Deflate cannot shrink data by more than this factor. */
export const MAX_DEFLATE_RATIO = 1032;

/** The input goes in by slices, so that the output can be stopped soon after it passes its stated size. */
const SLICE = 1 << 14;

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

function streamOf(bytes: Uint8Array): ReadableStream<BufferSource> {
  let at = 0;
  return new ReadableStream({
    pull(controller) {
      if (at >= bytes.length) return controller.close();
      controller.enqueue(new Uint8Array(bytes.subarray(at, (at += SLICE))));
    },
  });
}

/** Uses the platform's decoder, which verifies the checksum. */
export async function gunzip(bytes: Uint8Array, name: string): Promise<Uint8Array> {
  const limit = statedSize(bytes);
  const reader = streamOf(bytes).pipeThrough(new DecompressionStream('gzip')).getReader();
  const chunks: Uint8Array[] = [];
  let size = 0;
  try {
    for (let next = await reader.read(); !next.done; next = await reader.read()) {
      chunks.push(next.value);
      size += next.value.length;
      if (size > limit) {
        await reader.cancel();
        throw invalidFile(name, `the gzip data is cut or damaged: it inflates past its stated size of ${limit} bytes`);
      }
    }
  } catch (error) {
    if (error instanceof BernsteinError) throw error;
    const reason = messageOf(error) || messageOf((error as Error).cause ?? 'it cannot be inflated');
    throw invalidFile(name, `the gzip data is cut or damaged (${reason})`);
  }
  const whole = allocate(`${name}, once inflated,`, Uint8Array, size);
  let at = 0;
  for (const chunk of chunks) {
    whole.set(chunk, at);
    at += chunk.length;
  }
  return whole;
}
