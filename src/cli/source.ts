import { detectFormat, type Format } from '../io/detect.js';
import { toBytes } from '../io/input.js';
import { openSeries, type Series } from '../io/open-model.js';
import { listed } from '../io/reading.js';
import type { Model } from '../model/model.js';
import { warp } from '../model/warp.js';
import { selectGroups } from './groups.js';
import { nameOf, protectInputs, readInput, readListed, statusOf } from './input.js';
import { formatNumber, showProgress, warn } from './terminal.js';

export interface SourceOptions {
  data?: string[];
  step?: number | 'all';
  group?: string[];
  field?: string[];
  warp?: { field: string; scale: number };
  /** The table of `probe` and `distance`. */
  points?: string;
}

export interface Step {
  model: Model;
  /** For an OBJ file's polygons: the model with the field `normal`, which is there to shade with and is no data. */
  shaded?: Model;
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
  if (stepNumbers.includes(step)) return stepNumbers.indexOf(step);
  throw new Error(`${name}: step: expected one of ${listed(stepNumbers)}, got ${step}`);
}

/** A file's format, and its bytes unzipped. */
export async function readFormat(content: Uint8Array, name: string): Promise<{ format: Format; bytes: Uint8Array }> {
  const bytes = await toBytes(content, name);
  return { format: detectFormat(bytes, { name, warnings: new Set() }).format, bytes };
}

function withoutNormals(model: Model): Model {
  const blocks = model.blocks.map((block) => ({
    ...block,
    fields: Object.fromEntries(Object.entries(block.fields).filter(([name]) => name !== 'normal')),
  }));
  return { ...model, blocks };
}

/** The model's files, and the steps of it that the options ask for. */
export class Source {
  /** Those of the steps that will be read. */
  readonly numbers: number[];
  private readonly times: readonly number[];
  private readonly positions: (number | undefined)[];
  /** Let go once the last step is read, since it holds the file's bytes. */
  private series?: Series;

  private constructor(
    private readonly path: string,
    private readonly options: SourceOptions,
    private readonly format: Format,
    series: Series,
  ) {
    const { step } = options;
    this.series = series;
    if (step === 'all') this.positions = [...series.stepNumbers.keys()];
    else this.positions = [step === undefined ? undefined : findStep(series, nameOf(path), step)];
    this.numbers = this.positions.map((position = 0) => series.stepNumbers[position]);
    // A collection would make one step of those that share a time.
    const areDistinct = new Set(series.times).size === series.times.length;
    if (!areDistinct && step === 'all')
      warn(`${nameOf(path)}: some steps share a time, so the steps' numbers are written as times`);
    this.times = areDistinct ? series.times : series.stepNumbers;
  }

  static async open(path: string, options: SourceOptions): Promise<Source> {
    const { data = [], points } = options;
    if ([path, ...data, points].filter((each) => each === '-').length > 1) {
      throw new Error('standard input is named twice');
    }
    const { content, name } = await readInput(path);
    const { format, bytes } = await readFormat(content, name);
    const companions = { load: readListed, data: await Promise.all(data.map(readInput)) };
    const series = await openSeries(bytes, { name, ...companions, onProgress: showProgress });
    return new Source(path, options, format, series);
  }

  /** Refuses an output that is one of the inputs, or a file of any step of the set. */
  async protect(outputs: readonly string[]): Promise<void> {
    if (!outputs.some((output) => statusOf(output === '-' ? 1 : output)?.isFile())) return;
    const { data = [], points = [] } = this.options;
    protectInputs([this.path, data, points, (await this.series?.files()) ?? []].flat(), outputs);
  }

  /** May be read once. */
  async *steps({ quietly = false } = {}): AsyncGenerator<Step> {
    const { group, field, warp: displacement } = this.options;
    let before: object[] = [];
    for (const [i, position] of this.positions.entries()) {
      let model = await (this.series as Series).read(position, { onProgress: showProgress });
      const left = this.positions.length - i;
      if (left === 1) this.series = undefined;
      const meshes = model.blocks.map(({ geometry }) => geometry);
      const sameMesh =
        !displacement && meshes.length === before.length && meshes.every((mesh, b) => mesh === before[b]);
      before = left > 1 ? meshes : [];
      if (group) model = selectGroups(model, group);
      if (displacement) model = warp(model, displacement);
      if (!quietly) this.warnOf(model);
      const hasNormals = this.format === 'obj' && model.blocks.some(({ fields }) => 'normal' in fields);
      yield {
        model: hasNormals && !field?.includes('normal') ? withoutNormals(model) : model,
        shaded: hasNormals && !displacement ? model : undefined,
        number: this.numbers[i],
        time: this.times[position ?? 0] ?? 0,
        left,
        sameMesh,
      };
    }
  }

  private warnOf({ warnings, times = [] }: Model): void {
    const name = nameOf(this.path);
    for (const warning of warnings) warn(`${name}: ${warning}`);
    // Gmsh's reader says so itself, field by field.
    if (this.options.step !== undefined || times.length < 2 || this.format === 'gmsh') return;
    warn(
      `${name} has ${times.length} time steps; step 0 (time ${formatNumber(times[0])}) was read, and --step picks another`,
    );
  }
}
