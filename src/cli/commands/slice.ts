import type { Command } from 'commander';
import { slice } from '../../contouring/contour.js';
import { MESH_FORMATS } from '../../io/write/mesh.js';
import type { Vector3 } from '../../model/origin.js';
import { isEmpty, runMeshJob, toleranceOption, type MeshOptions } from '../mesh-job.js';
import { JOB_OPTIONS, modelCommand, valued, vector } from '../options.js';
import { showProgress, warn } from '../terminal.js';

interface SliceFlags extends MeshOptions {
  point: Vector3;
  normal: Vector3;
  tolerance: number;
}

export function addSlice(program: Command): void {
  modelCommand(program, {
    name: 'slice',
    summary: 'cut volumes and surfaces with a plane',
    examples: ['flow.vtu --point 0,0,0.5 --normal 0,0,1 --tolerance 1e-3 --field-tolerance T=0.1 -o cut.vtu'],
    options: [
      valued('--point <x,y,z>', 'any point of the plane', vector).makeOptionMandatory(),
      valued('--normal <x,y,z>', "the plane's normal, of any length", vector).makeOptionMandatory(),
      toleranceOption().makeOptionMandatory(),
    ],
    shared: ['fieldTolerance', ...JOB_OPTIONS],
    formats: MESH_FORMATS,
  }).action((path: string, options: SliceFlags) => {
    const { point, normal, tolerance, fieldTolerance, field: fields } = options;
    const settings = { point, normal, tolerance, fieldTolerance, fields, onProgress: showProgress };
    return runMeshJob(path, options, async (evaluator, { model }) => {
      const mesh = await slice(evaluator, model, settings);
      if (isEmpty(mesh)) warn('the mesh is empty: the plane does not cross the model');
      return mesh;
    });
  });
}
