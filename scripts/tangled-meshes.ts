import { readFileSync } from 'node:fs';
import type { CellCheck, Model } from 'bernstein-gpu';
import { openModel } from 'bernstein-gpu/io';
import { runPeer, scratchFolder } from './python.js';

/** `share` of the nodes are shaken. */
export type TangledCase = [shape: string, order: number, cellsAlongSide: number, share: number];

interface GmshBounds {
  /** For one bound on every cell. */
  seconds: number;
  cells: number[];
  least: number[];
  greatest: number[];
}

export interface TangledMesh extends GmshBounds {
  model: Model;
}

/** Meshes that Gmsh makes and tangles, with its own bounds on their Jacobians. */
export function tangledMeshes(python: string, cases: readonly TangledCase[], rounds = 1): Promise<TangledMesh[]> {
  const meshes = runPeer<(GmshBounds & { path: string })[]>(
    python,
    'gmsh_tangle',
    scratchFolder(),
    JSON.stringify(cases),
    rounds,
  );
  return Promise.all(
    meshes.map(async (mesh) => ({ ...mesh, model: await openModel(readFileSync(mesh.path), { name: mesh.path }) })),
  );
}

/** Throws unless every cell has Gmsh's verdict and, where valid, about its quality; and unless some have each verdict. */
export function assertAgreement({ model, cells, least, greatest }: TangledMesh, check: CellCheck): void {
  const patches = new Map(model.blocks.flatMap(({ cellIds }) => Array.from(cellIds)).map((id, patch) => [id, patch]));
  const tangled = new Set(check.tangled);
  const count = cells.filter((id) => tangled.has(id)).length;
  if (count === 0 || count === cells.length) throw new Error(`${count} of ${cells.length} are tangled`);
  if (check.undecided.length > 0) throw new Error(`cell ${check.undecided[0]} is undecided`);
  cells.forEach((id, i) => {
    const quality = check.quality[patches.get(id) as number];
    const ratio = Math.min(least[i] / greatest[i], greatest[i] / least[i]);
    // Gmsh's bounds lie within a thousandth, and ours within a hundredth. For pyramids it gives values on a lattice.
    const agrees =
      ratio < 0
        ? tangled.has(id) && quality < 0
        : !tangled.has(id) && quality > ratio - 0.01 && quality < ratio + 0.002;
    if (!agrees)
      throw new Error(`cell ${id} has the quality ${quality}, and in Gmsh the Jacobians ${least[i]} to ${greatest[i]}`);
  });
}
