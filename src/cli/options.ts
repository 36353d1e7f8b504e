import { InvalidArgumentError, Option, type Command } from 'commander';
import type { Vector3 } from '../model/origin.js';
import type { OutputOptions } from './output.js';
import type { SourceOptions } from './source.js';

const DECIMAL = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;

const toNumber = (text: string): number => (DECIMAL.test(text.trim()) ? Number(text) : NaN);

function expected(what: string): never {
  throw new InvalidArgumentError(`Expected ${what}.`);
}

/** Also takes 1e8 and 100_000. */
export function wholeNumber(text: string): number {
  const value = toNumber(text.replaceAll('_', ''));
  return Number.isSafeInteger(value) && value >= 0 ? value : expected('a whole number of at least 0');
}

export function finiteNumber(text: string): number {
  return Number.isFinite(toNumber(text)) ? toNumber(text) : expected('a number');
}

export function positiveNumber(text: string): number {
  return toNumber(text) > 0 ? toNumber(text) : expected('a number above 0');
}

/** X,Y,Z, or X,Y in the plane z = 0. */
export function vector(text: string): Vector3 {
  const [x, y, z = 0, ...more] = text.split(',').map(toNumber);
  return more.length === 0 && [x, y, z].every(Number.isFinite) ? [x, y, z] : expected('X,Y,Z, such as 0,1.5,-2');
}

export function segment(text: string): Vector3[] {
  const ends = text.split(':');
  return ends.length === 2 ? ends.map(vector) : expected('X,Y,Z:X,Y,Z, such as 0,0,0:1,0,0');
}

/** NAME=T, added to those given before. */
function namedBound(text: string, before: Record<string, number> = {}): Record<string, number> {
  const [, name, bound] = /^(.+)=([^=]*)$/s.exec(text) ?? expected('NAME=T, such as pressure=0.5');
  return { ...before, [name]: positiveNumber(bound) };
}

/** NAME or NAME:SCALE. A name may hold colons itself. */
function scaledField(text: string): SourceOptions['warp'] {
  const [, field, scale = ''] = /^(.+):([^:]*)$/s.exec(text) ?? [];
  return DECIMAL.test(scale) ? { field, scale: finiteNumber(scale) } : { field: text, scale: 1 };
}

export type Shard = [number: number, of: number];

function shard(text: string): Shard {
  const [number, of] = /^(\d+)\/(\d+)$/.exec(text)?.slice(1).map(Number) ?? [];
  return number >= 1 && number <= of ? [number, of] : expected('i/n with i from 1 to n, such as 3/16');
}

export const repeated = (value: string, before: string[] = []): string[] => [...before, value];

export interface CommonOptions extends SourceOptions, OutputOptions {
  backend?: 'auto' | 'gpu' | 'cpu';
  shard?: Shard;
  native?: boolean;
}

/** The options that several commands share. */
const SHARED = {
  step: () =>
    new Option('--step <n>', "the time step, counted from 0; in a Gmsh file, the step's own number").argParser(
      wholeNumber,
    ),
  steps: () =>
    new Option('--step <n>', "the time step, counted from 0 (in a Gmsh file, the step's own number), or all").argParser(
      (text) => (text === 'all' ? text : wholeNumber(text)),
    ),
  warp: () =>
    new Option('--warp <name[:scale]>', 'move the cells by a vector field, or lift a plane by a scalar').argParser(
      scaledField,
    ),
  native: () => new Option('--native', 'keep quads as quads, not as two triangles each'),
  shard: () => new Option('--shard <i/n>', 'make only part i of n, counted from 1').argParser(shard),
  field: () => new Option('--field <name>', 'keep this field; may be repeated (default: all)').argParser(repeated),
  fieldTolerance: () =>
    new Option(
      '--field-tolerance <name=t>',
      'the most that this field may differ from its linear interpolation over the mesh; may be repeated',
    ).argParser(namedBound),
  backend: () =>
    new Option('--backend <backend>', 'auto takes a hardware GPU, or else the CPU')
      .choices(['auto', 'gpu', 'cpu'])
      .default('auto'),
};

export type SharedOption = keyof typeof SHARED;

/** What every command takes that runs a job on an evaluator. */
export const JOB_OPTIONS: SharedOption[] = ['steps', 'warp', 'field', 'backend'];

interface Description {
  name: string;
  summary: string;
  examples: string[];
  /** The command's own. */
  options?: Option[];
  shared: SharedOption[];
  /** Of its output, the default first. */
  formats?: readonly string[];
  modelIsOptional?: boolean;
}

/** An option with a value that `parse` reads. */
export function valued<Value>(flags: string, help: string, parse: (text: string, before: Value) => Value): Option {
  return new Option(flags, help).argParser(parse);
}

/** A command that reads a model. */
export function modelCommand(program: Command, description: Description): Command {
  const { name, summary, examples, options = [], shared, formats, modelIsOptional } = description;
  const command = program
    .command(name)
    .description(summary)
    .argument(
      modelIsOptional ? '[model]' : '<model>',
      'a .msh, .vtu, .vtk, .pvtu, .pvd, .mesh, .bv, .bpt, .obj or .json file, gzipped or not; - is standard input',
    )
    .addHelpText(
      'after',
      `\nExamples:\n${examples.map((example) => `  bernstein ${name} ${example}`.trimEnd()).join('\n')}`,
    );
  for (const option of options) command.addOption(option);
  command
    .option('--data <file>', 'Gmsh data or an MFEM .gf that belongs to the mesh; may be repeated', repeated)
    .option('--group <name>', 'keep only the cells of this group; may be repeated', repeated);
  for (const key of shared) command.addOption(SHARED[key]());
  if (!formats) return command;
  return command
    .option('-o, --output <file>', 'where to write; standard output by default')
    .addOption(
      new Option('--format <format>', `by default the extension of the output, or ${formats[0]}`).choices(formats),
    );
}
