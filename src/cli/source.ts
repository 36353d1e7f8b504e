import { openSeries, type Series } from './series.js';
import { listed } from '../io/reading.js';
import type { Model } from '../model/model.js';
import { selectGroups } from './groups.js';
import { nameOf, protectInputs, readInput, readListed, statusOf } from './input.js';
import { showProgress, warn } from './terminal.js';

export interface SourceOptions {
  data?: string[];
  step?: number | 'all';
  group?: string[];
  warp?: { field: string; scale: number };
  /** The table of `probe` and `distance`. */
  points?: string;
}

export interface Step {
  model: Model;
  /** What `--step` calls it. */
  number: number;
  time: number;
  /** The steps still to be done, this one included. */
  left: number;
  /** Whether the cells are those of the step before, so that only the fields differ. */
  sameMesh: boolean;
}

/** The position among the steps of the one that `--step` names. Gmsh numbers its steps itself. */
export function findStep({ stepNumbers }: Series, name: string, step: number): number {
  const numbers = stepNumbers.length > 0 ? stepNumbers : [0];
  if (numbers.includes(step)) return numbers.indexOf(step);
  throw new Error(`${name}: step: expected one of ${listed(numbers)}, got ${step}`);
}

/** The model's files, and the steps of it that the options ask for. */
export class Source {
  /** Those of the steps that will be read. */
  readonly numbers: number[];
  private readonly positions: (number | undefined)[];

  private constructor(
    private readonly path: string,
    private readonly options: SourceOptions,
    /** Let go once the last step is read, since it holds the file's bytes. */
    private series: Series | undefined,
  ) {
    const { step } = options;
    const all = series?.stepNumbers ?? [];
    if (typeof step === 'number' && series) this.positions = [findStep(series, this.name, step)];
    else this.positions = step === 'all' && all.length > 0 ? [...all.keys()] : [undefined];
    this.numbers = this.positions.map((position = 0) => all[position] ?? 0);
  }

  static async open(path: string, options: SourceOptions): Promise<Source> {
    const { data = [], points } = options;
    if ([path, ...data, points].filter((each) => each === '-').length > 1) {
      throw new Error('standard input is named twice');
    }
    const { content, name } = await readInput(path);
    const series = await openSeries(content, {
      name,
      step: options.step,
      load: readListed,
      data: await Promise.all(data.map(readInput)),
    });
    return new Source(path, options, series);
  }

  get name(): string {
    return nameOf(this.path);
  }

  /** Refuses an output that is one of the inputs, or a file of any step of the set. */
  async protect(outputs: readonly string[]): Promise<void> {
    if (!outputs.some((output) => statusOf(output === '-' ? 1 : output)?.isFile())) return;
    const { data = [], points = [] } = this.options;
    protectInputs([this.path, data, points, (await this.series?.files()) ?? []].flat(), outputs);
  }

  /** May be read once. */
  async *steps({ quietly = false } = {}): AsyncGenerator<Step> {
    const { group, warp: by } = this.options;
    let before: object[] = [];
    for (const [i, position] of this.positions.entries()) {
      let model = await (this.series as Series).read(position, { onProgress: showProgress });
      if (i === this.positions.length - 1) this.series = undefined;
      if (!quietly) for (const warning of model.warnings) warn(`${this.name}: ${warning}`);
      const meshes = model.blocks.map(({ geometry }) => geometry);
      const sameMesh = i > 0 && !by && meshes.length === before.length && meshes.every((mesh, b) => mesh === before[b]);
      before = meshes;
      if (group) model = selectGroups(model, group);
      yield { model, number: this.numbers[i], time: 0, left: this.positions.length - i, sameMesh };
    }
  }
}
