import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { checkCells, fieldRange, type Model } from 'bernstein-gpu';
import { openModel } from 'bernstein-gpu/io';
import { notInstalled, pythonWith } from '../../python.js';
import { assertAgreement, tangledMeshes, type TangledCase } from '../../tangled-meshes.js';
import { assertClose, type CheckSuite } from '../check.js';
import { readExpected } from '../corpus.js';

const VALID = [
  'corpus/teapot.bpt',
  'corpus/torus_rational.bv',
  'corpus/ball_p3_fields.msh',
  'corpus/bezier_tet_ball_octant_appended_zlib.vtu',
  'faults/thin-layer-2d.vtu',
  'faults/thin-layer-3d.vtu',
  'faults/tilted-plane-float32.vtu',
  'solids/bend_hex_p3.msh',
  'solids/bend_prism_p3.msh',
  'solids/bezier_wedge_332_rational.vtu',
];

const CASES = [
  ...[2, 3, 4].flatMap((order): TangledCase[] => [
    ['triangle', order, 10, 0.8 / order ** 2],
    ['quad', order, 10, 0.8 / order ** 2],
    ['tetrahedron', order, 3, 0.8 / order ** 2],
  ]),
  ...[2, 3].flatMap((order) =>
    ['hex', 'prism', 'pyramid'].map((shape): TangledCase => [shape, order, 3, 1.2 / order ** 3]),
  ),
];

const suite: CheckSuite = async ({ folder, check }) => {
  const open = (name: string): Promise<Model> => openModel(readFileSync(join(folder, name)), { name });
  for (const name of VALID) {
    await check(`${name} has only valid cells`, async () => {
      const { tangled, undecided } = checkCells(await open(name));
      assertClose([...tangled, ...undecided], [], 0);
    });
  }
  for (const [name, expected] of Object.entries(readExpected(folder))) {
    const samples = expected?.samples ?? [];
    const fields = Object.keys(samples[0]?.fields ?? {});
    if (fields.length === 0) continue;
    await check(`${name} has its fields' values within their ranges`, async () => {
      const model = await open(`corpus/${name}`);
      for (const field of fields) {
        const { min, max, gap } = fieldRange(model, field);
        const rounding = 1e-13 * Math.max(...max, ...min.map((x) => -x));
        assertClose(
          gap,
          gap.map(() => 0),
          max.map((high, c) => 1e-6 * (high - min[c]) + rounding),
        );
        for (const values of samples.map((sample) => sample.fields[field]).filter(Boolean)) {
          assertClose(
            values,
            values.map((x, c) => Math.max(min[c], Math.min(max[c], x))),
            1e6 * rounding,
          );
        }
      }
    });
  }
  const python = pythonWith('gmsh');
  if (!python) return console.log(`bounds: ${notInstalled('Gmsh')}, so tangled meshes are not compared`);
  for (const [i, mesh] of (await tangledMeshes(python, CASES)).entries()) {
    await check(`checkCells agrees with Gmsh on the shape ${CASES[i][0]} at order ${CASES[i][1]}`, () =>
      assertAgreement(mesh, checkCells(mesh.model)),
    );
  }
};
export default suite;
