import {
  prepareSampling,
  prepareTessellation,
  probe,
  raiseDegree,
  reduceField,
  tessellate,
  type EvaluateOptions,
  type Model,
  type Patches,
  type Points,
} from 'bernstein-gpu';
import { randomPatches, seededRandom } from '../../../src/bench/workload.js';
import { solidBall } from '../../../demo/models/solid.js';
import { assertClose, largestSize, type CheckSuite } from '../check.js';

const withWeights = (patches: Patches): Patches => ({
  ...patches,
  weights: new Float64Array(patches.coefficients.length / 3).map((_, i) => 1 + (i % 3) / 4),
});

/** Every kind of kernel that the generators write must compile, and agree with the CPU. It needs no reference files. */
const suite: CheckSuite = async ({ evaluators: [cpu, gpu], check }) => {
  const compare = async (patches: Patches, where: Points, options: EvaluateOptions): Promise<void> => {
    const [found, expected] = [
      await gpu.evaluate(patches, where, options),
      await cpu.evaluate(patches, where, options),
    ];
    const share = options.precision === 'extended' ? 1e-11 : 1e-4;
    [expected.values, ...expected.derivatives].forEach((array, order) => {
      assertClose([found.values, ...found.derivatives][order], array, share * Math.max(1, largestSize(array)));
    });
  };
  for (const [dimension, highest] of [
    [1, 64],
    [2, 32],
    [3, 20],
  ]) {
    const [low, high] = [3, highest].map((degree) =>
      randomPatches(seededRandom(degree), dimension, degree, degree === 3 ? 100 : 1),
    );
    const scattered = { points: Array<number>(2 * dimension + 2).fill(1 / (dimension + 1)), patchIds: [7, 2] };
    for (const algorithm of [
      'vs',
      'de-casteljau',
      'horner',
      'taylor',
      ...(dimension === 1 ? (['zhang'] as const) : []),
    ] as const) {
      const stable = !/taylor|zhang/.test(algorithm);
      const kinds: Record<string, [Patches, Points, EvaluateOptions] | false> = {
        bundled: [low, { grid: [0, 99, 14, 7][dimension] }, {}],
        'scattered, rational, with derivatives': [
          withWeights(low),
          scattered,
          { derivatives: dimension === 1 ? 4 : 2 },
        ],
        'extended, rational': [withWeights(low), scattered, { precision: 'extended' }],
        'looped, rational': stable && [withWeights(high), { grid: 3 }, { derivatives: 1 }],
      };
      for (const [kind, given] of Object.entries(kinds)) {
        if (given)
          await check(`${algorithm} in dimension ${dimension}, ${kind}`, () =>
            compare(given[0], given[1], { ...given[2], algorithm }),
          );
      }
    }
  }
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
