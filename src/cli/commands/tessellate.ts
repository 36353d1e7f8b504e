import type { Command } from 'commander';
import { MESH_FORMATS } from '../../io/write/mesh.js';
import { tessellate } from '../../tessellation/tessellate.js';
import { runMeshJob } from '../mesh-job.js';
import { JOB_OPTIONS, modelCommand, positiveNumber, valued, wholeNumber, type CommonOptions } from '../options.js';
import { showProgress } from '../terminal.js';

interface TessellateFlags extends CommonOptions {
  level?: number;
  tolerance?: number;
}

export function addTessellate(program: Command): void {
  modelCommand(program, {
    name: 'tessellate',
    summary: 'make a watertight triangle mesh',
    examples: ['wing.msh --tolerance 1e-3 -o wing.glb', 'wing.msh --level 8 -o wing.stl'],
    options: [
      valued('--level <n>', 'the segments of every edge', wholeNumber).conflicts('tolerance'),
      valued('--tolerance <distance>', 'the most that mesh and surface may be apart, in model units', positiveNumber),
    ],
    shared: JOB_OPTIONS,
    formats: MESH_FORMATS,
  }).action(async (path: string, options: TessellateFlags) => {
    const { level, tolerance, field: fields } = options;
    if (level === undefined && tolerance === undefined) throw new Error('give --level or --tolerance');
    await runMeshJob(path, options, (evaluator, { model }) =>
      tessellate(evaluator, model, { level, tolerance, fields, onProgress: showProgress }),
    );
  });
}
