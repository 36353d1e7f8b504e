import { createEvaluator, type AdapterInfo, type Evaluator } from 'bernstein-gpu';
import { toFailure } from '../common/remote.js';
import { whileBusy } from './busy.js';
import { byId } from './dom.js';
import { say } from './messages.js';

/** Names the adapter of what `open` gives; or gives nothing, once the page has said why and what to do. */
async function announce<Gpu extends { adapter?: AdapterInfo }>(
  open: () => Promise<Gpu>,
  without: string,
): Promise<Gpu | undefined> {
  try {
    const gpu = await open();
    const kind = gpu.adapter?.software
      ? " This is software, run on the CPU: its figures are not a GPU's, and the page starts with a lighter load."
      : '';
    byId('adapter').textContent = `Adapter: ${gpu.adapter?.name}.${kind}`;
    return gpu;
  } catch (error) {
    const { message, reason = message } = toFailure(error);
    say('error', `${without} Reason: ${reason}.`);
    return undefined;
  }
}

export const openGpu = (without: string): Promise<Evaluator | undefined> =>
  announce(() => createEvaluator({ backend: 'gpu' }), without);

const MOST_LOSSES = 5;

/** Opens a device, and a new one whenever it is lost. `use` resolves at that loss. */
export async function keepGpu<Gpu extends { adapter?: AdapterInfo }>(
  open: () => Promise<Gpu>,
  use: (gpu: Gpu) => Promise<unknown>,
): Promise<void> {
  for (let losses = 0; losses <= MOST_LOSSES; losses++) {
    const gpu = await whileBusy(() => announce(open, 'This page needs WebGPU; the benchmark runs without it.'));
    if (!gpu) return;
    if (losses > 0) say('info', 'The GPU device was lost, and has been replaced.');
    byId('controls').disabled = false;
    await use(gpu);
    byId('controls').disabled = true;
  }
  say('error', 'The GPU device keeps being lost. Reload the page, or update the graphics driver.');
}
