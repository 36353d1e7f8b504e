import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { closestPoints, contour, fieldRange, probe, slice, type LevelSet, type Model } from 'bernstein-gpu';
import { openModel } from 'bernstein-gpu/io';
import { largestSize, type CheckSuite } from '../check.js';
import { sizeOf } from '../corpus.js';

const MOST_SAMPLES = 1500;

/** The means of some of these groups of vertices. */
function meansOf({ positions, origin }: LevelSet, groups: number[][]): number[] {
  const step = Math.ceil(groups.length / MOST_SAMPLES);
  const meanOf = (group: number[]): number[] =>
    origin.map((x, axis) => group.reduce((sum, vertex) => sum + positions[3 * vertex + axis] / group.length, x));
  return groups.filter((_, i) => i % step === 0).flatMap(meanOf);
}

const trianglesOf = ({ indices }: LevelSet): number[][] =>
  Array.from({ length: indices.length / 3 }, (_, i) => [...indices.subarray(3 * i, 3 * i + 3)]);

function rimOf(mesh: LevelSet): number[][] {
  const edges = trianglesOf(mesh).flatMap((corners) => corners.map((from, i) => [from, corners[(i + 1) % 3]]));
  const count = mesh.positions.length;
  const keys = new Set(edges.map(([from, to]) => from * count + to));
  return edges.filter(([from, to]) => !keys.has(to * count + from));
}

const suite: CheckSuite = async ({ folder, evaluators, check }) => {
  const [cpu] = evaluators;
  for (const name of readdirSync(join(folder, 'solids')).filter((file) => file !== 'expected.json')) {
    const { blocks } = await openModel(readFileSync(join(folder, 'solids', name)), { name });
    const model: Model = { blocks: blocks.filter(({ geometry }) => geometry.dimension === 3), warnings: [] };
    const tolerance = 5e-3 * sizeOf(model);
    const { min, max } = fieldRange(model, 'wave', { tolerance: 1e-2 });
    const value = 0.6 * min[0] + 0.4 * max[0];
    const checkRim = async (mesh: LevelSet): Promise<void> => {
      if (mesh.indices.length === 0) throw new Error('the mesh is empty');
      const depth = largestSize((await closestPoints(cpu, model, meansOf(mesh, rimOf(mesh)))).distances);
      if (!(depth <= tolerance)) throw new Error(`it is open ${depth} from the model's outside`);
    };
    for (const evaluator of evaluators) {
      await check(`an isosurface and a slice of ${name} on the ${evaluator.backend}`, async () => {
        const shell = await contour(evaluator, model, { field: 'wave', value, tolerance, fields: [] });
        await checkRim(shell);
        const centres = meansOf(shell, trianglesOf(shell));
        const { found, fields, gradients } = await probe(cpu, model, centres, { gradients: true, tolerance });
        const gaps = Array.from(found, (_, i) => {
          return (fields.wave[i] - value) / Math.hypot(...(gradients?.wave.subarray(3 * i, 3 * i + 3) ?? []));
        });
        if (!(largestSize(gaps) <= tolerance)) throw new Error(`it is ${largestSize(gaps)} from the level set`);
        const plane = { point: centres.slice(0, 3), normal: [1, 2, 3] };
        await checkRim(await slice(evaluator, model, { ...plane, tolerance, fields: [] }));
      });
    }
  }
};
export default suite;
