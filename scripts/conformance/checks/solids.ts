import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { measure, probe, tessellate, type Model } from 'bernstein-gpu';
import { openModel } from 'bernstein-gpu/io';
import { inspectMesh } from '../../mesh-checks.js';
import { assertClose, type CheckContext, type CheckSuite } from '../check.js';
import { sizeOf } from '../corpus.js';

interface Expected {
  cells: Record<string, number>;
  volume?: number;
  samples?: { cell: number; position: number[]; wave: number }[];
}

const NAMES = { hex: 'Hexahedron', prism: 'Prism', pyramid: 'Pyramid', quad: 'Quad' };

function checkCounts({ blocks }: Model, expected: Record<string, number>): void {
  const counts: Record<string, number> = {};
  for (const { shape, dimension, count } of blocks.map(({ geometry }) => geometry)) {
    const name = shape ? NAMES[shape] : 'Tetrahedron';
    if (dimension === 3) counts[name] = (counts[name] ?? 0) + count;
  }
  const [found, wanted] = [counts, expected].map((each) => Object.entries(each).sort().join(' '));
  if (found !== wanted) throw new Error(`${found}, expected ${wanted}`);
}

/** Each model is one solid without holes. */
async function checkSolid(
  { evaluators, check }: CheckContext,
  name: string,
  model: Model,
  expected: Expected,
): Promise<void> {
  const { cells, volume, samples = [] } = expected;
  await check(`${name} has its cells`, () => checkCounts(model, cells));
  if (volume)
    await check(`${name} has its volume`, () => assertClose([measure(model).volume], [volume], 1e-8 * volume));
  for (const evaluator of evaluators) {
    const { backend } = evaluator;
    if (samples.length > 0) {
      await check(`${name}: probe finds each sample, with its wave, on the ${backend}`, async () => {
        const { found, cellIds, fields } = await probe(
          evaluator,
          model,
          samples.flatMap(({ position }) => position),
        );
        assertClose(
          found,
          samples.map(() => 1),
          0,
        );
        assertClose(
          cellIds,
          samples.map(({ cell }) => cell),
          0,
        );
        assertClose(
          fields.wave,
          samples.map(({ wave }) => wave),
          backend === 'gpu' ? 2e-5 : 1e-9,
        );
      });
    }
    await check(`${name} is closed, on the ${backend}`, async () => {
      const mesh = inspectMesh(await tessellate(evaluator, model, { tolerance: 1e-3 * sizeOf(model) }));
      const share = mesh.volume / (volume ?? measure(model).volume);
      assertClose([mesh.unpaired, mesh.euler, share], [0, 2, 1], [0, 0, 0.02]);
    });
  }
}

const PRISMS = 'corpus/palace_cylinder_prism_p2_v22_bin.msh';

const suite: CheckSuite = async (context) => {
  const { folder, check } = context;
  const listed: Record<string, Expected> = JSON.parse(readFileSync(join(folder, 'solids/expected.json'), 'utf8'));
  const files = Object.entries(listed).map(([name, expected]): [string, Expected] => [`solids/${name}`, expected]);
  for (const [name, expected] of [...files, [PRISMS, { cells: { Prism: 96 } }] as const]) {
    let model: Model | undefined;
    await check(`${name} opens whole`, async () => {
      model = await openModel(readFileSync(join(folder, name)), { name });
      const warning = model.warnings.find((text) => !/^skipped \d+ points? /.test(text));
      if (warning) throw new Error(warning);
    });
    if (model) await checkSolid(context, name, model, expected);
  }
};
export default suite;
