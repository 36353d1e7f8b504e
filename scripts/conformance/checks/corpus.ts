import { face, measure, type Evaluator, type Model } from 'bernstein-gpu';
import { assertClose, largestSize, type CheckSuite } from '../check.js';
import {
  corpusFiles,
  fromSphere,
  fromTorus,
  openModel,
  readExpected,
  sizeOf,
  type Distance,
  type Sample,
} from '../corpus.js';

function exactShapeOf(name: string): Distance | undefined {
  if (name === 'torus_rational.bv') return fromTorus;
  return /^bezier_|\.bv$/.test(name) ? fromSphere : undefined;
}

async function checkSamples(evaluator: Evaluator, model: Model, samples: Sample[]): Promise<void> {
  const tolerance = evaluator.backend === 'gpu' ? 2e-5 : 1e-10;
  const size = sizeOf(model);
  for (const { cell, point, position, fields } of samples) {
    const block = model.blocks.find(
      ({ geometry, cellIds }) => geometry.dimension === point.length - 1 && Array.from(cellIds).includes(cell),
    );
    if (!block) throw new Error(`no cell ${cell}`);
    const where = { points: point, patchIds: [Array.from(block.cellIds).indexOf(cell)] };
    assertClose((await evaluator.evaluate(block.geometry, where)).values, position, tolerance * size);
    for (const [name, values] of Object.entries(fields)) {
      const field = block.fields[name];
      assertClose((await evaluator.evaluate(field, where)).values, values, tolerance * largestSize(field.coefficients));
    }
  }
}

async function checkShape(cpu: Evaluator, model: Model, distance: Distance): Promise<void> {
  for (const { geometry } of model.blocks) {
    const { values } = await cpu.evaluate(geometry.dimension === 3 ? face(geometry, [0, 1, 2]) : geometry, {
      grid: 12,
    });
    for (let i = 0; i < values.length; i += 3)
      assertClose([distance(values[i], values[i + 1], values[i + 2])], [0], 1e-12);
  }
}

const suite: CheckSuite = async ({ folder, evaluators, check }) => {
  const expected = readExpected(folder);
  for (const name of corpusFiles(folder)) {
    let opened: Model | undefined;
    await check(`${name} opens`, async () => {
      opened = await openModel(folder, name);
      if (!opened.blocks.some(({ geometry }) => geometry.count > 0)) throw new Error('no cells');
    });
    const model = opened;
    if (!model) continue;
    const { samples, measure: totals } = expected[name] ?? {};
    for (const evaluator of samples ? evaluators : []) {
      await check(`${name} on the ${evaluator.backend}`, () => checkSamples(evaluator, model, samples ?? []));
    }
    for (const [dimension, total] of Object.entries(totals ?? {})) {
      const key = (['length', 'area', 'volume'] as const)[Number(dimension) - 1];
      await check(`${name} ${key}`, () => assertClose([measure(model)[key]], [total], 1e-5 * total));
    }
    const distance = exactShapeOf(name);
    if (distance) await check(`${name} lies on its shape`, () => checkShape(evaluators[0], model, distance));
  }
};
export default suite;
