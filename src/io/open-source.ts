import { BernsteinError } from '../base/errors.js';
import { detectFormat, type Format } from './detect.js';
import { fileError, namesFile } from './file-error.js';
import { openGmsh } from './gmsh/open.js';
import { toBytes, type FileContent } from './input.js';
import { readModelJson } from './json/read.js';
import { readObj } from './obj/read.js';
import { readPatchFile } from './patch-files/read.js';
import type { Reading } from './reading.js';
import { sourceOf, type DataFile, type Load, type NamedFile, type Source } from './source.js';
import { readLegacyVtk } from './vtk/legacy.js';

type Opener = (bytes: Uint8Array, reading: Reading, data: DataFile[], load?: Load) => Source | Promise<Source>;

const OPENERS: Record<Format, Opener> = {
  gmsh: openGmsh,
  'vtk-legacy': (bytes) => sourceOf((reading) => readLegacyVtk(bytes, reading)),
  // Loaded on demand, with its XML parser.
  'vtk-xml': async (bytes, reading, _, load) => (await import('./vtk/open.js')).openXmlVtk(bytes, reading, load),
  mfem: (bytes, _, data) =>
    sourceOf(async (reading) => (await import('./mfem/read.js')).readMfem(bytes, reading, data)),
  obj: (bytes) => sourceOf((reading) => readObj(bytes, reading)),
  patches: (bytes) => sourceOf((reading) => readPatchFile(bytes, reading)),
  json: (bytes) => ({ read: async ({ name }) => readModelJson(bytes, name) }),
};

/** By the format of a mesh, what may be given beside it. */
const DATA: Partial<Record<Format, string>> = { gmsh: 'a Gmsh file of data', mfem: 'an MFEM grid function' };

/** The algebra knows no file name, so its errors get one here. */
export async function naming<Result>(name: string, work: () => Result | Promise<Result>): Promise<Result> {
  try {
    return await work();
  } catch (error) {
    if (!(error instanceof BernsteinError) || error.code === 'aborted' || namesFile(error)) throw error;
    throw fileError(error.code === 'invalid-argument' ? 'invalid-file' : error.code, name, error.message);
  }
}

async function openData({ name, content }: NamedFile, format: Format, mesh: Reading): Promise<DataFile> {
  const expected = DATA[format];
  if (!expected) {
    throw fileError('unsupported', name, `data goes beside a Gmsh or an MFEM mesh, and ${mesh.name} is neither`);
  }
  const reading = { ...mesh, name };
  const detected = detectFormat(await toBytes(content, name), reading);
  if (detected.format !== format) throw fileError('invalid-file', name, `expected ${expected}, to fit ${mesh.name}`);
  return { bytes: detected.bytes, reading };
}

/** Opens a file of any format. */
export async function openSource(
  content: FileContent,
  reading: Reading,
  { data = [], load }: { data?: readonly NamedFile[]; load?: Load } = {},
): Promise<Source> {
  const { name, step } = reading;
  const { format, bytes } = detectFormat(await toBytes(content, name), reading);
  if (step !== undefined && format !== 'gmsh') {
    throw fileError('unsupported', name, 'only Gmsh files have time steps here; openModel reads those of a .pvd');
  }
  const files: DataFile[] = [];
  for (const file of data) files.push(await openData(file, format, reading));
  return naming(name, () => OPENERS[format](bytes, reading, files, load));
}
