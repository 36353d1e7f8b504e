import { checkInteger, checkOptions } from '../base/checks.js';
import { BernsteinError } from '../base/errors.js';
import { checkRunOptions, createCheckpoint, RUN_OPTIONS, type RunOptions } from '../base/progress.js';
import type { Block, Model } from '../model/model.js';
import { detectFormat, type Format } from './detect.js';
import { fileError } from './file-error.js';
import { readGmsh } from './gmsh/read.js';
import { fileNameOf, toBytes, type FileContent } from './input.js';
import { readModelJson } from './json/read.js';
import { readObj } from './obj.js';
import { readPatchFile } from './patch-files/read.js';
import type { Reading } from './reading.js';
import { readLegacyVtk } from './vtk/legacy.js';

export interface OpenModelOptions extends RunOptions {
  /** What messages call the file. The format is told from the content. */
  name?: string;
  /** The time step to read from a Gmsh file that has several. */
  step?: number;
}

const READERS: Record<Exclude<Format, 'json'>, (bytes: Uint8Array, reading: Reading) => Block[] | Promise<Block[]>> = {
  gmsh: readGmsh,
  'vtk-legacy': readLegacyVtk,
  // Loaded on demand, with its XML parser.
  'vtk-xml': async (bytes, reading) => (await import('./vtk/xml.js')).readXmlVtk(bytes, reading),
  obj: readObj,
  patches: readPatchFile,
};

/** Reads one file of any format. */
export async function readContent(content: FileContent, reading: Reading): Promise<Model> {
  const { name, step } = reading;
  const { format, bytes } = detectFormat(await toBytes(content, name), reading);
  if (step !== undefined && format !== 'gmsh') throw fileError('unsupported', name, 'only Gmsh files have time steps');
  if (format === 'json') return readModelJson(bytes, name);
  try {
    const blocks = await READERS[format](bytes, reading);
    return { blocks, warnings: [...reading.warnings] };
  } catch (error) {
    // The algebra knows no file name.
    if (!(error instanceof BernsteinError) || error.code === 'aborted' || error.message.startsWith(name)) throw error;
    throw fileError(error.code === 'invalid-argument' ? 'invalid-file' : error.code, name, error.message);
  }
}

/** Reads a Gmsh, VTK, BezierView, bpt, OBJ or JSON model, gzipped or not, and keeps every cell in its own shape. */
export async function openModel(content: FileContent, options: OpenModelOptions = {}): Promise<Model> {
  checkOptions('options', options, ['name', 'step', ...RUN_OPTIONS]);
  checkRunOptions(options);
  const name = fileNameOf(content, options.name);
  const step = options.step === undefined ? undefined : checkInteger('step', options.step, 0);
  const checkpoint = createCheckpoint(options);
  const model = await readContent(content, { name, step, warnings: new Set(), checkpoint });
  await checkpoint(1);
  return model;
}
