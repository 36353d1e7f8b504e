import { createEvaluator, type Evaluator, type Tuning } from 'bernstein-gpu';
import { measureCase, type Case, type Result } from './plan.js';

function onCpu(worker: Worker, given: Case, signal: AbortSignal): Promise<Result[]> {
  return new Promise((resolve, reject) => {
    signal.onabort = () => resolve([]);
    worker.onmessage = ({ data }) => (data.results ? resolve(data.results) : reject(new Error(data.failure)));
    worker.onerror = () => reject(new Error("The CPU's worker stopped."));
    worker.postMessage(given);
  });
}

/** Yields each case's results. The back ends take turns, so that neither disturbs the other. */
export async function* runCases(
  cases: readonly Case[],
  tuning: Tuning | undefined,
  signal: AbortSignal,
): AsyncGenerator<Result[]> {
  const worker = new Worker(new URL('./cpu-worker.ts', import.meta.url), { type: 'module' });
  let gpu: Evaluator | undefined;
  const onGpu = async (given: Case): Promise<Result[]> =>
    measureCase((gpu ??= await createEvaluator({ backend: 'gpu', tuning })), given);
  /** After a lost device, the case is measured again on a new one. The news of a loss may trail its first failure. */
  const again = async (given: Case, error: Error): Promise<Result[]> => {
    if (!(await Promise.race([gpu?.device?.lost, new Promise((resolve) => setTimeout(resolve, 200))]))) throw error;
    gpu?.destroy();
    gpu = undefined;
    return onGpu(given);
  };
  try {
    for (const given of cases) {
      const fromGpu = tuning ? await onGpu(given).catch((error: Error) => again(given, error)) : [];
      const fromCpu = signal.aborted ? [] : await onCpu(worker, given, signal);
      if (signal.aborted) return;
      yield [...fromGpu, ...fromCpu];
    }
  } finally {
    worker.terminate();
    gpu?.destroy();
  }
}
