import type { Section } from '../../../src/bench/section.js';
import { sphere } from '../../../demo/models/revolve.js';
import { inFreshProcess } from '../fresh-process.js';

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
};
export default section;
