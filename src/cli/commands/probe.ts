import type { Command } from 'commander';
import { readPoints } from '../../io/table/read-points.js';
import { POINT_FORMATS, writePoints } from '../../io/write/points.js';
import { probe } from '../../probing/probe.js';
import { mergeColumns } from '../columns.js';
import { formatOf, loadModel, readInput, writeOutput } from '../files.js';
import {
  describeBackend,
  modelCommand,
  positiveNumber,
  withEvaluation,
  withEvaluator,
  withOutput,
  type CommonOptions,
} from '../options.js';
import { formatCount, showProgress, tell, warn } from '../terminal.js';

interface ProbeFlags extends CommonOptions {
  points: string;
  gradients?: boolean;
  tolerance?: number;
}

export function addProbe(program: Command): void {
  const command = modelCommand(program, 'probe', 'find the cell and the fields at given points', [
    'flow.vtu --points sensors.csv -o values.csv',
    'flow.vtu --points wall.csv --tolerance 1e-4 --gradients',
  ])
    .requiredOption('--points <file>', 'CSV or TSV with x, y and z; its other columns are kept')
    .option('--gradients', "add the fields' gradients")
    .option('--tolerance <distance>', 'also find points about this far outside', positiveNumber);
  withOutput(withEvaluation(command), POINT_FORMATS).action(async (path: string, options: ProbeFlags) => {
    const format = formatOf(options, POINT_FORMATS);
    const model = await loadModel(path, options);
    const { bytes, name } = await readInput(options.points);
    const { positions, labels, warnings } = await readPoints(bytes, { name });
    for (const warning of warnings) warn(`${name}: ${warning}`);
    await withEvaluator(options, async (evaluator) => {
      const { gradients, tolerance, field: fields } = options;
      const result = await probe(evaluator, model, positions, {
        gradients,
        tolerance,
        fields,
        onProgress: showProgress,
      });
      const own = { found: Float64Array.from(result.found), cell: result.cellIds.map((id) => (id < 0 ? NaN : id)) };
      const slopes = Object.entries(result.gradients ?? {}).map(([field, values]) => [`${field}_gradient`, values]);
      const columns = mergeColumns({ ...own, ...Object.fromEntries(slopes) }, result.fields);
      await writeOutput(
        options,
        format,
        writePoints({ positions, origin: [0, 0, 0], fields: columns }, format, { labels, onWarning: warn }),
      );
      const found = result.found.reduce((sum, flag) => sum + flag, 0);
      tell(`${describeBackend(evaluator)}: found ${formatCount(found)} of ${formatCount(result.found.length)} points`);
    });
  });
}
