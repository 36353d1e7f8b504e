import { checkInteger, checkOptions } from '../base/checks.js';
import { invalidArgument } from '../base/errors.js';
import { checkRunOptions, createCheckpoint, RUN_OPTIONS, throwIfAborted } from '../base/progress.js';
import type { Checkpoint, RunOptions } from '../base/progress.js';
import type { Block, Model } from '../model/model.js';
import { fileError } from './file-error.js';
import { fileNameOf, type FileContent } from './input.js';
import { naming, openSource } from './open-source.js';
import { listed, type Reading } from './reading.js';
import { checkNamedFile, type Load, type NamedFile, type Source } from './source.js';
import { keepUnchangedMesh } from './unchanged-mesh.js';

export interface OpenSeriesOptions extends RunOptions {
  /** The file's path, or what else messages are to call it. The format is told from the content. */
  name?: string;
  /** Gives the files that a .pvd or .pvtu lists. `path` is resolved against `name`, and may lead anywhere. */
  load?: Load;
  /** Files of fields beside the mesh: Gmsh data, or MFEM grid functions. */
  data?: readonly NamedFile[];
}

export interface OpenModelOptions extends OpenSeriesOptions {
  /** A position in `model.times`; the first by default. */
  step?: number;
}

/** A file that stays open, to be read step after step. */
export interface Series {
  /** The time of each step. Empty for a file without times, which has the one step 0. */
  readonly times: readonly number[];
  /** What the file calls each step: Gmsh's own numbers, and otherwise 0, 1, 2 and so on. */
  readonly stepNumbers: readonly number[];
  /** While the mesh does not change, each block has the very `geometry`, ids and groups of the step read before. */
  read(step?: number, options?: RunOptions): Promise<Model>;
  /** Every path that `load` may be asked for, in any step. It loads the lists among them, and passes over a faulty one. */
  files(options?: RunOptions): Promise<string[]>;
}

const SERIES_OPTIONS = ['name', 'load', 'data', ...RUN_OPTIONS];

function checkCompanions({ load, data = [] }: OpenSeriesOptions): void {
  if (load !== undefined && typeof load !== 'function') throw invalidArgument('load', 'a function', load);
  if (!Array.isArray(data)) throw invalidArgument('data', 'an array of { name, content }', data);
  data.forEach((file, i) => checkNamedFile(`data[${i}]`, file));
}

/** Runs the work with a checkpoint whose progress never falls, and ends at 1. */
async function run<Result>(options: RunOptions, work: (checkpoint: Checkpoint) => Promise<Result>): Promise<Result> {
  checkRunOptions(options);
  const checkpoint = createCheckpoint(options);
  let done = 0;
  const rising: Checkpoint = (fraction) => checkpoint((done = Math.min(Math.max(done, fraction), 1)));
  const result = await work(rising).catch((error) => {
    // A load that shares the signal fails in its own way.
    throwIfAborted(options.signal);
    throw error;
  });
  await checkpoint(1);
  return result;
}

interface Opened {
  source: Source;
  /** With the warnings that hold for every step. */
  reading: Reading;
  times: number[];
  stepNumbers: number[];
}

async function open(content: FileContent, options: OpenSeriesOptions, checkpoint: Checkpoint): Promise<Opened> {
  checkCompanions(options);
  const reading = { name: fileNameOf(content, options.name), warnings: new Set<string>(), checkpoint };
  const source = await openSource(content, reading, options);
  const { times = [], stepNumbers = times.length > 0 ? [...times.keys()] : [0] } = source;
  return { source, reading, times, stepNumbers };
}

async function readStep(opened: Opened, step: number | undefined, checkpoint: Checkpoint): Promise<Model> {
  const { source, reading, times, stepNumbers } = opened;
  const { name } = reading;
  if (step !== undefined && step >= stepNumbers.length) {
    const range = stepNumbers.length > 1 ? `0 to ${stepNumbers.length - 1}` : '0';
    const known = times.length > 0 ? `for the times ${listed(times)}` : 'as the file has no time steps';
    throw fileError('invalid-argument', name, `step: expected ${range}, ${known}, got ${step}`);
  }
  const own = { name, step: step === undefined ? step : stepNumbers[step], warnings: new Set(reading.warnings) };
  const model = await naming(name, () => source.read({ ...own, checkpoint }));
  return times.length > 0 ? { ...model, times: [...times] } : model;
}

const checkStep = (step: unknown): number | undefined => (step === undefined ? step : checkInteger('step', step, 0));

/** Reads a model of any format, gzipped or not, and keeps every cell in its own shape. */
export async function openModel(content: FileContent, options: OpenModelOptions = {}): Promise<Model> {
  checkOptions('options', options, ['step', ...SERIES_OPTIONS]);
  const step = checkStep(options.step);
  return run(options, async (checkpoint) => readStep(await open(content, options, checkpoint), step, checkpoint));
}

/** Opens what `openModel` does, and lists its steps without reading one. The content must not change meanwhile. */
export async function openSeries(content: FileContent, options: OpenSeriesOptions = {}): Promise<Series> {
  checkOptions('options', options, SERIES_OPTIONS);
  const opened = await run(options, (checkpoint) => open(content, options, checkpoint));
  const { source, reading } = opened;
  let before: Omit<Block, 'fields'>[] = [];
  return {
    times: [...opened.times],
    stepNumbers: [...opened.stepNumbers],
    async read(step, runOptions = {}) {
      checkOptions('options', runOptions, RUN_OPTIONS);
      const model = await run(runOptions, (checkpoint) => readStep(opened, checkStep(step), checkpoint));
      const blocks = keepUnchangedMesh(model.blocks, before);
      before = blocks.map((block) => ({ ...block, fields: undefined }));
      return { ...model, blocks };
    },
    async files(runOptions = {}) {
      checkOptions('options', runOptions, RUN_OPTIONS);
      return run(runOptions, async (checkpoint) => source.files?.({ ...reading, checkpoint }) ?? []);
    },
  };
}
