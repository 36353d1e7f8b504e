import { afterAll } from 'vitest';
import { createEvaluator } from 'bernstein-gpu';

/** One evaluator on each back end, for a test file. With no adapter this throws, saying what to do. */
export async function bothBackends() {
  const [cpu, gpu] = [await createEvaluator({ backend: 'cpu' }), await createEvaluator({ backend: 'gpu' })];
  afterAll(() => [cpu, gpu].forEach((evaluator) => evaluator.destroy()));
  return {
    cpu,
    gpu,
    each: [
      ['cpu', cpu],
      ['gpu', gpu],
    ] as const,
  };
}

export const epsilonOf = (evaluator) => (evaluator.backend === 'gpu' ? 2 ** -23 : 2 ** -52);
