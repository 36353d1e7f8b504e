import { InvalidArgumentError, Option, type Command } from 'commander';
import { POINT_FORMATS, writePoints } from '../../io/write/points.js';
import type { PointSet } from '../../model/outputs.js';
import { sample } from '../../sampling/sample.js';
import type { SampleChunk, SampleOptions } from '../../sampling/types.js';
import { locationColumns, mergeColumns } from '../columns.js';
import { formatOf, loadModel, writeOutput } from '../files.js';
import {
  describeBackend,
  modelCommand,
  wholeNumber,
  withEvaluation,
  withEvaluator,
  withOutput,
  type CommonOptions,
} from '../options.js';
import { formatCount, showProgress, tell, warn } from '../terminal.js';

type Shard = [number: number, of: number];

function parseShard(text: string): Shard {
  const [number, of] = /^(\d+)\/(\d+)$/.exec(text)?.slice(1).map(Number) ?? [];
  if (number >= 1 && number <= of) return [number, of];
  throw new InvalidArgumentError('Expected i/n with i from 1 to n, such as 3/16.');
}

async function* withLocationColumns(chunks: AsyncIterable<SampleChunk>): AsyncGenerator<PointSet> {
  for await (const chunk of chunks) {
    const { cellIds, points, fields } = chunk;
    yield cellIds && points ? { ...chunk, fields: mergeColumns(locationColumns(cellIds, points), fields) } : chunk;
  }
}

export function addSample(program: Command): void {
  const command = modelCommand(program, 'sample', 'draw points, uniform by length, area or volume', [
    'wing.msh --count 1e6 --dimension 2 -o skin.ply',
    'wing.msh --count 1e8 --seed 1 --shard 3/16 -o part3.ply',
  ])
    .requiredOption('--count <n>', 'the number of points, in all shards together', wholeNumber)
    .option('--seed <n>', 'selects the stream of points', wholeNumber, 0)
    .option('--start <n>', 'the number of the first point', wholeNumber, 0)
    .option('--shard <i/n>', 'make only part i of n, counted from 1', parseShard)
    .option('--dimension <n>', "the model's highest by default; 2 takes the outside of volumes too", wholeNumber)
    .addOption(
      new Option('--distribution <name>', 'by true measure, or by cell and parameters')
        .choices(['uniform', 'parametric'])
        .default('uniform'),
    )
    .addOption(
      new Option('--sequence <name>', 'the source of numbers').choices(['random', 'low-discrepancy']).default('random'),
    )
    .option('--locations', 'add the cell and barycentric coordinates of each point');
  withOutput(withEvaluation(command), POINT_FORMATS).action(
    async (path: string, options: CommonOptions & SampleOptions & { shard?: Shard }) => {
      const {
        shard: [number, of] = [1, 1],
        seed,
        dimension,
        distribution,
        sequence,
        locations,
        field: fields,
      } = options;
      const [first, end] = [number - 1, number].map((part) =>
        Number((BigInt(options.count) * BigInt(part)) / BigInt(of)),
      );
      const [start, count] = [(options.start ?? 0) + first, end - first];
      const format = formatOf(options, POINT_FORMATS);
      const model = await loadModel(path, options);
      await withEvaluator(options, async (evaluator) => {
        const settings = {
          count,
          start,
          seed,
          dimension,
          distribution,
          sequence,
          locations,
          fields,
          onProgress: showProgress,
        };
        await writeOutput(
          options,
          format,
          writePoints(withLocationColumns(sample(evaluator, model, settings)), format, { count, onWarning: warn }),
        );
        tell(`${describeBackend(evaluator)}: ${formatCount(count)} points from number ${formatCount(start)}`);
      });
    },
  );
}
