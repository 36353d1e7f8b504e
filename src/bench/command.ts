import { createEvaluator, type Evaluator } from 'bernstein-gpu';
import { cpuSection, endToEndSection, kernelSection, rowsSection } from './evaluation.js';
import { quadSection } from './quads.js';
import { formatTable, type Table } from './table.js';

export function describeAdapter({ adapter }: Evaluator): string {
  return `${adapter?.name}${adapter?.software ? " (software: its figures are not a GPU's)" : ''}`;
}

/** What `bernstein bench` runs. Without an adapter, it says why and runs the CPU's part. */
export async function runBench({ quick = false, json = false }, write: (text: string) => Promise<void>): Promise<void> {
  const cpu = await createEvaluator({ backend: 'cpu' });
  let adapter = '';
  const gpu = await createEvaluator({ backend: 'gpu' }).catch((error: Error) => void (adapter = error.message));
  try {
    if (gpu) adapter = describeAdapter(gpu);
    if (!json) await write(`Adapter: ${adapter}\n\n`);
    const tables: Table[] = [];
    for (const section of [
      gpu ? kernelSection({ cpu, gpu, quick }) : [],
      endToEndSection({ cpu, gpu, quick }),
      rowsSection({ cpu, gpu, quick }),
      quadSection({ gpu, quick }),
      cpuSection({ quick }),
    ]) {
      for await (const table of section) {
        tables.push(table);
        if (!json) await write(`${formatTable(table)}\n`);
      }
    }
    if (json) await write(`${JSON.stringify({ adapter, tables }, undefined, 2)}\n`);
  } finally {
    cpu.destroy();
    gpu?.destroy();
  }
}
