import {
  castRays,
  closestPoints,
  createEvaluator,
  prepareSampling,
  prepareTessellation,
  probe,
  raiseDegree,
  reduceField,
  tessellate,
  type EvaluateOptions,
  type Evaluator,
  type Model,
  type Patches,
  type Points,
  type ShapeName,
} from 'bernstein-gpu';
import { randomPatches, seededRandom } from '../../../src/bench/workload.js';
import { solidBall } from '../../../demo/models/solid.js';
import { assertClose, largestSize, type CheckSuite } from '../check.js';

const withWeights = (patches: Patches): Patches => ({
  ...patches,
  weights: new Float64Array(patches.coefficients.length / 3).map((_, i) => 1 + (i % 3) / 4),
});

/** A pyramid's kernels are a hexahedron's. */
const CELLS: [dimension: number, highDegree: number, grid: number, shape?: ShapeName][] = [
  [1, 64, 99],
  [2, 32, 14],
  [3, 20, 7],
  [2, 16, 10, 'quad'],
  [3, 10, 5, 'prism'],
  [3, 10, 4, 'hex'],
];

/** Every kind of kernel that the generators write must compile, and agree with the CPU. It needs no reference files. */
const suite: CheckSuite = async ({ evaluators: [cpu, gpu], check }) => {
  const tuning = { stageCoefficients: true, stageResults: true, rowPointsPerThread: 8 };
  const staged = await createEvaluator({ device: gpu.device, tuning });
  const compare = async (
    evaluator: Evaluator,
    patches: Patches,
    where: Points,
    options: EvaluateOptions,
  ): Promise<void> => {
    const [found, expected] = [
      await evaluator.evaluate(patches, where, options),
      await cpu.evaluate(patches, where, options),
    ];
    const share = options.precision === 'extended' ? 1e-11 : 1e-4;
    [expected.values, ...expected.derivatives].forEach((array, order) => {
      assertClose([found.values, ...found.derivatives][order], array, share * Math.max(1, largestSize(array)));
    });
  };
  for (const [dimension, highest, grid, shape] of CELLS) {
    const [low, high] = [shape ? 2 : 3, highest].map((degree) =>
      randomPatches(seededRandom(degree), dimension, degree, degree === highest ? 1 : 100, shape),
    );
    const scattered = { points: Array<number>(2 * dimension + 2).fill(1 / (dimension + 1)), patchIds: [7, 2] };
    // On a product, 'rows' runs the division-free nest too.
    const others = shape ? [] : (['horner', 'taylor', 'zhang'] as const).slice(0, dimension === 1 ? 3 : 2);
    for (const algorithm of ['vs', 'de-casteljau', 'rows', ...others] as const) {
      const few = algorithm === 'rows' ? { grid: 2 } : scattered;
      const kinds: Record<string, Parameters<typeof compare> | false> = {
        bundled: [gpu, low, { grid }, {}],
        'rational, with derivatives': [gpu, withWeights(low), few, { derivatives: dimension === 1 ? 4 : 2 }],
        'extended, rational': [gpu, withWeights(low), few, { precision: 'extended' }],
        'looped, rational': !/taylor|zhang/.test(algorithm) && [
          gpu,
          withWeights(high),
          { grid: 3 },
          { derivatives: 1 },
        ],
        staged: /vs|rows/.test(algorithm) && dimension === 2 && [staged, low, { grid }, {}],
      };
      for (const [kind, given] of Object.entries(kinds)) {
        if (!given) continue;
        const [evaluator, patches, where, options] = given;
        await check(`${algorithm} on ${shape ?? `dimension ${dimension}`}, ${kind}`, () =>
          compare(evaluator, patches, where, { ...options, algorithm }),
        );
      }
    }
  }
  staged.destroy();
  await check('a kernel of very long loops', () =>
    compare(gpu, randomPatches(seededRandom(1), 3, 20, 1), { grid: 2 }, { algorithm: 'de-casteljau', derivatives: 2 }),
  );
  const [{ geometry: solid, cellIds }] = solidBall(1).blocks;
  for (const [kind, geometry] of Object.entries({
    unrolled: solid,
    'looped, rational': withWeights(raiseDegree(solid, 12)),
  })) {
    const model: Model = { blocks: [{ geometry, cellIds, fields: { position: geometry } }], warnings: [] };
    for (const algorithm of ['vs', 'de-casteljau', 'horner'] as const) {
      await check(`a frame by ${algorithm}, ${kind}`, async () => {
        const job = await prepareTessellation(gpu, model, { level: 3, algorithm, maxTriangles: 1e4 });
        const [found, expected] = [await job.read().finally(job.destroy), await tessellate(cpu, model, { level: 3 })];
        assertClose(
          [...found.normals, ...found.fields.position],
          [...expected.normals, ...expected.fields.position],
          1e-4,
        );
      });
    }
    await check(`closest points and rays, ${kind}`, async () => {
      const xyz = [0.1, 0.2, 0.3, 0, 0, 2, -0.7, 0.9, 0.4];
      const rays = { origins: xyz, directions: xyz.map((x) => -x) };
      // Weights that differ between neighbours part them, and an open surface has no inside.
      const closed = { ...geometry, weights: geometry.weights?.map(() => 2) };
      const [found, expected] = await Promise.all(
        [gpu, cpu].map(async (evaluator) => [
          ...(await closestPoints(evaluator, geometry, xyz)).distances,
          ...(await closestPoints(evaluator, closed, xyz, { signed: true })).distances,
          ...(await castRays(evaluator, geometry, rays)).distances,
        ]),
      );
      assertClose(found, expected, 1e-5);
    });
    await check(`sampling, reducing and probing, ${kind}`, async () => {
      for (const sequence of ['random', 'low-discrepancy'] as const) {
        const job = await prepareSampling(gpu, model, { count: 50, sequence, distribution: 'parametric' });
        const { positions, fields } = await job.read().finally(job.destroy);
        assertClose(fields.position, positions, 1e-5);
        const probed = await probe(gpu, model, positions, { gradients: sequence === 'random' });
        assertClose(probed.fields.position, positions, 1e-5);
      }
      if (geometry === solid)
        assertClose((await reduceField(gpu, model, { field: 'position', count: 1e5 })).mean, [0, 0, 0], 0.01);
    });
  }
};
export default suite;
