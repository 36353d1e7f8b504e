import { probe, sample, type Evaluator, type Model, type Probed } from 'bernstein-gpu';
import { seededRandom } from '../../../src/bench/workload.js';
import { assertClose, largestSize, type CheckSuite } from '../check.js';
import { openModel, readExpected, sizeOf } from '../corpus.js';

/** For each file: points that are clearly outside, from random ones in the cube from -1.2 to 1.2. */
const OUTSIDE: Record<string, (radius: number, reach: number) => boolean> = {
  'ball_p3_fields.msh': (radius) => radius > 1.005,
  'polyfem_sphere_p3_v41_bin.msh': (radius) => radius > 0.502,
  'polyfem_sphere_p4_v41_bin.msh': (radius) => radius > 1.01,
  'bezier_tet_ball_octant_appended_zlib.vtu': (radius) => radius > 1.0001,
  'nektar_cube_sphere_p4_v22.msh': (radius, reach) => radius < 0.24 || reach > 1.0001,
  'mfem_escher_p2.vtk': () => false,
  'pyfr_inc_cylinder_p2_v22.msh': () => true,
  'mfem_annulus_sector_p3_v22.msh': () => true,
};
const SURVEY = [600000, 5000000, 100];

/** The blocks of the highest dimension, moved, with their own position as a field. */
function withPositions({ blocks }: Model, shift: number[]): Model {
  const highest = Math.max(...blocks.map(({ geometry }) => geometry.dimension));
  const moved = blocks
    .filter(({ geometry }) => geometry.dimension === highest)
    .map((block) => ({
      ...block,
      geometry: { ...block.geometry, coefficients: block.geometry.coefficients.map((x, i) => x + shift[i % 3]) },
      fields: { position: block.geometry },
    }));
  return { blocks: moved, warnings: [] };
}

/** Points of a grid in every cell, which has its faces, edges and vertices, and random ones. */
async function pointsInside(cpu: Evaluator, model: Model): Promise<number[]> {
  let points: number[] = [];
  for (const { geometry } of model.blocks) {
    points = points.concat([...(await cpu.evaluate(geometry, { grid: geometry.count < 100 ? 7 : 2 })).values]);
  }
  for await (const chunk of sample(cpu, model, { count: 5000, seed: 3, normals: false }))
    points = points.concat([...chunk.positions]);
  return points;
}

function checkFound({ found, fields }: Probed, inside: number[], tolerance: number): void {
  const missed = found.length - found.reduce((sum, flag) => sum + flag, 0);
  if (missed > 0)
    throw new Error(
      `${missed} of ${found.length} points inside were not found, the first being number ${found.indexOf(0)}`,
    );
  assertClose(fields.position, inside, tolerance);
}

const suite: CheckSuite = async ({ folder, evaluators, check }) => {
  for (const [name, isOutside] of Object.entries(OUTSIDE)) {
    const given = await openModel(folder, name);
    const inside = await pointsInside(evaluators[0], withPositions(given, [0, 0, 0]));
    const random = seededRandom(1);
    const outside = Array.from({ length: 5000 }, () => [0, 1, 2].map(() => 2.4 * random() - 1.2))
      .filter((point) => isOutside(Math.hypot(...point), largestSize(point)))
      .flat();
    for (const evaluator of evaluators) {
      for (const shift of [[0, 0, 0], SURVEY]) {
        await check(`${name} at ${shift} on the ${evaluator.backend}`, async () => {
          const model = withPositions(given, shift);
          const moved = (points: number[]): number[] => points.map((x, i) => x + shift[i % 3]);
          const tolerance = (evaluator.backend === 'gpu' ? 1e-5 : 1e-10) * sizeOf(given) + 2 ** -49 * shift[1];
          checkFound(await probe(evaluator, model, moved(inside)), inside, tolerance);
          if ((await probe(evaluator, model, moved(outside))).found.includes(1))
            throw new Error('a point outside was found');
        });
      }
    }
  }
  const ball = await openModel(folder, 'ball_p3_fields.msh');
  const samples = readExpected(folder)['ball_p3_fields.msh']?.samples ?? [];
  for (const evaluator of evaluators) {
    await check(`the ball's fields on the ${evaluator.backend}`, async () => {
      const { fields } = await probe(
        evaluator,
        ball,
        samples.flatMap(({ position }) => position),
      );
      for (const name of ['wave', 'swirl']) {
        assertClose(
          fields[name],
          samples.flatMap((each) => each.fields[name]),
          evaluator.backend === 'gpu' ? 2e-5 : 1e-10,
        );
      }
    });
  }
};
export default suite;
