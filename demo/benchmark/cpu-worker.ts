import { createEvaluator } from 'bernstein-gpu';
import { measureCase, type Case } from './plan.js';

const cpu = createEvaluator({ backend: 'cpu' });

onmessage = async ({ data }: MessageEvent<Case>) => {
  try {
    postMessage({ results: await measureCase(await cpu, data) });
  } catch (error) {
    postMessage({ failure: (error as Error).message });
  }
};
