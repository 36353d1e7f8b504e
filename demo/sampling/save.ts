import { download } from '../page/dom.js';

export async function save(name: string, stream: AsyncIterable<Uint8Array<ArrayBuffer>>): Promise<void> {
  const parts: Blob[] = [];
  // A browser can keep blobs on disk.
  for await (const part of stream) parts.push(new Blob([part]));
  download(name, parts);
}
