import { checkObject } from '../base/checks.js';
import { invalidArgument } from '../base/errors.js';
import type { Model } from '../model/model.js';
import { isFileContent, type FileContent } from './input.js';
import type { Reading } from './reading.js';

/** Gives the content of a file that another names. It throws, or gives undefined, if there is no such file. */
export type Load = (path: string) => FileContent | undefined | Promise<FileContent | undefined>;

/** A file with the name or path that it goes by. */
export interface NamedFile {
  name: string;
  content: FileContent;
}

export function checkNamedFile(label: string, file: NamedFile): void {
  checkObject(label, file);
  if (typeof file.name !== 'string') throw invalidArgument(`${label}.name`, 'a string', file.name);
  if (!isFileContent(file.content)) throw invalidArgument(`${label}.content`, 'bytes, a Blob or text', file.content);
}

/** A file of data beside a mesh, from `toBytes`. */
export interface DataFile {
  bytes: Uint8Array;
  reading: Reading;
}

/** A file that is open: its steps are known, and none has been read. */
export interface Source {
  /** By step; left out where there is no time. */
  times?: number[];
  /** What the file calls its steps, where it does not count them from 0. */
  stepNumbers?: number[];
  /** `reading.step` is one of the file's own numbers. */
  read(reading: Reading): Promise<Model>;
  /** The paths that any step may ask `load` for. */
  files?(reading: Reading): Promise<string[]>;
}

/** The source of a reader that gives blocks, and leaves its warnings in the reading. */
export function sourceOf(read: (reading: Reading) => Model['blocks'] | Promise<Model['blocks']>): Source {
  return { read: async (reading) => ({ blocks: await read(reading), warnings: [...reading.warnings] }) };
}
