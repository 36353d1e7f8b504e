import { randomBytes } from 'node:crypto';
import { chmod, open, realpath, rename, statfs } from 'node:fs/promises';
import { basename, dirname, extname, join } from 'node:path';
import { formatBytes } from '../base/memory.js';
import { aboutFile, statusOf } from './input.js';
import { removeDraft } from './reports.js';
import { report } from './terminal.js';

export interface OutputOptions {
  output?: string;
  format?: string;
}

export type Parts = AsyncIterable<Uint8Array> | Iterable<Uint8Array>;

/** The format asked for, else the one that the output's extension names, else the first. */
export function formatOf<Format extends string>(
  { output = '-', format }: OutputOptions,
  formats: readonly Format[],
): Format {
  const named = format ?? (extname(output).slice(1).toLowerCase() || formats[0]);
  if (!formats.includes(named as Format)) {
    throw new Error(
      `cannot write ${output} as "${named}": expected one of ${formats.join(', ')}, as its extension or as --format`,
    );
  }
  if (output === '-' && process.stdout.isTTY && ['glb', 'ply', 'stl', 'npy'].includes(named)) {
    throw new Error(`${named} is binary: name a file with -o, or redirect the output`);
  }
  return named as Format;
}

/** Refuses `bytes` that the output's disk cannot hold. A pipe or a device takes any number. */
export async function checkRoom(
  { output = '-' }: OutputOptions,
  bytes: number,
  describe: (size: string) => string,
): Promise<void> {
  const existing = statusOf(output === '-' ? 1 : output);
  if (existing && !existing.isFile()) return;
  const place = output === '-' ? '/dev/stdout' : existing ? output : dirname(output);
  const disk = await statfs(place).catch(() => undefined);
  // Some network file systems state no size at all.
  if (!disk?.blocks || bytes <= disk.bavail * disk.bsize) return;
  const free = formatBytes(disk.bavail * disk.bsize);
  throw new Error(`${describe(formatBytes(bytes))}, and the disk has ${free} free`);
}

export function writeToStandardOutput(data: string | Uint8Array): Promise<void> {
  return new Promise((resolve, reject) =>
    process.stdout.write(data, (error) => (error ? reject(aboutFile('write', 'standard output', error)) : resolve())),
  );
}

async function writeParts(path: string, flags: string, parts: Parts): Promise<void> {
  const file = await open(path, flags);
  try {
    for await (const part of parts) await file.writeFile(part);
  } finally {
    await file.close();
  }
}

/** Files are written beside their targets and renamed together, so that neither a failure nor a signal harms one. */
export class Outputs {
  private readonly drafts = new Map<string, string>();

  constructor() {
    // For when main.ts, which otherwise sees to it, is gone.
    process.once('exit', () => [...this.drafts.keys()].forEach(removeDraft));
  }

  /** `parts` does its work as it is read, so a target that cannot be written is refused before that. */
  async write(path: string, parts: Parts): Promise<void> {
    if (path !== '-') return this.draft(path, parts).catch((error) => Promise.reject(aboutFile('write', path, error)));
    for await (const part of parts) await writeToStandardOutput(part);
  }

  async commit(): Promise<void> {
    for (const [draft, target] of this.drafts) {
      await rename(draft, target).catch((error) => Promise.reject(aboutFile('write', target, error)));
      this.drafts.delete(draft);
    }
  }

  private async draft(path: string, parts: Parts): Promise<void> {
    const existing = statusOf(path);
    if (existing && !existing.isFile()) return writeParts(path, 'w', parts);
    const target = existing ? await realpath(path) : path;
    const draft = join(dirname(target), `.${basename(target).slice(0, 50)}.${randomBytes(4).toString('hex')}.tmp`);
    await report({ draft });
    this.drafts.set(draft, target);
    await writeParts(draft, 'wx', parts);
    if (existing) await chmod(draft, Number(existing.mode));
  }
}
