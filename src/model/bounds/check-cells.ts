import { checkOptions } from '../../base/checks.js';
import { checkRunOptions, RUN_OPTIONS, throwIfAborted, type RunOptions } from '../../base/progress.js';
import type { Patches } from '../../math/patches.js';
import { shapeOf } from '../../math/shapes/shape.js';
import { toModel, type Model } from '../model.js';
import { numberBlocks } from '../topology/blocks.js';
import { CellJudge } from './cell-judge.js';

export interface CellCheck {
  /** The ids of the cells whose Jacobian takes both signs, each once and in the model's order. */
  tangled: number[];
  /** Those of the cells whose sign is not settled: they have no size at all, or their Jacobian grazes zero. */
  undecided: number[];
  /** By patch, counted through the blocks: a lower bound on its least Jacobian over its greatest. Negative where tangled. */
  quality: Float64Array;
}

/** In coefficients of the geometry, squared. */
const WORK_BETWEEN_REPORTS = 2 ** 17;

/** Finds the cells that fold over themselves, from the Bernstein coefficients of their Jacobians. A mirror image is no fault. */
export function checkCells(model: Model | Patches, options: RunOptions = {}): CellCheck {
  const blocks = numberBlocks(toModel(model));
  checkOptions('options', options, RUN_OPTIONS);
  checkRunOptions(options);
  const quality = new Float64Array(blocks.at(-1)?.end ?? 0);
  const found = { tangled: new Set<number>(), undecided: new Set<number>() };
  for (const { block, first, end } of blocks) {
    const { degrees, size } = shapeOf(block.geometry);
    const judge = degrees.includes(0) || end === first ? undefined : new CellJudge(block.geometry);
    const step = Math.ceil(WORK_BETWEEN_REPORTS / size ** 2);
    for (let patch = 0; patch < end - first; patch++) {
      const verdict = judge?.judge(patch) ?? 'undecided';
      quality[first + patch] = judge?.quality ?? 0;
      if (verdict !== 'valid') found[verdict].add(block.cellIds[patch]);
      if (patch % step > 0) continue;
      options.onProgress?.((first + patch) / quality.length);
      throwIfAborted(options.signal);
    }
  }
  options.onProgress?.(1);
  const { tangled, undecided } = found;
  return { tangled: [...tangled], undecided: [...undecided].filter((id) => !tangled.has(id)), quality };
}
