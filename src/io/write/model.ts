import { checkChoice } from '../../base/checks.js';
import type { Patches } from '../../math/patches.js';
import { toModel, type Model } from '../../model/model.js';
import { checkLabels } from '../json/schema.js';
import { modelJson } from '../json/write.js';
import { concatenate, encode } from './bytes.js';
import { vtuModel } from './vtu-model.js';
import { warnerOf, type WriteOptions } from './warnings.js';

export const MODEL_FORMATS = ['json', 'vtu'] as const;

/** The formats of `writeModel`; each is also the file's extension. */
export type ModelFormat = (typeof MODEL_FORMATS)[number];

/** The file of `writeModel` in parts, each made only when it is asked for. Some may be empty. */
export function modelParts(
  model: Model | Patches,
  format: ModelFormat,
  options: WriteOptions = {},
): Generator<Uint8Array<ArrayBuffer>> {
  checkChoice('format', format, MODEL_FORMATS);
  const warn = warnerOf(options);
  const checked = toModel(model);
  checked.blocks.forEach((block, i) => checkLabels(`model.blocks[${i}]`, block));
  return encode(format === 'json' ? modelJson(checked) : vtuModel(checked, warn));
}

/** The bytes of a file that holds the curved cells themselves: the library's JSON, or VTK's Bézier cells. */
export async function writeModel(
  model: Model | Patches,
  format: ModelFormat,
  options: WriteOptions = {},
): Promise<Uint8Array<ArrayBuffer>> {
  return concatenate(modelParts(model, format, options));
}
