import { Option, type Command } from 'commander';
import { POINT_FORMATS } from '../../io/write/points.js';
import { prepareProbe, probe } from '../../probing/probe.js';
import { JOB_OPTIONS, modelCommand, positiveNumber, segment, valued, wholeNumber } from '../options.js';
import { LINE_POINTS, pointsOption, runPointQuery, type QueryOptions } from '../point-query.js';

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
      pointsOption().conflicts(['line', 'count']),
      valued('--line <x,y,z:x,y,z>', 'points evenly spaced from one end to the other', segment),
      valued('--count <n>', `the points of --line, both ends included (default: ${LINE_POINTS})`, wholeNumber),
      new Option('--gradients', "add the fields' gradients"),
      valued('--tolerance <distance>', 'also find points this far outside', positiveNumber),
    ],
    shared: ['shard', ...JOB_OPTIONS],
    formats: POINT_FORMATS,
  }).action((path: string, options: ProbeFlags) => {
    const { gradients, tolerance, field: fields } = options;
    return runPointQuery(path, options, {
      once: probe,
      prepare: prepareProbe,
      settings: { gradients, tolerance, fields },
      columnsOf: (result) =>
        Object.fromEntries(
          Object.entries(result.gradients ?? {}).map(([field, values]) => [`${field}_gradient`, values]),
        ),
    });
  });
}
