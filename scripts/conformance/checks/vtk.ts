import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createPatches, tessellate } from 'bernstein-gpu';
import { writeMesh, writeModel } from 'bernstein-gpu/io';
import { notInstalled, pythonWith, runPeer, scratchFolder } from '../../python.js';
import { assertClose, type CheckSuite } from '../check.js';
import { openModel, sizeOf } from '../corpus.js';

const NAME = 'a <b> & "c"';
const FILES = [
  'ball_p3_fields.msh',
  'torus_rational.bv',
  'bezier_tet_ball_octant_appended_zlib.vtu',
  'hpgem_tets_p7.vtu',
  'teapot.bpt',
];

/** VTK itself reads what the writers write. */
const suite: CheckSuite = async ({ folder, evaluators: [cpu], check }) => {
  const python = pythonWith('vtk');
  if (!python) return console.log(`  ${notInstalled('VTK')} (Debian: python3-vtk9), so it did not read our files`);
  const scratch = scratchFolder();
  const save = (name: string, bytes: Uint8Array): string => (
    writeFileSync(join(scratch, name), bytes),
    join(scratch, name)
  );
  for (const name of FILES) {
    const model = await openModel(folder, name);
    for (const block of model.blocks) {
      const { dimension, count } = block.geometry;
      const coefficients = Array.from({ length: count * (dimension + 1) }, (_, i) => Math.sin(i));
      block.fields = { [NAME]: createPatches({ dimension, degree: 1, components: 1, coefficients }) };
    }
    await check(`VTK evaluates the Bézier cells of ${name} to our values`, async () => {
      const expected: number[] = [];
      for (const { geometry, fields } of model.blocks) {
        const local = [0.2, 0.3, 0.1].slice(0, geometry.dimension);
        const where = { points: [local.reduce((rest, u) => rest - u, 1), ...local] };
        const [positions, field] = [await cpu.evaluate(geometry, where), await cpu.evaluate(fields[NAME], where)];
        field.values.forEach((value, cell) =>
          expected.push(...positions.values.subarray(3 * cell, 3 * cell + 3), value),
        );
      }
      const path = save('cells.vtu', await writeModel(model, 'vtu', { onWarning() {} }));
      assertClose(runPeer<number[]>(python, 'vtk_evaluate', path, NAME), expected, 1e-12 * sizeOf(model));
    });
  }
  const mesh = await tessellate(cpu, await openModel(folder, FILES[0]), { level: 3 });
  for (const format of ['vtu', 'ply'] as const) {
    await check(`VTK reads our mesh as ${format}`, async () => {
      const found = runPeer<{ cells: number; last: number[]; arrays: string[] }>(
        python,
        'vtk_summary',
        save(`mesh.${format}`, await writeMesh(mesh, format)),
      );
      const cells = mesh.indices.length / 3 + (format === 'vtu' ? mesh.lines.length / 2 : 0);
      assertClose([found.cells, ...found.last], [cells, ...mesh.positions.subarray(-3)], 0);
      for (const name of format === 'vtu' ? ['Normals', 'wave', 'swirl'] : ['Normals']) {
        if (!found.arrays.includes(name)) throw new Error(`no array ${name}`);
      }
    });
  }
};
export default suite;
