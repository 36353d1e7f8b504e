import { fstatSync, statSync, type BigIntStats } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { buffer } from 'node:stream/consumers';
import { getSystemErrorMap } from 'node:util';
import { messageOf } from '../base/errors.js';

/** Puts the file's name on an error of the operating system's. */
export function aboutFile(verb: string, path: string, error: unknown): unknown {
  const { errno, code } = error as NodeJS.ErrnoException;
  if ((errno === undefined && !code?.startsWith('ERR_FS')) || code === 'EPIPE') return error;
  return new Error(`cannot ${verb} ${path}: ${getSystemErrorMap().get(errno ?? 0)?.[1] ?? messageOf(error)}`, {
    cause: error,
  });
}

/** What is at a path, through any links, or behind a descriptor; nothing if it cannot be reached. */
export function statusOf(file: string | number): BigIntStats | undefined {
  try {
    return typeof file === 'number' ? fstatSync(file, { bigint: true }) : statSync(file, { bigint: true });
  } catch {
    return undefined;
  }
}

export const nameOf = (path: string): string => (path === '-' ? 'standard input' : path);

export function readBytes(path: string): Promise<Uint8Array> {
  return readFile(path).catch((error) => Promise.reject(aboutFile('read', path, error)));
}

/** A file that another names. A device or a pipe might never end. */
export function readListed(path: string): Promise<Uint8Array> {
  if (statusOf(path)?.isFile() === false) return Promise.reject(new Error(`cannot read ${path}: it is not a file`));
  return readBytes(path);
}

/** A file on the command line, where "-" is standard input. */
export async function readInput(path: string): Promise<{ content: Uint8Array; name: string }> {
  return { content: await (path === '-' ? buffer(process.stdin) : readBytes(path)), name: nameOf(path) };
}

/** Refuses to write where one of the inputs lies, by whatever path or link. "-" is standard input or output. */
export function protectInputs(inputs: readonly string[], outputs: readonly string[]): void {
  const identify = (path: string, descriptor: number): string | undefined => {
    const status = statusOf(path === '-' ? descriptor : path);
    return status?.isFile() ? `${status.dev} ${status.ino}` : undefined;
  };
  const inputAt = new Map(inputs.map((path) => [identify(path, 0), path]));
  inputAt.delete(undefined);
  for (const output of outputs) {
    const input = inputAt.get(identify(output, 1));
    if (input === undefined) continue;
    const which = input === '-' ? 'standard input' : `the input ${input}`;
    throw new Error(`cannot write ${output === '-' ? 'standard output' : output}: it is the same file as ${which}`);
  }
}
