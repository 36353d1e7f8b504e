// npm run bench -- [SECTION...] [--quick] [--deno]
import { cpus } from 'node:os';
import { basename } from 'node:path';
import { parseArgs } from 'node:util';
import { createEvaluator } from 'bernstein-gpu';
import { formatTable } from '../../demo/bench/table.js';
import type { Section } from './section.js';

const { values: flags, positionals } = parseArgs({ allowPositionals: true, options: { quick: { type: 'boolean' } } });
const files = import.meta.glob<Section>('./sections/*.ts', { import: 'default' });
const sections = new Map(Object.entries(files).map(([path, load]) => [basename(path, '.ts'), load]));
const chosen = (positionals.length > 0 ? positionals : [...sections.keys()]).map((name) => {
  const load = sections.get(name);
  if (!load) throw new Error(`no section ${name}; there are ${[...sections.keys()].join(', ')}`);
  return load;
});

const cpu = await createEvaluator({ backend: 'cpu' });
const gpu = await createEvaluator({ backend: 'gpu' });
console.log(`CPU: ${cpus()[0]?.model}, ${cpus().length} cores`);
console.log(
  `Adapter: ${gpu.adapter?.name}${gpu.adapter?.software ? " (software: its figures are not a GPU's)" : ''}\n`,
);
try {
  for (const load of chosen) {
    const section = await load();
    for await (const table of section({ cpu, gpu, quick: flags.quick ?? false })) console.log(formatTable(table));
  }
} finally {
  cpu.destroy();
  gpu.destroy();
}
