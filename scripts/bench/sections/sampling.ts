import { join } from 'node:path';
import type { Section } from '../../../src/bench/section.js';
import { sphere } from '../../../demo/models/revolve.js';
import type { Table } from '../../../src/bench/table.js';
import { scratchFolder } from '../../python.js';
import { inFreshProcess, medianOf } from '../fresh-process.js';
import { writeBentCubeVtu } from '../meshes.js';

async function firstChunks(quick: boolean): Promise<Table> {
  const path = JSON.stringify(join(scratchFolder(), 'cube.vtu'));
  const cells = await writeBentCubeVtu(JSON.parse(path), quick ? 6000 : 205_000);
  const rows = ['cpu', 'gpu'].map((backend) => {
    const setUp = `const evaluator = await library.createEvaluator({ backend: '${backend}' });
      const { readFile } = await import('node:fs/promises');`;
    const work = `const start = performance.now();
      const model = await io.openModel(await readFile(${path}), { name: ${path} });
      const read = performance.now();
      const { value: { positions } } = await library.sample(evaluator, model, { count: 1e7 }).next();
      const times = { reading: read - start, sampling: performance.now() - read };
      evaluator.destroy();
      const isEven = Math.abs(positions.filter((x) => x >= 0 && x < 0.25).length / positions.length - 0.25) < 0.01;
      return { ...times, points: isEven && model.warnings.length === 0 ? positions.length / 3 : 0, idle: idle / 1e6 };`;
    type Result = { reading: number; sampling: number; points: number; idle: number };
    const { megabytes, result } = medianOf(
      Array.from({ length: quick ? 1 : 3 }, () => inFreshProcess<Result>(setUp, work)),
    );
    const { reading, sampling, points, idle } = result;
    if (points === 0) throw new Error('the sampled points are wrong');
    return [backend, points, reading, sampling, reading / sampling, idle + megabytes];
  });
  return {
    title: `The first chunk of points in ${cells.toLocaleString('en')} curved cubic tetrahedra`,
    columns: ['back end', 'points', 'reading a raw VTU, ms', 'first chunk, ms', 'ratio', 'peak MB of the process'],
    rows,
    notes: ['Each row is the median of fresh Node processes; the first chunk includes all setting up and compiling.'],
  };
}

const section: Section = async function* ({ quick }) {
  const patches = JSON.stringify(sphere(), (_, value) => (value instanceof Float64Array ? [...value] : value));
  const rows: (string | number)[][] = [];
  for (const backend of ['cpu', 'gpu']) {
    const setUp = `const evaluator = await library.createEvaluator({ backend: '${backend}' });
      const sphere = library.createPatches(${patches});
      for await (const chunk of library.sample(evaluator, sphere, { count: 1 }));`;
    for (const count of quick ? [1e5, 1e6] : [1e7, 1e8]) {
      const work = `let [points, worst] = [0, 0];
        for await (const { positions } of library.sample(evaluator, sphere, { count: ${count} })) {
          points += positions.length / 3;
          worst = Math.max(worst, Math.abs(Math.hypot(...positions.subarray(-3)) - 1));
        }
        evaluator.destroy();
        return points === ${count} && worst < 1e-5;`;
      const { seconds, megabytes, result } = inFreshProcess<boolean>(setUp, work);
      if (!result) throw new Error('the sampled points are wrong');
      rows.push([backend, count, count / seconds / 1e6, megabytes]);
    }
  }
  yield {
    title: 'Streaming points with normals from a rational sphere',
    columns: ['back end', 'points', 'million a second', 'peak MB above idle'],
    rows,
    notes: ['Each row is a Node process of its own.'],
  };
  yield await firstChunks(quick);
};
export default section;
