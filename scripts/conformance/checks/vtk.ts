import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createPatches, domainPoints, tessellate, type Model } from 'bernstein-gpu';
import { openModel, writeMesh, writeModel, writePoints } from 'bernstein-gpu/io';
import { notInstalled, pythonWith, runPeer, scratchFolder } from '../../python.js';
import { assertClose, type CheckSuite } from '../check.js';
import { sizeOf } from '../corpus.js';

const NAME = 'a <b> & "c"';
const FILES = [
  'corpus/ball_p3_fields.msh',
  'corpus/torus_rational.bv',
  'corpus/bezier_tet_ball_octant_appended_zlib.vtu',
  'corpus/hpgem_tets_p7.vtu',
  'corpus/teapot.bpt',
  'solids/ball_pyramids_p3.msh',
  'solids/bend_prism_p3.msh',
  'solids/lagrange_hex_324.vtu',
  'solids/bezier_wedge_332_rational.vtu',
];

interface Summary {
  cells: number;
  last: number[];
  arrays: string[];
}

/** VTK itself reads what the writers write. */
const suite: CheckSuite = async ({ folder, evaluators: [cpu], check }) => {
  const python = pythonWith('vtk');
  if (!python) return console.log(`  ${notInstalled('VTK')} (Debian: python3-vtk9), so it did not read our files`);
  const scratch = scratchFolder();
  const save = (name: string, bytes: Uint8Array): string => (
    writeFileSync(join(scratch, name), bytes),
    join(scratch, name)
  );
  const open = (name: string): Promise<Model> => openModel(readFileSync(join(folder, name)), { name });
  for (const name of FILES) {
    const model = await open(name);
    for (const block of model.blocks) {
      const { dimension, shape, degrees = [], count } = block.geometry;
      const linear = shape ? { shape, degrees: degrees.map(() => 1) } : { dimension, degree: 1 };
      const length = (count * domainPoints(linear).length) / (dimension + 1);
      const coefficients = Array.from({ length }, (_, i) => Math.sin(i));
      block.fields = { [NAME]: createPatches({ ...linear, components: 1, coefficients }) };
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
  const mesh = await tessellate(cpu, await open(FILES[0]), { level: 3 });
  await check('VTK reads our points as vtu', async () => {
    const parts = [];
    for await (const part of writePoints([mesh, mesh], 'vtu')) parts.push(part);
    const found = runPeer<Summary>(python, 'vtk_summary', save('points.vtu', Buffer.concat(parts)));
    const expected = [(2 * mesh.positions.length) / 3, ...mesh.positions.subarray(-3), 1];
    assertClose([found.cells, ...found.last, Number(found.arrays.includes('swirl'))], expected, 0);
  });
  for (const format of ['vtu', 'ply'] as const) {
    await check(`VTK reads our mesh as ${format}`, async () => {
      const found = runPeer<Summary>(python, 'vtk_summary', save(`mesh.${format}`, await writeMesh(mesh, format)));
      const cells = mesh.indices.length / 3 + (format === 'vtu' ? mesh.lines.length / 2 : 0);
      assertClose([found.cells, ...found.last], [cells, ...mesh.positions.subarray(-3)], 0);
      for (const name of format === 'vtu' ? ['Normals', 'wave', 'swirl'] : ['Normals']) {
        if (!found.arrays.includes(name)) throw new Error(`no array ${name}`);
      }
    });
  }
};
export default suite;
