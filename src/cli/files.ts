import { randomBytes } from 'node:crypto';
import { rmSync } from 'node:fs';
import { chmod, open, readFile, realpath, rename, stat } from 'node:fs/promises';
import { basename, dirname, extname, join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { getSystemErrorMap } from 'node:util';
import { readModel } from '../io/read-model.js';
import { messageOf } from '../base/errors.js';
import type { Model } from '../model/model.js';
import { clearProgress, warn } from './terminal.js';

/** Puts the file's name on an error of the operating system's. */
function aboutFile(verb: string, path: string, error: unknown): unknown {
  const { errno, code } = error as NodeJS.ErrnoException;
  if (errno === undefined && !code?.startsWith('ERR_FS')) return error;
  return new Error(`cannot ${verb} ${path}: ${getSystemErrorMap().get(errno ?? 0)?.[1] ?? messageOf(error)}`, {
    cause: error,
  });
}

/** The path "-" is standard input. */
export async function readInput(path: string): Promise<{ bytes: Uint8Array; name: string }> {
  if (path === '-') return { bytes: await buffer(process.stdin), name: 'standard input' };
  try {
    return { bytes: await readFile(path), name: path };
  } catch (error) {
    throw aboutFile('read', path, error);
  }
}

export async function loadModel(path: string, { step }: { step?: number }, quietly = false): Promise<Model> {
  const { bytes, name } = await readInput(path);
  const model = await readModel(bytes, { name, step });
  if (!quietly) for (const warning of model.warnings) warn(`${name}: ${warning}`);
  return model;
}

export interface OutputOptions {
  output?: string;
  format?: string;
}

/** The format asked for, else the one that the output's extension names, else the first. */
export function formatOf<Format extends string>(
  { output = '-', format }: OutputOptions,
  formats: readonly Format[],
): Format {
  const named = format ?? (extname(output).slice(1).toLowerCase() || formats[0]);
  if (formats.includes(named as Format)) return named as Format;
  throw new Error(
    `cannot write ${output} as "${named}": expected one of ${formats.join(', ')}, as its extension or as --format`,
  );
}

export function writeToStandardOutput(data: string | Uint8Array): Promise<void> {
  return new Promise((resolve, reject) => process.stdout.write(data, (error) => (error ? reject(error) : resolve())));
}

type Parts = AsyncIterable<Uint8Array>;

async function writeParts(path: string, flags: string, parts: Parts): Promise<void> {
  const file = await open(path, flags);
  try {
    for await (const part of parts) await file.writeFile(part);
  } finally {
    await file.close();
  }
}

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** Writes beside the target and renames, so that neither a failure nor a signal harms a file that is there. */
async function replaceFile(path: string, parts: Parts): Promise<void> {
  const existing = await stat(path).catch(() => undefined);
  if (existing && !existing.isFile()) return writeParts(path, 'w', parts);
  const target = existing ? await realpath(path) : path;
  const draft = join(dirname(target), `.${basename(target).slice(0, 50)}.${randomBytes(4).toString('hex')}.tmp`);
  const cleanUp = (): void => {
    for (const signal of SIGNALS) process.off(signal, stop);
    rmSync(draft, { force: true });
  };
  const stop = (signal: NodeJS.Signals): void => {
    cleanUp();
    clearProgress();
    process.kill(process.pid, signal);
  };
  for (const signal of SIGNALS) process.on(signal, stop);
  try {
    await writeParts(draft, 'wx', parts);
    if (existing) await chmod(draft, existing.mode);
    await rename(draft, target);
  } finally {
    cleanUp();
  }
}

/** `parts` does its work as it is read, so a target that cannot be written is refused before that. */
export async function writeOutput({ output = '-' }: OutputOptions, format: string, parts: Parts): Promise<void> {
  if (output !== '-') {
    return replaceFile(output, parts).catch((error) => {
      throw aboutFile('write', output, error);
    });
  }
  if (process.stdout.isTTY && ['glb', 'ply', 'stl', 'npy'].includes(format)) {
    throw new Error(`${format} is binary: name a file with -o, or redirect the output`);
  }
  for await (const part of parts) await writeToStandardOutput(part);
}

export async function* once(make: () => Promise<Uint8Array>): Parts {
  yield make();
}
