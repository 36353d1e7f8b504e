import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { integrate, reduceField, sample, type Model } from 'bernstein-gpu';
import { openModel } from 'bernstein-gpu/io';
import { assertClose, type CheckSuite } from '../check.js';

const COUNT = 20_000;
const SOLIDS = ['ball_pyramids_p2.msh', 'bend_hex20.msh', 'bezier_wedge_332_rational.vtu'];

/** With a constant field, whose reduction tells the measure that is sampled. */
const withOne = (model: Model): Model => ({
  ...model,
  blocks: model.blocks.map((block) => {
    const { dimension, shape, degrees, count } = block.geometry;
    const tag = { dimension, degree: 0, ...(shape && { shape, degrees: degrees?.map(() => 0) }) };
    return {
      ...block,
      fields: { one: { ...tag, count, components: 1, coefficients: new Float64Array(count).fill(1) } },
    };
  }),
});

const suite: CheckSuite = async ({ folder, evaluators, check }) => {
  const open = (name: string): Promise<Model> => openModel(readFileSync(join(folder, name)), { name });
  const faults: Record<string, { volume?: number; area?: number }> = JSON.parse(
    readFileSync(join(folder, 'faults/expected.json'), 'utf8'),
  );
  for (const evaluator of evaluators) {
    for (const [name, { volume, area }] of Object.entries(faults)) {
      if (!area) continue;
      await check(`${name} is sampled over its true outside and volume, on the ${evaluator.backend}`, async () => {
        const model = withOne(await open(`faults/${name}`));
        const measureOf = async (dimension: number): Promise<number> =>
          (await reduceField(evaluator, model, { field: 'one', count: 100, dimension })).integral[0];
        assertClose([await measureOf(2), await measureOf(3)], [area, volume ?? 1], 2e-3);
      });
    }
    for (const name of [...SOLIDS.map((file) => `solids/${file}`), 'faults/thin-layer-3d.vtu']) {
      await check(`${name}: each cell gets its share of the points, on the ${evaluator.backend}`, async () => {
        const model = withOne(await open(name));
        const volumes = model.blocks.flatMap(({ geometry, fields }) => [
          ...(geometry.dimension === 3 ? integrate(fields.one, geometry) : new Float64Array(geometry.count)),
        ]);
        const total = volumes.reduce((sum, own) => sum + own);
        const counts = volumes.map(() => 0);
        for await (const { patchIds = [] } of sample(evaluator, model, { count: COUNT, fields: [], locations: true })) {
          for (const patch of patchIds) counts[patch]++;
        }
        const expected = volumes.map((own) => (COUNT * own) / total);
        assertClose(
          counts,
          expected,
          expected.map((mean) => mean && 2 + 4.5 * Math.sqrt(mean)),
        );
      });
    }
  }
};
export default suite;
