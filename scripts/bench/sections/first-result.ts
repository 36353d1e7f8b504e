import { createEvaluator, type Algorithm, type EvaluateOptions, type ShapeName } from 'bernstein-gpu';
import type { Section } from '../../../src/bench/section.js';
import { checkValues, createWorkload, randomPatches, seededRandom } from '../../../src/bench/workload.js';

const ALGORITHMS = ['vs', 'de-casteljau', 'horner', 'rows'] as const;
/** The grids have about 200 points. */
const CELLS: [name: string, dimension: number, highestDegree: number, grid: number, shape?: ShapeName][] = [
  ['curves', 1, 64, 199],
  ['triangles', 2, 32, 19],
  ['tetrahedra', 3, 20, 9],
  ['quads', 2, 32, 13, 'quad'],
  ['prisms', 3, 20, 6, 'prism'],
  ['hexahedra', 3, 20, 5, 'hex'],
];
/** Kernels grow with the degree until they are written as loops, which is by degree 16. */
const DEGREES = [1, 2, 3, 4, 6, 8, 11, 16];

type Cell = (typeof CELLS)[number];

/** The slowest of the degrees, and the seconds of the largest kernel that there is. */
async function timeCell(
  [, dimension, highest, grid, shape]: Cell,
  algorithm: Algorithm,
  quick: boolean,
): Promise<string> {
  // A new device has compiled nothing.
  const gpu = await createEvaluator({ backend: 'gpu' });
  const timed = async <Result>(work: () => Promise<Result>): Promise<[seconds: number, result: Result]> => {
    const start = performance.now();
    const result = await work();
    return [(performance.now() - start) / 1000, result];
  };
  try {
    let slowest = 0;
    for (const degree of quick ? [3] : [...DEGREES, highest]) {
      // Enough points for the largest kernel, unless running it would hide the time of compiling.
      const patches = degree > (dimension === 3 || algorithm === 'de-casteljau' ? 6 : 16) ? 1 : 44;
      const workload = createWorkload({ shape, dimension, degree, grid, patches });
      const [seconds, { values }] = await timed(() => gpu.evaluate(workload.patches, workload.where, { algorithm }));
      slowest = Math.max(slowest, seconds);
      if (degree === 3) checkValues(algorithm, workload, values);
    }
    if (quick) return slowest.toFixed(2);
    const patches = randomPatches(seededRandom(1), dimension, highest, 1, shape);
    const rational = { ...patches, weights: new Float64Array(patches.coefficients.length / 3).fill(1) };
    const options: EvaluateOptions = { algorithm, precision: 'extended', derivatives: dimension === 1 ? 8 : 2 };
    const largest = await timed(() => gpu.evaluate(rational, { grid: 1 }, options)).then(
      ([seconds]) => seconds.toFixed(1),
      (error: Error & { code?: string }) => (error.code === 'limit-exceeded' ? 'refused' : Promise.reject(error)),
    );
    return `${slowest.toFixed(2)} / ${largest}`;
  } finally {
    gpu.destroy();
  }
}

const section: Section = async function* ({ quick }) {
  const rows: string[][] = [];
  for (const cell of CELLS) {
    const row = [cell[0]];
    for (const algorithm of ALGORITHMS) row.push(await timeCell(cell, algorithm, quick));
    rows.push(row);
  }
  yield {
    title: 'The slowest first result on the GPU, in seconds, compiling included',
    columns: ['shape', ...ALGORITHMS],
    rows,
    notes: quick
      ? ['At degree 3.']
      : [
          'Values over a range of degrees / rational patches of the highest degree, with every derivative, at extended precision.',
        ],
  };
};
export default section;
