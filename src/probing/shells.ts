import { pickPatches } from '../math/patches.js';
import type { CellBatch } from '../model/topology/cells.js';

/** Gives, for each of a cell's corners, a number that stands for its place. */
function keysOf({ cells: { shape }, shapes: { coefficients } }: CellBatch): (cell: number) => Float64Array {
  const { cornerRanks, size } = shape;
  const keys = new Float64Array(cornerRanks.length);
  return (cell) => {
    for (let corner = 0; corner < keys.length; corner++) {
      const at = 3 * (cell * size + cornerRanks[corner]);
      keys[corner] = coefficients[at] + Math.PI * coefficients[at + 1] + Math.E * coefficients[at + 2];
    }
    return keys;
  };
}

/**
 * Those of the `lower` cells that are shells or beams of their own. Files also list the faces and edges of the `filled`
 * cells, to name them; such a one has all its corners in common with one of those, and adds no point to the model.
 */
export function withoutListedParts(lower: readonly CellBatch[], filled: readonly CellBatch[]): CellBatch[] {
  if (lower.length === 0 || filled.length === 0) return [...lower];
  const byFirstCorner = new Map<number, { keys: Float64Array; listed: boolean }[]>();
  const entries = lower.map((batch) => {
    const keysAt = keysOf(batch);
    return Array.from(batch.cells.patchIds, (_, cell) => {
      const entry = { keys: keysAt(cell).slice(), listed: false };
      const others = byFirstCorner.get(entry.keys[0]) ?? [];
      byFirstCorner.set(entry.keys[0], others);
      others.push(entry);
      return entry;
    });
  });
  for (const batch of filled) {
    const keysAt = keysOf(batch);
    for (let cell = 0; cell < batch.shapes.count; cell++) {
      const keys = keysAt(cell);
      for (let corner = 0; corner < keys.length; corner++) {
        for (const entry of byFirstCorner.get(keys[corner]) ?? [])
          entry.listed ||= entry.keys.every((key) => keys.includes(key));
      }
    }
  }
  return lower.flatMap(({ cells, shapes }, i) => {
    const kept = entries[i].flatMap(({ listed }, cell) => (listed ? [] : cell));
    if (kept.length === 0) return [];
    const patchIds = Uint32Array.from(kept, (cell) => cells.patchIds[cell]);
    return { cells: { ...cells, patchIds, chartIds: new Uint32Array(kept.length) }, shapes: pickPatches(shapes, kept) };
  });
}
