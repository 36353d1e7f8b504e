// What `probe` and `distance` share: points come in, and one table goes out, with the rows of every step.
import type { Option } from 'commander';
import { allocate } from '../base/memory.js';
import type { Evaluator } from '../evaluator/types.js';
import { quote } from '../io/file-error.js';
import { readPoints } from '../io/table/read-points.js';
import { POINT_FORMATS } from '../io/write/points.js';
import type { FloatArray } from '../math/request.js';
import { shapeOf } from '../math/shapes/shape.js';
import type { Model } from '../model/model.js';
import type { Vector3 } from '../model/origin.js';
import type { PointSet } from '../model/outputs.js';
import type { Probed } from '../probing/types.js';
import { readInput } from './input.js';
import { describeRun, withEvaluator } from './job.js';
import { LargeIds } from './large-ids.js';
import { valued, type CommonOptions } from './options.js';
import { formatOf, Outputs } from './output.js';
import { Source, type Step } from './source.js';
import { checkLeastRoom, mergeColumns, rowCount, rowsOfShard, tableParts, type Columns } from './tables.js';
import { warnOfTangles } from './tangles.js';
import { formatCount, showProgress, tell, warn } from './terminal.js';

export interface QueryOptions extends CommonOptions {
  line?: Vector3[];
  count?: number;
}

export const LINE_POINTS = 101;

export const pointsOption = (): Option =>
  valued('--points <file>', 'CSV or TSV with x, y and z; its other columns are kept', String);

interface Queries {
  positions: Float64Array;
  columns: Columns;
  labels: Record<string, string[]>;
}

type Call<Settings, Result> = (
  evaluator: Evaluator,
  model: Model,
  xyz: Float64Array,
  settings: Settings,
) => Promise<Result>;

interface Job<Result> {
  updateFields(model: Model): void;
  read(): Promise<Result>;
  destroy(): void;
}

/** One of the library's queries, in both its forms. */
interface Query<Settings, Result> {
  once: Call<Settings, Result>;
  prepare: Call<Settings, Job<Result>>;
  settings: NoInfer<Settings>;
  /** The command's own, to follow `found` and `cell`. */
  columnsOf(result: Result): Columns;
}

/** What must stay the same for a job to take other fields. */
const layoutOf = ({ blocks }: Model): string =>
  JSON.stringify(
    blocks.map(({ fields }) =>
      Object.entries(fields).map(([name, field]) => [name, `${shapeOf(field)}`, field.components, !field.weights]),
    ),
  );

/** Each step with its result. A mesh that does not change is indexed once. */
async function* answerSteps<Settings, Result>(
  evaluator: Evaluator,
  source: Source,
  xyz: Float64Array,
  query: Query<Settings, Result>,
): AsyncGenerator<[Step, Result]> {
  const settings = { ...query.settings, onProgress: showProgress };
  let kept: { job: Job<Result>; layout: string } | undefined;
  for await (const step of source.steps()) {
    const { model, sameMesh, left } = step;
    const layout = layoutOf(model);
    if (sameMesh && kept?.layout === layout) kept.job.updateFields(model);
    else {
      kept?.job.destroy();
      // Preparing copies the model, which one step does not need.
      kept = left > 1 ? { job: await query.prepare(evaluator, model, xyz, settings), layout } : undefined;
    }
    yield [step, await (kept?.job.read() ?? query.once(evaluator, model, xyz, settings))];
  }
}

async function queriesOfFile(path: string, options: CommonOptions): Promise<Queries> {
  const { content, name } = await readInput(path);
  const { positions, labels, warnings } = await readPoints(content, { name });
  for (const warning of warnings) warn(`${name}: ${warning}`);
  const [first, end] = rowsOfShard(positions.length / 3, options);
  const own = Object.entries(labels).map(([label, texts]) => [label, texts.slice(first, end)]);
  return { positions: positions.subarray(3 * first, 3 * end), columns: {}, labels: Object.fromEntries(own) };
}

async function queriesOfLine([from, to]: Vector3[], options: QueryOptions): Promise<Queries> {
  const { count = LINE_POINTS } = options;
  if (count < 2) throw new Error(`--count: a line has at least 2 points, got ${count}`);
  const [first, end] = rowsOfShard(count, options);
  await checkLeastRoom(options, end - first);
  const positions = allocate("the line's points", Float64Array, 3 * (end - first));
  const length = Math.hypot(...to.map((x, axis) => x - from[axis]));
  const distance = new Float64Array(end - first).map((_, row) => {
    const t = (first + row) / (count - 1);
    // From the nearer end, so that both ends, and any coordinate that they share, are exact.
    const [near, step] = t < 0.5 ? [from, t] : [to, t - 1];
    for (let axis = 0; axis < 3; axis++) positions[3 * row + axis] = near[axis] + step * (to[axis] - from[axis]);
    return t * length;
  });
  return { positions, columns: { distance }, labels: {} };
}

const MOST_ROWS_HELD = 2 ** 21;

/** Gives every step the same columns, empty where it lacks one. The first steps are held back to learn which there are. */
async function* withSameColumns(chunks: AsyncIterable<PointSet>): AsyncGenerator<PointSet> {
  const known = new Map<string, { width: number; Values: new (length: number) => FloatArray }>();
  const fill = (chunk: PointSet): PointSet => {
    const given = new Map(Object.entries(chunk.fields));
    const columns = Array.from(known, ([name, { width, Values }]) => [
      name,
      given.get(name) ?? new Values(width * rowCount(chunk)).fill(NaN),
    ]);
    return { ...chunk, fields: Object.fromEntries(columns) };
  };
  const held: PointSet[] = [];
  let rows = 0;
  for await (const chunk of chunks) {
    for (const [name, values] of Object.entries(chunk.fields)) {
      if (known.has(name)) continue;
      if (rows > MOST_ROWS_HELD)
        warn(`field ${quote(name)} is left out, since the table began with steps that lack it`);
      else
        known.set(name, {
          width: values.length / rowCount(chunk),
          Values: values instanceof Float32Array ? Float32Array : Float64Array,
        });
    }
    held.push(chunk);
    if ((rows += rowCount(chunk)) > MOST_ROWS_HELD) yield* held.splice(0).map(fill);
  }
  yield* held.map(fill);
}

export async function runPointQuery<Settings, Result extends Probed>(
  path: string,
  options: QueryOptions,
  query: Query<Settings, Result>,
): Promise<void> {
  const { output = '-', line, points } = options;
  if (!line && points === undefined) throw new Error('give --points or --line');
  const format = formatOf(options, POINT_FORMATS);
  const onLine = line && (await queriesOfLine(line, options));
  const source = await Source.open(path, options);
  await source.protect([output]);
  const queries = onLine ?? (await queriesOfFile(points as string, options));
  const { positions } = queries;
  const count = (source.numbers.length * positions.length) / 3;
  await checkLeastRoom(options, count);
  await withEvaluator(options, async (evaluator) => {
    let total = 0;
    async function* chunks(): AsyncGenerator<PointSet> {
      for await (const [step, result] of answerSteps(evaluator, source, positions, query)) {
        const { found, patchIds, cellIds, fields } = result;
        warnOfTangles(step);
        total += found.reduce((sum, flag) => sum + flag, 0);
        const own = {
          ...(options.step === 'all' && { time: new Float64Array(found.length).fill(step.time) }),
          ...queries.columns,
          found: Float64Array.from(found),
          cell: cellIds.map((id) => (id < 0 ? NaN : id)),
          ...query.columnsOf(result),
        };
        yield {
          positions,
          origin: [0, 0, 0],
          fields: mergeColumns(own, new LargeIds(step.model).restore(fields, patchIds)),
        };
      }
    }
    const labels = Object.entries(queries.labels).map(([label, texts]) => [label, source.numbers.flatMap(() => texts)]);
    const outputs = new Outputs();
    await outputs.write(
      output,
      tableParts(withSameColumns(chunks()), options, { format, count, labels: Object.fromEntries(labels) }),
    );
    await outputs.commit();
    tell(`${describeRun(evaluator)}: found ${formatCount(total)} of ${formatCount(count)} points`);
  });
}
