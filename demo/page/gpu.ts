import { createEvaluator, type Evaluator } from 'bernstein-gpu';
import { byId } from './dom.js';
import { say } from './messages.js';

/** An evaluator on the GPU; or nothing, once the page has said why and what to do. */
export async function openGpu(without: string): Promise<Evaluator | undefined> {
  try {
    const gpu = await createEvaluator({ backend: 'gpu' });
    const kind = gpu.adapter?.software
      ? " This is software, run on the CPU: its figures are not a GPU's, and the page starts with a lighter load."
      : '';
    byId('adapter').textContent = `Adapter: ${gpu.adapter?.name}.${kind}`;
    return gpu;
  } catch (error) {
    const reason = ((error as Error).cause as Error | undefined)?.message ?? (error as Error).message;
    say('error', `${without} Reason: ${reason}.`);
    return undefined;
  }
}

const MOST_LOSSES = 5;

/** Calls `start` with an evaluator, and with a new one whenever the device is lost. */
export async function keepGpu(start: (gpu: Evaluator) => unknown): Promise<void> {
  for (let losses = 0; losses <= MOST_LOSSES; losses++) {
    const gpu = await openGpu('This page needs WebGPU; the benchmark runs without it.');
    if (!gpu) return;
    if (losses > 0) say('info', 'The GPU device was lost, and has been replaced.');
    byId('controls').disabled = false;
    start(gpu);
    await gpu.device?.lost;
    byId('controls').disabled = true;
    gpu.destroy();
  }
  say('error', 'The GPU device keeps being lost. Reload the page, or update the graphics driver.');
}
