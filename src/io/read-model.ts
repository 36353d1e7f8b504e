import { checkInteger, checkOptions } from '../base/checks.js';
import type { Model } from '../model/model.js';
import { fileNameOf, type FileContent } from './input.js';
import { readContent } from './open-model.js';

export interface ReadModelOptions {
  /** What messages call the file. The format is told from the content. */
  name?: string;
  /** The time step to read from a Gmsh file that has several. */
  step?: number;
}

/** Reads one file as `openModel` does, but as simplices only: a quad becomes two triangles, and other cells are skipped. */
export async function readModel(content: FileContent, options: ReadModelOptions = {}): Promise<Model> {
  checkOptions('options', options, ['name', 'step']);
  const name = fileNameOf(content, options.name);
  const step = options.step === undefined ? undefined : checkInteger('step', options.step, 0);
  return readContent(content, { name, step, warnings: new Set(), simplicesOnly: true });
}
