import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { tessellate, type Model, type Tessellation } from 'bernstein-gpu';
import { openModel } from 'bernstein-gpu/io';
import { cylinder, inspectMesh, largestDistance } from '../../mesh-checks.js';
import { measureDistances } from '../../mesh-distance.js';
import { assertClose, type CheckSuite } from '../check.js';
import { fromTorus } from '../corpus.js';

const TOLERANCE = 1e-3;

/** The most triangles, and the Euler number of those that are closed. */
const LIMITS: Record<string, [triangles: number, euler?: number]> = {
  'teapot.bpt': [69_000],
  'torus_rational.bv': [34_000, 0],
  'torus_p4.msh': [36_166, 0],
  'pyfr_inc_cylinder_p2_v22.msh': [4500],
};

/** Each is compared with the coarsest level that meets this tolerance. */
const AGAINST_LEVELS: Record<string, number> = {
  'sphere_octant.bv': 1e-3,
  'bezier_tet_ball_octant_appended_zlib.vtu': 3e-3,
  'ball_p3_fields.msh': 3e-3,
  'polyfem_sphere_p3_v41_bin.msh': 3e-3,
  'mfem_annulus_sector_p3_v22.msh': 1e-3,
  'mfem_escher_p2.vtk': 3e-3,
};

const suite: CheckSuite = async ({ folder, evaluators, check }) => {
  const [cpu] = evaluators;
  const open = (name: string): Promise<Model> => openModel(readFileSync(join(folder, 'corpus', name)), { name });
  const distanceOf = async (model: Model, mesh: Tessellation, tolerance: number): Promise<number> =>
    Math.max(...Object.values(await measureDistances(cpu, model, mesh, tolerance)));
  const tube = (length: number): Model => ({
    blocks: [{ geometry: cylinder(length), cellIds: [0, 1, 2, 3], fields: {} }],
    warnings: [],
  });

  const rows = [20, 2000].map((length) => ({
    name: `a cylinder of length ${length}`,
    model: tube(length),
    limits: [216],
  }));
  for (const [name, limits] of Object.entries(LIMITS))
    rows.push({ name, model: await open(name), limits: limits as number[] });
  for (const { name, model, limits } of rows) {
    const [most, euler] = limits;
    for (const evaluator of evaluators) {
      await check(`${name} is within ${TOLERANCE} in ${most} triangles, ${evaluator.backend}`, async () => {
        const mesh = await tessellate(evaluator, model, { tolerance: TOLERANCE });
        const [found, triangles] = [inspectMesh(mesh), mesh.indices.length / 3];
        if (evaluator === cpu) console.log(`  ${name}: ${triangles} triangles`);
        assertClose(
          [triangles, await distanceOf(model, mesh, TOLERANCE), found.badNormals],
          [0, 0, 0],
          [most, TOLERANCE, 0],
        );
        if (euler !== undefined) assertClose([found.unpaired, found.euler], [0, euler], 0);
        if (name === 'torus_rational.bv') assertClose([largestDistance(mesh, fromTorus)], [0], TOLERANCE);
      });
    }
  }

  for (const [name, tolerance] of Object.entries(AGAINST_LEVELS)) {
    await check(`${name} takes at most 1.25 times the triangles of a level`, async () => {
      const model = await open(name);
      const mesh = await tessellate(cpu, model, { tolerance });
      assertClose([await distanceOf(model, mesh, tolerance)], [0], tolerance);
      // The finest level that would be too good.
      const { indices } = await tessellate(cpu, model, { level: 1 });
      const level = Math.ceil(Math.sqrt(mesh.indices.length / indices.length / 1.25)) - 1;
      if (level > 0 && (await distanceOf(model, await tessellate(cpu, model, { level }), tolerance)) <= tolerance)
        throw new Error(`level ${level} is within ${tolerance}, and the mesh has ${mesh.indices.length / 3} triangles`);
    });
  }
};
export default suite;
