import { Option, type Command } from 'commander';
import { POINT_FORMATS } from '../../io/write/points.js';
import { probe } from '../../probing/probe.js';
import { JOB_OPTIONS, modelCommand, positiveNumber, valued } from '../options.js';
import { queryOptions, runPointQuery, type QueryOptions } from '../point-query.js';
import { showProgress } from '../terminal.js';

interface ProbeFlags extends QueryOptions {
  gradients?: boolean;
  tolerance?: number;
}

export function addProbe(program: Command): void {
  modelCommand(program, {
    name: 'probe',
    summary: 'find the cell and the fields at given points, or along a line',
    examples: [
      'flow.vtu --points sensors.csv -o values.csv',
      'flow.vtu --points wall.csv --tolerance 1e-4 --gradients',
      'flow.pvd --line 0,0,0:1,0,0 --count 200 --step all -o history.csv',
    ],
    options: [
      ...queryOptions(),
      new Option('--gradients', "add the fields' gradients"),
      valued('--tolerance <distance>', 'also find points about this far outside', positiveNumber),
    ],
    shared: ['shard', ...JOB_OPTIONS],
    formats: POINT_FORMATS,
  }).action((path: string, options: ProbeFlags) => {
    const { gradients, tolerance, field: fields } = options;
    return runPointQuery(path, options, async (evaluator, positions, { model }) => {
      const result = await probe(evaluator, model, positions, {
        gradients,
        tolerance,
        fields,
        onProgress: showProgress,
      });
      const slopes = Object.entries(result.gradients ?? {}).map(([field, values]) => [`${field}_gradient`, values]);
      return { ...result, columns: Object.fromEntries(slopes) };
    });
  });
}
