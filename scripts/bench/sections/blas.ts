import { createEvaluator } from 'bernstein-gpu';
import { endToEnd } from '../../../src/bench/contenders.js';
import type { Section } from '../../../src/bench/section.js';
import type { Table } from '../../../src/bench/table.js';
import { timeInTurn } from '../../../src/bench/timing.js';
import { createWorkload } from '../../../src/bench/workload.js';
import { notInstalled, pythonWith, runPeer } from '../../python.js';

const ROUNDS = 7;

/** Of single runs, as the peer is timed. */
async function leastSeconds(run: () => unknown): Promise<number> {
  let least = Infinity;
  for (let round = 0; round < ROUNDS; round++) {
    const start = performance.now();
    await run();
    least = Math.min(least, (performance.now() - start) / 1000);
  }
  return least;
}

const section: Section = async function* ({ quick }) {
  const cpu = await createEvaluator({ backend: 'cpu', threads: 1 });
  const python = pythonWith('numpy');
  const rows: Table['rows'] = [];
  let library: string | undefined;
  for (const [count, grid] of [
    [512, 43],
    [20_000, 8],
  ]) {
    for (const degree of [3, 6, 9]) {
      const patches = quick ? count / 8 : count;
      const workload = createWorkload({ dimension: 2, degree, patches, grid });
      const contenders = [{}, { algorithm: 'horner' } as const].map((options) => endToEnd(cpu, workload, options));
      await timeInTurn(
        contenders.map(({ run }) => run),
        1,
      );
      const best = [0, 0, 0];
      // The two processes take turns, so that a noisy spell does not fall on one alone.
      for (let turn = 0; turn < (quick ? 1 : 3); turn++) {
        const peer =
          python && runPeer<{ library?: string; seconds?: number }>(python, 'blas_grid', patches, grid, degree, ROUNDS);
        library = peer ? peer.library : undefined;
        const seconds = [(peer && peer.seconds) || Infinity];
        for (const { run } of contenders) seconds.push(await leastSeconds(run));
        seconds.forEach((least, i) => (best[i] = Math.max(best[i], workload.items / least / 1e6)));
      }
      for (const { check } of contenders) await check();
      const [blas, byRows, nest] = best;
      rows.push([patches, grid, degree, blas || '', byRows, nest, blas ? byRows / blas : '']);
    }
  }
  cpu.destroy();
  yield {
    title: 'Triangles on a grid on one CPU thread, million points a second',
    columns: ['patches', 'grid', 'degree', 'OpenBLAS', 'rows', 'horner', 'rows / OpenBLAS'],
    rows,
    notes: [
      library ? `The peer is NumPy on ${library}.` : `${notInstalled('NumPy on OpenBLAS')}.`,
      'It multiplies a table of the basis, made outside the timer, in the best of three ways. Each figure is the best run.',
    ],
  };
};
export default section;
