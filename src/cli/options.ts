import { InvalidArgumentError, Option, type Command } from 'commander';
import { createEvaluator } from '../evaluator/create.js';
import type { Evaluator } from '../evaluator/types.js';
import type { OutputOptions } from './files.js';

const DECIMAL = /^\+?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;

/** Also takes 1e8 and 100_000. */
export function wholeNumber(text: string): number {
  const plain = text.replaceAll('_', '');
  if (DECIMAL.test(plain) && Number.isSafeInteger(Number(plain))) return Number(plain);
  throw new InvalidArgumentError('Expected a whole number of at least 0.');
}

export function positiveNumber(text: string): number {
  if (DECIMAL.test(text) && Number(text) > 0) return Number(text);
  throw new InvalidArgumentError('Expected a number above 0.');
}

export interface CommonOptions extends OutputOptions {
  step?: number;
  backend?: 'auto' | 'gpu' | 'cpu';
  field?: string[];
}

/** A command that reads a model. */
export function modelCommand(program: Command, name: string, summary: string, examples: string[]): Command {
  return program
    .command(name)
    .description(summary)
    .argument('<model>', 'a .msh, .vtu, .vtk, .bv, .bpt, .obj or .json file, gzipped or not; - is standard input')
    .option('--step <n>', 'the time step of a Gmsh file', wholeNumber)
    .addHelpText('after', `\nExamples:\n${examples.map((example) => `  bernstein ${name} ${example}`).join('\n')}`);
}

export function withOutput(command: Command, formats: readonly string[]): Command {
  return command
    .option('-o, --output <file>', 'where to write; standard output by default')
    .addOption(
      new Option('--format <format>', `by default the extension of the output, or ${formats[0]}`).choices(formats),
    );
}

export function withEvaluation(command: Command): Command {
  return command
    .option('--field <name>', 'keep this field; may be repeated (default: all)', (name, names: string[] = []) => [
      ...names,
      name,
    ])
    .addOption(
      new Option('--backend <backend>', 'auto takes a hardware GPU, or else the CPU')
        .choices(['auto', 'gpu', 'cpu'])
        .default('auto'),
    );
}

export async function withEvaluator(
  options: CommonOptions,
  use: (evaluator: Evaluator) => Promise<void>,
): Promise<void> {
  const evaluator = await createEvaluator({ backend: options.backend });
  await use(evaluator).finally(evaluator.destroy);
}

export function describeBackend({ backend, adapter }: Evaluator): string {
  return `back end ${backend}${adapter ? `, adapter ${adapter.name}${adapter.software ? ' (software)' : ''}` : ''}`;
}
