import { basename, extname } from 'node:path';
import { createEvaluator } from '../evaluator/create.js';
import type { Evaluator } from '../evaluator/types.js';
import { splitQuads } from '../io/split-quads.js';
import { writeCollection, type CollectionEntry } from '../io/write/collection.js';
import type { Model } from '../model/model.js';
import type { CommonOptions } from './options.js';
import { formatOf, Outputs, type Parts } from './output.js';
import type { Source, Step } from './source.js';

export async function withEvaluator(
  options: CommonOptions,
  use: (evaluator: Evaluator) => Promise<void>,
): Promise<void> {
  const evaluator = await createEvaluator({ backend: options.backend });
  await use(evaluator).finally(evaluator.destroy);
}

/** For output that shows the cells themselves: each quad is two triangles, unless `--native` is given. */
export const cellsToWrite = (model: Model, { native }: CommonOptions): Model => (native ? model : splitQuads(model));

/** The start of the line that says what a job did. */
export function describeRun(
  { backend, adapter }: Evaluator,
  { step }: CommonOptions = {},
  { number }: Partial<Step> = {},
): string {
  const device = adapter ? `, adapter ${adapter.name}${adapter.software ? ' (software)' : ''}` : '';
  return `${step === 'all' ? `step ${number}, ` : ''}back end ${backend}${device}`;
}

/** The format of a command that writes one output a step, where `-o flow.pvd` asks for VTU. */
export function formatOfSteps<Format extends string>(options: CommonOptions, formats: readonly Format[]): Format {
  const { step, output = '-' } = options;
  if (step !== 'all') return formatOf(options, formats);
  if (output === '-') throw new Error('--step all writes one file a step: name them with -o');
  return formatOf({ ...options, output: output.replace(/\.pvd$/i, '.vtu') }, formats);
}

/** Writes the step asked for; or for `--step all -o flow.vtu`, flow_0000.vtu and so on, and flow.pvd. */
export async function writeSteps(
  source: Source,
  { step, output = '-' }: CommonOptions,
  format: string,
  partsOf: (step: Step) => Parts,
): Promise<void> {
  const stem = output.slice(0, output.length - extname(output).length);
  const ending = /\.pvd$/i.test(output) ? `.${format}` : extname(output) || `.${format}`;
  const targets =
    step === 'all' ? source.numbers.map((number) => `${stem}_${String(number).padStart(4, '0')}${ending}`) : [output];
  const lists = step === 'all' && format === 'vtu' ? [`${stem}.pvd`] : [];
  await source.protect([...targets, ...lists]);
  const outputs = new Outputs();
  const written: CollectionEntry[] = [];
  for await (const each of source.steps()) {
    const target = targets[written.length];
    await outputs.write(target, partsOf(each));
    written.push({ time: each.time, file: basename(target) });
  }
  for (const list of lists) await outputs.write(list, [writeCollection(written)]);
  await outputs.commit();
}
