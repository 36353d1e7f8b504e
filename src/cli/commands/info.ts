import { Option, type Command } from 'commander';
import { counted, listed } from '../../io/reading.js';
import { modelCommand, type CommonOptions } from '../options.js';
import { writeToStandardOutput } from '../output.js';
import { printable } from '../reports.js';
import { Source } from '../source.js';
import { summarise, type Summary } from '../summary.js';
import { formatNumber, formatRange } from '../terminal.js';

const tuple = (values: readonly number[]): string => `(${values.map(formatNumber).join(', ')})`;

function describeBlock({ shape, degree, degrees, rational, cells, patches, groups }: Summary['blocks'][0]): string {
  const noun = `${rational ? 'rational ' : ''}${shape === 'hex' ? 'hexahedron' : shape}`;
  const order = degrees?.some((each) => each !== degree) ? `degrees ${degrees.join(', ')}` : `degree ${degree}`;
  const origin = cells < patches ? `, from ${counted(cells, 'cell')}` : '';
  return `${counted(patches, noun)} of ${order}${origin}${groups.length > 0 ? `; groups: ${groups.join(', ')}` : ''}`;
}

function describeField({ name, components, min, max }: Summary['fields'][0]): string {
  const ranges = min.map((low, c) => formatRange(low, max[c]));
  return `${name} (${components === 1 ? 'scalar' : `${components} components`}): ${ranges.join(', ')}`;
}

const describeCells = (ids: number[], what: string): string[] =>
  ids.length > 0 ? [`${counted(ids.length, 'cell')}${what}: ${listed(ids)}`] : [];

function describe({ blocks, fields, times, bounds, measure, tangled, undecided, warnings }: Summary): string {
  const lines = {
    block: blocks.map(describeBlock),
    field: fields.map(describeField),
    times: times.length > 0 ? [`${counted(times.length, 'step')}: ${listed(times.map(formatNumber))}`] : [],
    bounds: bounds ? [`${tuple(bounds.min)} to ${tuple(bounds.max)}`] : [],
    ...Object.fromEntries(
      Object.entries(measure).map(([name, total]) => [name, total > 0 ? [formatNumber(total)] : []]),
    ),
    tangled: describeCells(tangled, ''),
    unsure: describeCells(undecided, ' collapsed or nearly tangled'),
    warning: warnings,
  };
  return Object.entries(lines)
    .flatMap(([label, texts]) => texts.map((text) => printable(`${label.padEnd(9)}${text}`)))
    .join('\n');
}

export function addInfo(program: Command): void {
  modelCommand(program, {
    name: 'info',
    summary: 'list the blocks, groups, times, true field ranges, measure and tangled cells',
    examples: ['wing.msh', 'flow.pvd --step 3 --json'],
    options: [new Option('--json', 'print JSON')],
    shared: ['step', 'warp'],
  }).action(async (path: string, options: CommonOptions & { json?: boolean }) => {
    const source = await Source.open(path, options);
    await source.protect(['-']);
    for await (const { model } of source.steps({ quietly: true })) {
      const summary = summarise(model);
      await writeToStandardOutput(`${options.json ? JSON.stringify(summary, undefined, 2) : describe(summary)}\n`);
    }
  });
}
