import type { Block, Model } from '../model.js';

/** A block with the numbers of its patches. A model's patches are numbered through its blocks in order. */
export interface NumberedBlock {
  block: Block;
  first: number;
  end: number;
}

export function numberBlocks({ blocks }: Model): NumberedBlock[] {
  let end = 0;
  return blocks.map((block) => ({ block, first: end, end: (end += block.geometry.count) }));
}

/** For patch numbers that never fall: the blocks that have some, each with their range in the list. */
export function runsOf(
  model: Model,
  { patchIds }: { patchIds: Uint32Array },
): (NumberedBlock & { firstCell: number; endCell: number })[] {
  let endCell = 0;
  return numberBlocks(model).flatMap((numbered) => {
    const firstCell = endCell;
    while (endCell < patchIds.length && patchIds[endCell] < numbered.end) endCell++;
    return endCell > firstCell ? [{ ...numbered, firstCell, endCell }] : [];
  });
}

/** [patch]: the position of its block. */
export function blockNumbers(blocks: readonly NumberedBlock[]): Uint32Array {
  const numbers = new Uint32Array(blocks.at(-1)?.end ?? 0);
  blocks.forEach(({ first, end }, i) => numbers.fill(i, first, end));
  return numbers;
}

export function highestDimension({ blocks }: Model): number {
  return Math.max(0, ...blocks.map(({ geometry }) => (geometry.count > 0 ? geometry.dimension : 0)));
}

/** The file's cell id of each of the model's patches; in 32 bits where all fit. */
export function allCellIds(model: Model): Uint32Array | Float64Array {
  const numbered = numberBlocks(model);
  const ids = new Float64Array(numbered.at(-1)?.end ?? 0);
  for (const { block, first } of numbered) ids.set(block.cellIds, first);
  return ids.every((id) => id >>> 0 === id) ? new Uint32Array(ids) : ids;
}

export function lookUp<Ids extends Uint32Array | Float64Array>(ids: Ids, patchIds: Uint32Array): Ids {
  const found = new (ids.constructor as new (length: number) => Ids)(patchIds.length);
  for (let i = 0; i < patchIds.length; i++) found[i] = ids[patchIds[i]];
  return found;
}
