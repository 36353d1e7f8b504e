import { statSync } from 'node:fs';
import { join } from 'node:path';
import type { Section } from '../../../src/bench/section.js';
import { notInstalled, pythonWith, runPeer, scratchFolder } from '../../python.js';
import { inFreshProcess, medianOf } from '../fresh-process.js';
import { writeBentCube } from '../meshes.js';

const section: Section = async function* ({ quick }) {
  const python = pythonWith('gmsh');
  const folder = scratchFolder();
  const paths = { text: join(folder, 'text.msh'), binary: join(folder, 'binary.msh') };
  const rows: (string | number)[][] = [];
  const cells = await writeBentCube(paths.text, quick ? 2e4 : 2e5);
  if (python) runPeer(python, 'gmsh_to_binary', paths.text, paths.binary);
  for (const [kind, path] of Object.entries(paths).slice(0, python ? 2 : 1)) {
    const work = `return (await io.openModel(readFileSync(${JSON.stringify(path)}))).blocks[0].geometry.count;`;
    // In turn, so that a noisy spell on the machine hits both.
    const rounds = Array.from({ length: quick ? 3 : 9 }, () => ({
      ours: inFreshProcess<number>("import { readFileSync } from 'node:fs';", work),
      theirs: python ? [runPeer<{ seconds: number; cells: number }>(python, 'gmsh_read', path)] : [],
    }));
    const { seconds, megabytes, result } = medianOf(rounds.map(({ ours }) => ours));
    const gmsh = python ? medianOf(rounds.flatMap(({ theirs }) => theirs)) : undefined;
    if (result !== cells || (gmsh && gmsh.cells !== cells))
      throw new Error(`${cells} cells were written, and ${result} read`);
    const beside = gmsh ? [gmsh.seconds, seconds / gmsh.seconds] : [notInstalled('Gmsh'), ''];
    rows.push([kind, cells, statSync(path).size / 1e6, megabytes, seconds, ...beside]);
  }
  yield {
    title: 'Reading cubic tetrahedra from MSH 4.1',
    columns: ['file', 'cells', 'MB on disk', 'peak MB', 'seconds', 'Gmsh', 'against Gmsh'],
    rows,
    notes: ['Each time is of the first read in a new process. Ours includes the conversion to Bernstein form.'],
  };
};
export default section;
