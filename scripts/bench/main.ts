// npm run bench -- [SECTION...] [--quick] [--deno]
import { cpus } from 'node:os';
import { basename } from 'node:path';
import { parseArgs } from 'node:util';
import { createEvaluator } from 'bernstein-gpu';
import { describeAdapter } from '../../src/bench/command.js';
import {
  cpuSection,
  endToEndSection,
  gradientSection,
  kernelSection,
  rowsSection,
} from '../../src/bench/evaluation.js';
import { quadSection } from '../../src/bench/quads.js';
import type { Section } from '../../src/bench/section.js';
import { formatTable } from '../../src/bench/table.js';

const { values: flags, positionals } = parseArgs({ allowPositionals: true, options: { quick: { type: 'boolean' } } });
const files = import.meta.glob<Section>('./sections/*.ts', { import: 'default' });
const sections = new Map<string, () => Section | Promise<Section>>([
  ['kernels', () => kernelSection],
  ['end-to-end', () => endToEndSection],
  ['rows', () => rowsSection],
  ['quads', () => quadSection],
  ['gradient', () => gradientSection],
  ['cpu', () => cpuSection],
  ...Object.entries(files).map(([path, load]) => [basename(path, '.ts'), load] as const),
]);
const chosen = (positionals.length > 0 ? positionals : [...sections.keys()]).map((name) => {
  const load = sections.get(name);
  if (!load) throw new Error(`no section ${name}; there are ${[...sections.keys()].join(', ')}`);
  return load;
});

const cpu = await createEvaluator({ backend: 'cpu' });
const gpu = await createEvaluator({ backend: 'gpu' });
console.log(`CPU: ${cpus()[0]?.model}, ${cpus().length} cores\nAdapter: ${describeAdapter(gpu)}\n`);
try {
  for (const load of chosen) {
    const section = await load();
    for await (const table of section({ cpu, gpu, quick: flags.quick ?? false })) console.log(formatTable(table));
  }
} finally {
  cpu.destroy();
  gpu.destroy();
}
