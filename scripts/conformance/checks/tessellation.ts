import {
  prepareTessellation,
  tessellate,
  type Evaluator,
  type Model,
  type Refinement,
  type Tessellation,
} from 'bernstein-gpu';
import { cameraAbove, inspectMesh, largestDistance } from '../../mesh-checks.js';
import { assertClose, type CheckSuite } from '../check.js';
import { corpusFiles, fromTorus, openModel, sizeOf } from '../corpus.js';

const EULER_NUMBERS: Record<string, number> = {
  'torus_p4.msh': 0,
  'torus_rational.bv': 0,
  'ball_p3_fields.msh': 2,
  'polyfem_sphere_p3_v41_bin.msh': 2,
  'polyfem_sphere_p4_v41_bin.msh': 2,
  'nektar_cube_sphere_p4_v22.msh': 4,
  'spot_control_mesh.obj': 2,
  'bezier_tet_ball_octant_appended_zlib.vtu': 2,
  'hpgem_tets_p7.vtu': 2,
};

async function inFrame(evaluator: Evaluator, model: Model, refinement: Refinement): Promise<Tessellation> {
  const job = await prepareTessellation(evaluator, model, refinement);
  return job.read().finally(job.destroy);
}

const suite: CheckSuite = async ({ folder, evaluators, check }) => {
  const [cpu, gpu] = evaluators;
  const ways = { cpu: tessellate.bind(null, cpu), gpu: tessellate.bind(null, gpu), frame: inFrame.bind(null, gpu) };
  for (const [name, euler] of Object.entries(EULER_NUMBERS)) {
    const model = await openModel(folder, name);
    const size = sizeOf(model);
    for (const refinement of [
      { level: 3 },
      { tolerance: 2e-3 * size },
      { pixels: 1, camera: cameraAbove(size), cull: false },
    ]) {
      for (const [way, make] of Object.entries(ways)) {
        await check(`${name} is closed by ${Object.keys(refinement)[0]}, ${way}`, async () => {
          const found = inspectMesh(await make(model, refinement));
          assertClose([found.unpaired, found.euler], [0, euler], 0);
          if (model.blocks.some(({ geometry }) => geometry.dimension === 3))
            assertClose([Math.sign(found.volume)], [1], 0);
        });
      }
    }
  }
  for (const name of corpusFiles(folder)) {
    await check(`${name} gives one mesh on both back ends`, async () => {
      const model = await openModel(folder, name);
      const [a, b] = [await ways.cpu(model, { level: 2 }), await ways.gpu(model, { level: 2 })];
      assertClose(a.indices, b.indices, 0);
      assertClose(a.positions, b.positions, 2e-5 * sizeOf(model));
    });
  }
  const teapot = await openModel(folder, 'teapot.bpt');
  const torus = await openModel(folder, 'torus_rational.bv');
  let uniform = await ways.cpu(torus, { level: 1 });
  for (let level = 2; largestDistance(uniform, fromTorus) > 1e-3; level++) uniform = await ways.cpu(torus, { level });
  for (const [way, make] of Object.entries(ways)) {
    await check(`the teapot's normals, ${way}`, async () => {
      for (const refinement of [{ level: 16 }, { tolerance: 2e-3 }])
        assertClose([inspectMesh(await make(teapot, refinement)).badNormals], [0], 0);
    });
    await check(`the torus to 1e-3, ${way}`, async () => {
      const mesh = await make(torus, { tolerance: 1e-3 });
      const [distance, ratio] = [largestDistance(mesh, fromTorus), mesh.indices.length / uniform.indices.length];
      console.log(
        `  torus, ${way}: within ${distance.toPrecision(2)}, with ${ratio.toFixed(2)} times the coarsest uniform level's triangles`,
      );
      assertClose([distance, ratio], [0, 0], [1e-3, way === 'frame' ? 3 : 1.25]);
    });
  }
};
export default suite;
