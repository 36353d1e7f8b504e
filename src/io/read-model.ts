import { checkInteger, checkOptions } from '../base/checks.js';
import { BernsteinError } from '../base/errors.js';
import { shapeOf } from '../math/shapes/shape.js';
import type { Model } from '../model/model.js';
import { isProductSolid, nounOf } from './cells/basis.js';
import { onlySkipped, OPENABLE } from './cells/cell-table.js';
import { fileError } from './file-error.js';
import { fileNameOf, type FileContent } from './input.js';
import { naming, openSource } from './open-source.js';
import { counted } from './reading.js';
import { splitQuads } from './split-quads.js';

export interface ReadModelOptions {
  /** What messages call the file. The format is told from the content. */
  name?: string;
  /** The time step to read from a Gmsh file that has several. */
  step?: number;
}

/** Gmsh's and VTK's readers have skipped such cells unread, but the others have not. */
function withoutSolids(model: Model, name: string): Model {
  const blocks = model.blocks.filter(({ geometry }) => !isProductSolid(shapeOf(geometry)));
  const skipped = model.blocks
    .filter((block) => !blocks.includes(block))
    .map(({ geometry }) => counted(geometry.count, nounOf(shapeOf(geometry))) + OPENABLE);
  if (blocks.length === 0 && skipped.length > 0) throw onlySkipped(name, skipped);
  return { blocks, warnings: [...model.warnings, ...skipped.map((cells) => `skipped ${cells}`)] };
}

/** Reads one file as `openModel` does, but as simplices only: a quad becomes two triangles, and other cells are skipped. */
export async function readModel(content: FileContent, options: ReadModelOptions = {}): Promise<Model> {
  checkOptions('options', options, ['name', 'step']);
  const name = fileNameOf(content, options.name);
  const step = options.step === undefined ? undefined : checkInteger('step', options.step, 0);
  const reading = { name, step, warnings: new Set<string>(), simplicesOnly: true };
  const source = await openSource(content, reading);
  const model = await naming(name, () => source.read(reading));
  try {
    return splitQuads(withoutSolids(model, name));
  } catch (error) {
    if (!(error instanceof BernsteinError) || error.message.startsWith(name)) throw error;
    throw fileError(error.code, name, `${error.message}; openModel keeps quads as they are`);
  }
}
