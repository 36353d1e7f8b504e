import { createEvaluator } from 'bernstein-gpu';
import type { Section } from '../../../src/bench/section.js';
import { checkValues, createWorkload } from '../../../src/bench/workload.js';

const ALGORITHMS = ['vs', 'de-casteljau', 'horner'] as const;
/** By dimension: the highest degree, and a grid of about 200 points. */
const SHAPES = [
  [1, 64, 199],
  [2, 32, 19],
  [3, 20, 9],
];

const section: Section = async function* ({ quick }) {
  const rows: (string | number)[][] = [];
  for (const [dimension, highest, grid] of SHAPES) {
    const degrees = quick ? [3, highest] : Array.from({ length: highest + 1 }, (_, degree) => degree);
    const row: (string | number)[] = [dimension];
    for (const algorithm of ALGORITHMS) {
      // A new device has compiled nothing.
      const gpu = await createEvaluator({ backend: 'gpu' });
      let slowest = { seconds: 0, degree: 0 };
      for (const degree of degrees) {
        // Enough points for the largest kernel; de Casteljau's own time would hide that of compiling.
        const workload = createWorkload({
          dimension,
          degree,
          grid,
          patches: algorithm === 'de-casteljau' && degree > 9 ? 1 : 44,
        });
        const start = performance.now();
        const { values } = await gpu.evaluate(workload.patches, workload.where, { algorithm });
        const seconds = (performance.now() - start) / 1000;
        if (seconds > slowest.seconds) slowest = { seconds, degree };
        if (degree % 8 === 4) checkValues(algorithm, workload, values);
      }
      gpu.destroy();
      row.push(`${slowest.seconds.toFixed(2)} at degree ${slowest.degree}`);
    }
    rows.push(row);
  }
  yield {
    title: 'The slowest first result on the GPU, in seconds, compiling included',
    columns: ['dimension', ...ALGORITHMS],
    rows,
  };
};
export default section;
