import { Option, type Command } from 'commander';
import { POINT_FORMATS } from '../../io/write/points.js';
import { closestPoints, prepareClosestPoints } from '../../probing/hits.js';
import { JOB_OPTIONS, modelCommand, positiveNumber, valued } from '../options.js';
import { pointsOption, runPointQuery, type QueryOptions } from '../point-query.js';

interface DistanceFlags extends QueryOptions {
  signed?: boolean;
  maxDistance?: number;
}

export function addDistance(program: Command): void {
  modelCommand(program, {
    name: 'distance',
    summary: 'find the closest point of the true surface to given points',
    examples: [
      'wing.msh --points scan.csv -o gaps.csv',
      'wing.msh --group skin --points scan.csv --signed --max-distance 0.1',
    ],
    options: [
      pointsOption().makeOptionMandatory(),
      new Option('--signed', 'make distances negative inside; the surface must be closed'),
      valued('--max-distance <distance>', 'leave points that are further off as not found', positiveNumber),
    ],
    shared: ['shard', ...JOB_OPTIONS],
    formats: POINT_FORMATS,
  }).action((path: string, options: DistanceFlags) => {
    const { signed, maxDistance, field: fields } = options;
    return runPointQuery(path, options, {
      once: closestPoints,
      prepare: prepareClosestPoints,
      settings: { signed, maxDistance, fields },
      columnsOf: ({ distances, positions, normals }) => ({ distance: distances, closest: positions, normal: normals }),
    });
  });
}
