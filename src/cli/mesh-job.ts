// What `tessellate`, `contour` and `slice` share: each step's model becomes one mesh in one file.
import type { Option } from 'commander';
import type { Evaluator } from '../evaluator/types.js';
import { MESH_FORMATS, writeMesh } from '../io/write/mesh.js';
import type { TriangleMesh } from '../model/outputs.js';
import { describeRun, formatOfSteps, withEvaluator, writeSteps } from './job.js';
import { LargeIds } from './large-ids.js';
import { positiveNumber, valued, type CommonOptions } from './options.js';
import { checkRoom } from './output.js';
import { Source, type Step } from './source.js';
import { warnOfTangles } from './tangles.js';
import { formatCount, tell, warn } from './terminal.js';

export interface MeshOptions extends CommonOptions {
  tolerance?: number;
  fieldTolerance?: Record<string, number>;
}

export const toleranceOption = (): Option =>
  valued(
    '--tolerance <distance>',
    'the most that the mesh and the true surface may be apart, in model units',
    positiveNumber,
  );

export const isEmpty = ({ positions }: TriangleMesh): boolean => positions.length === 0;

function describeMesh({ indices, lines, positions }: TriangleMesh): string {
  const segments = lines?.length ? `, ${formatCount(lines.length / 2)} line segments` : '';
  return `${formatCount(indices.length / 3)} triangles, ${formatCount(positions.length / 3)} vertices${segments}`;
}

export async function runMeshJob(
  path: string,
  options: CommonOptions,
  makeMesh: (evaluator: Evaluator, step: Step) => Promise<TriangleMesh>,
): Promise<void> {
  const format = formatOfSteps(options, MESH_FORMATS);
  const source = await Source.open(path, options);
  await withEvaluator(options, (evaluator) =>
    writeSteps(source, options, format, async function* (step) {
      const mesh = await makeMesh(evaluator, step);
      new LargeIds(step.model).warnOfRounding(Object.keys(mesh.fields));
      const bytes = await writeMesh(mesh, format, { onWarning: warn });
      const what = step.left > 1 ? `${step.left} meshes` : 'the mesh';
      await checkRoom(options, step.left * bytes.length, (size) => `${what} would take ${size}`);
      yield bytes;
      warnOfTangles(step);
      tell(`${describeRun(evaluator, options, step)}: ${describeMesh(mesh)}`);
    }),
  );
}
