import { BernsteinError, createEvaluator, sample, tessellate, type Evaluator, type Model } from 'bernstein-gpu';
import { readModel, writeMesh, writePoints } from 'bernstein-gpu/io';

export async function use(bytes: Uint8Array): Promise<GPUBuffer> {
  const evaluator: Evaluator = await createEvaluator({ backend: 'auto' });
  const model: Model = await readModel(bytes, { name: 'wing.msh' });
  const file: Uint8Array = await writeMesh(await tessellate(evaluator, model, { level: 8 }), 'glb');
  writePoints(sample(evaluator, model, { count: file.length }), 'csv');
  const [block] = model.blocks;
  if (!block) throw new BernsteinError('invalid-file', 'empty');
  // @ts-expect-error There is no such algorithm.
  await evaluator.evaluate(block.geometry, { grid: 4 }, { algorithm: 'fast' });
  return (await evaluator.prepare(block.geometry, { grid: 4 })).buffers.values;
}
