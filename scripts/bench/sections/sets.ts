import { statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Patches } from 'bernstein-gpu';
import { writeModel } from 'bernstein-gpu/io';
import type { Section } from '../../../src/bench/section.js';
import { pickPatches, slicePatches } from '../../../src/math/patches.js';
import { scratchFolder } from '../../python.js';
import { inFreshProcess, medianOf, type Footprint } from '../fresh-process.js';
import { bentCube } from '../meshes.js';

/** The lattice's cells along a Z-order curve, so that a run of them is as compact as a partitioner's piece. */
function inCompactRuns(cube: Patches): Patches {
  const side = Math.round(Math.cbrt(cube.count / 6));
  const keys = Array.from({ length: cube.count }, (_, cell) => {
    const place = [6, 6 * side, 6 * side * side].map((stride) => Math.floor(cell / stride) % side);
    let key = 0;
    for (let bit = 0; bit < 30; bit++) key |= ((place[bit % 3] >> (bit / 3)) & 1) << bit;
    return key;
  });
  return pickPatches(
    cube,
    [...keys.keys()].sort((a, b) => keys[a] - keys[b]),
  );
}

/** Writes one .vtu, or a .pvtu with its pieces, and returns its path and the bytes of all the files. */
async function writePieces(cube: Patches, count: number): Promise<{ path: string; bytes: number }> {
  const folder = scratchFolder();
  const names = Array.from({ length: count }, (_, piece) => `${cube.count}-${count}-${piece}.vtu`);
  const startOf = (piece: number): number => Math.round((piece * cube.count) / count);
  for (const [piece, name] of names.entries()) {
    writeFileSync(join(folder, name), await writeModel(slicePatches(cube, startOf(piece), startOf(piece + 1)), 'vtu'));
  }
  const bytes = names.reduce((sum, name) => sum + statSync(join(folder, name)).size, 0);
  if (count === 1) return { path: join(folder, names[0]), bytes };
  const path = join(folder, `${cube.count}-${count}.pvtu`);
  const list = names.map((name) => `<Piece Source="${name}"/>`).join('\n');
  writeFileSync(path, `<VTKFile type="PUnstructuredGrid"><PUnstructuredGrid>${list}</PUnstructuredGrid></VTKFile>`);
  return { path, bytes };
}

const section: Section = async function* ({ quick }) {
  const cube = inCompactRuns(bentCube(quick ? 1e4 : 2e5));
  const tenth = slicePatches(cube, 0, Math.round(cube.count / 10));
  const sets = [];
  for (const [cells, pieces] of [
    [cube, 1],
    [cube, 64],
    [cube, 640],
    [tenth, 64],
  ] as const) {
    sets.push({ cells: cells.count, pieces, ...(await writePieces(cells, pieces)) });
  }
  const work = (path: string): string => `
    const name = ${JSON.stringify(path)};
    return (await io.openModel(await readFile(name), { name, load: readFile })).blocks[0].geometry.count;`;
  const rounds: Footprint<number>[][] = [];
  // In turn, so that a noisy spell on the machine hits them all.
  for (let round = 0; round < (quick ? 1 : 3); round++) {
    rounds.push(
      sets.map(({ path }) => inFreshProcess<number>("import { readFile } from 'node:fs/promises';", work(path))),
    );
  }
  const medians = sets.map((_, i) => medianOf(rounds.map((runs) => runs[i])));
  yield {
    title: 'Opening cubic tetrahedra from pieces',
    columns: ['cells', 'pieces', 'MB on disk', 'seconds', 'against one file', 'peak MB', 'against one file'],
    rows: sets.map(({ cells, pieces, bytes }, i) => {
      const { seconds, megabytes, result } = medians[i];
      if (result !== cells) throw new Error(`${cells} cells were written, and ${result} read`);
      return [
        cells,
        pieces,
        bytes / 1e6,
        seconds,
        seconds / medians[0].seconds,
        megabytes,
        megabytes / medians[0].megabytes,
      ];
    }),
    notes: ['Each time is of the first read in a new process. The last row is a tenth of the pieces of the one above.'],
  };
};
export default section;
