import { Option, type Command } from 'commander';
import type { Evaluator } from '../../evaluator/types.js';
import { POINT_FORMATS } from '../../io/write/points.js';
import type { Model } from '../../model/model.js';
import type { PointSet } from '../../model/outputs.js';
import { sample } from '../../sampling/sample.js';
import type { SampleOptions } from '../../sampling/types.js';
import { describeRun, formatOfSteps, cellsToWrite, withEvaluator, writeSteps } from '../job.js';
import { LargeIds } from '../large-ids.js';
import { JOB_OPTIONS, modelCommand, valued, wholeNumber, type CommonOptions } from '../options.js';
import { Source } from '../source.js';
import { checkLeastRoom, locationColumns, mergeColumns, rowsOfShard, tableParts } from '../tables.js';
import { warnOfTangles } from '../tangles.js';
import { formatCount, showProgress, tell } from '../terminal.js';

type SampleFlags = CommonOptions & SampleOptions & { start: number };

async function* sampleModel(evaluator: Evaluator, model: Model, options: SampleFlags): AsyncGenerator<PointSet> {
  const { count, start, seed, dimension, distribution, sequence, locations, field: fields } = options;
  const ids = new LargeIds(model);
  const settings = { count, start, seed, dimension, distribution, sequence, fields, onProgress: showProgress };
  for await (const chunk of sample(evaluator, model, { ...settings, locations: locations || ids.any })) {
    const { cellIds, patchIds, points } = chunk;
    const own = locations && cellIds && points ? locationColumns(cellIds, points) : {};
    yield { ...chunk, fields: mergeColumns(own, ids.restore(chunk.fields, patchIds)) };
  }
}

export function addSample(program: Command): void {
  modelCommand(program, {
    name: 'sample',
    summary: 'draw points, uniform by length, area or volume',
    examples: [
      'wing.msh --count 1e6 --dimension 2 -o skin.ply',
      'wing.msh --count 1e8 --seed 1 --shard 3/16 -o part3.ply',
    ],
    options: [
      valued('--count <n>', 'the number of points, in all shards together', wholeNumber).makeOptionMandatory(),
      valued('--seed <n>', 'selects the stream of points', wholeNumber).default(0),
      valued('--start <n>', 'the number of the first point', wholeNumber).default(0),
      valued('--dimension <n>', "the model's highest by default; 2 takes the outside of volumes too", wholeNumber),
      new Option('--distribution <name>', 'by true measure, or by cell and parameters')
        .choices(['uniform', 'parametric'])
        .default('uniform'),
      new Option('--sequence <name>', 'the source of numbers').choices(['random', 'low-discrepancy']).default('random'),
      new Option('--locations', 'add the cell and barycentric coordinates of each point'),
    ],
    shared: ['native', 'shard', ...JOB_OPTIONS],
    formats: POINT_FORMATS,
  }).action(async (path: string, options: SampleFlags) => {
    const format = formatOfSteps(options, POINT_FORMATS);
    const [first, end] = rowsOfShard(options.count, options);
    const [start, count] = [options.start + first, end - first];
    await checkLeastRoom(options, count);
    const source = await Source.open(path, options);
    await withEvaluator(options, (evaluator) =>
      writeSteps(source, options, format, async function* (step) {
        const model = options.locations ? cellsToWrite(step.model, options) : step.model;
        const chunks = sampleModel(evaluator, model, { ...options, start, count });
        yield* tableParts(chunks, options, { format, count, countInAll: count * step.left });
        warnOfTangles(step);
        tell(
          `${describeRun(evaluator, options, step)}: ${formatCount(count)} points from number ${formatCount(start)}`,
        );
      }),
    );
  });
}
