import { readFileSync } from 'node:fs';
import { extname, join } from 'node:path';
import { measure, probe, tessellate, type Evaluator, type Model } from 'bernstein-gpu';
import { openModel } from 'bernstein-gpu/io';
import { inspectMesh } from '../../mesh-checks.js';
import { assertClose, largestSize, type CheckSuite } from '../check.js';
import { sizeOf } from '../corpus.js';

interface Expected {
  data?: string[];
  step?: number;
  times?: number[];
  dimension: number;
  measure: number;
  euler?: number;
  probes: { xyz: number[]; fields: Record<string, number[]> }[];
}

/** Of the highest cells alone: Gmsh also lists the surfaces between volumes, and those are drawn. */
async function checkClosed(
  evaluator: Evaluator,
  whole: Model,
  { dimension, euler: expected }: Expected,
): Promise<void> {
  const model = { ...whole, blocks: whole.blocks.filter(({ geometry }) => geometry.dimension === dimension) };
  const { unpaired, euler } = inspectMesh(await tessellate(evaluator, model, { level: 4 }));
  if (unpaired > 0 || euler !== expected) throw new Error(`${unpaired} open edges, and Euler characteristic ${euler}`);
}

/** The answers are printed with 13 digits, so a point on a curve or a surface needs a tolerance to be found. */
async function checkProbes(evaluator: Evaluator, model: Model, { dimension, probes }: Expected): Promise<void> {
  const share = evaluator.backend === 'gpu' ? 2e-5 : 1e-9;
  const points = probes.flatMap(({ xyz }) => xyz);
  const { found, fields } = await probe(
    evaluator,
    model,
    points,
    dimension < 3 ? { tolerance: share * sizeOf(model) } : {},
  );
  if (found.includes(0)) throw new Error(`point ${found.indexOf(0)} was not found`);
  for (const name of Object.keys(probes[0].fields)) {
    if (!Object.hasOwn(fields, name)) throw new Error(`there is no field ${name}`);
    const values = probes.flatMap((each) => each.fields[name]);
    assertClose(fields[name], values, share * Math.max(1, largestSize(values)));
  }
}

const suite: CheckSuite = async ({ folder, evaluators, check }) => {
  const pathOf = (name: string): string => join(folder, 'sets', name);
  const answers: Record<string, Expected> = JSON.parse(readFileSync(pathOf('expected.json'), 'utf8'));
  for (const [name, expected] of Object.entries(answers)) {
    const { step, times, dimension, euler } = expected;
    const data = expected.data?.map((file) => ({ name: pathOf(file), content: readFileSync(pathOf(file)) }));
    const opening = openModel(readFileSync(pathOf(name)), { name: pathOf(name), step, data, load: readFileSync });
    await check(`${name}: times and measure`, async () => {
      const model = await opening;
      assertClose(model.times ?? [], times ?? [], 0);
      assertClose([Math.max(...model.blocks.map(({ geometry }) => geometry.dimension))], [dimension], 0);
      const { length, area, volume } = measure(model);
      assertClose([[length, area, volume][dimension - 1] / expected.measure], [1], 1e-8);
    });
    // Reading is the same for both back ends, and each shape and degree costs seconds of compiling on a software adapter.
    const isFirstOfFormat = name === Object.keys(answers).find((other) => extname(other) === extname(name));
    for (const evaluator of evaluators.filter(({ backend }) => backend === 'cpu' || isFirstOfFormat)) {
      const where = `on the ${evaluator.backend}`;
      if (euler !== undefined)
        await check(`${name}: closed ${where}`, async () => checkClosed(evaluator, await opening, expected));
      await check(`${name}: probes ${where}`, async () => checkProbes(evaluator, await opening, expected));
    }
  }
};
export default suite;
