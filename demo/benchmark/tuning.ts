import { createEvaluator, type Evaluator, type Tuning } from 'bernstein-gpu';
import { kernel, type Contender } from '../../src/bench/contenders.js';
import { createWorkload, type Workload } from '../../src/bench/workload.js';
import { patchesFor, type Cell } from './plan.js';

type Tuned = 'vs' | 'rows';

interface Knob {
  key: keyof Tuning;
  label: string;
  values: NonNullable<Tuning[keyof Tuning]>[];
  /** Those that it is chosen for. */
  algorithms: Tuned[];
}

export const KNOBS: Knob[] = [
  { key: 'stageResults', label: 'Stage results', values: [false, true], algorithms: ['vs', 'rows'] },
  { key: 'stageCoefficients', label: 'Stage coefficients', values: [false, true], algorithms: ['vs', 'rows'] },
  { key: 'pointsPerThread', label: 'Points a thread', values: [1, 2, 4, 8, 16], algorithms: ['vs'] },
  { key: 'patchesPerThread', label: 'Patches a thread', values: [1, 2, 4, 8, 16], algorithms: ['vs'] },
  { key: 'workgroupSize', label: 'Workgroup size', values: [32, 64, 128], algorithms: ['vs'] },
  { key: 'unrollLimit', label: 'Unroll limit', values: [0, 240, 720, 2000], algorithms: ['vs'] },
  { key: 'rowPointsPerThread', label: 'Row points a thread', values: [4, 8, 32, 256], algorithms: ['rows'] },
];

const ROUNDS = 3;

/** The kernel's least time under each tuning. They take turns, and their results are checked. */
async function timesOf(
  gpu: Evaluator,
  workload: Workload,
  algorithm: Tuned,
  tunings: Tuning[],
  signal: AbortSignal,
): Promise<number[]> {
  const evaluators = await Promise.all(tunings.map((tuning) => createEvaluator({ device: gpu.device, tuning })));
  try {
    const contenders: Contender[] = [];
    for (const evaluator of evaluators) {
      signal.throwIfAborted();
      contenders.push(await kernel(evaluator, workload, { algorithm }));
    }
    const times = tunings.map(() => Infinity);
    for (let round = 0; round < ROUNDS; round++) {
      for (const [i, { run, repeats = 1 }] of contenders.entries()) {
        const start = performance.now();
        await run();
        times[i] = Math.min(times[i], (performance.now() - start) / repeats);
      }
    }
    for (const { check } of contenders) await check();
    return times;
  } finally {
    for (const evaluator of evaluators) evaluator.destroy();
  }
}

export interface Found {
  tuning: Tuning;
  /** Over the defaults, measured afresh: the search itself favours what was lucky. */
  gains: Record<Tuned, number>;
}

/** Settles one knob after another, each with the best of those before. */
export async function findTuning(
  cell: Cell,
  signal: AbortSignal,
  onProgress: (fraction: number) => void,
): Promise<Found> {
  const gpu = await createEvaluator({ backend: 'gpu' });
  const hardware = !gpu.adapter?.software;
  const workloads = (hardware ? [3, 6] : [4]).map((degree) =>
    createWorkload({ ...cell, degree, patches: patchesFor(hardware, false) }),
  );
  /** For each tuning, the geometric mean of its times. */
  async function compare(tunings: Tuning[], algorithms: Tuned[]): Promise<number[]> {
    const all: number[][] = [];
    for (const algorithm of algorithms) {
      for (const workload of workloads) all.push(await timesOf(gpu, workload, algorithm, tunings, signal));
    }
    return tunings.map((_, i) => all.reduce((product, times) => product * times[i], 1) ** (1 / all.length));
  }
  try {
    let tuning: Tuning = {};
    for (const [k, { key, values, algorithms }] of KNOBS.entries()) {
      const tunings = values.map((value) => ({ ...tuning, [key]: value }));
      const times = await compare(tunings, algorithms);
      tuning = tunings[times.indexOf(Math.min(...times))];
      onProgress((k + 1) / (KNOBS.length + 1));
    }
    const gainOf = async (algorithm: Tuned): Promise<number> =>
      (await compare([{}, tuning], [algorithm])).reduce((usual, best) => usual / best);
    return { tuning, gains: { vs: await gainOf('vs'), rows: await gainOf('rows') } };
  } finally {
    gpu.destroy();
  }
}
