import type { Command } from 'commander';
import { contour } from '../../contouring/contour.js';
import { quote } from '../../io/file-error.js';
import { MESH_FORMATS } from '../../io/write/mesh.js';
import { fieldRange } from '../../model/bounds/field-range.js';
import { findField } from '../../model/fields.js';
import type { Model } from '../../model/model.js';
import { isEmpty, runMeshJob, toleranceOption, type MeshOptions } from '../mesh-job.js';
import { finiteNumber, modelCommand, repeated, valued, wholeNumber } from '../options.js';
import { formatRange, showProgress, warn } from '../terminal.js';

interface ContourFlags extends MeshOptions {
  field: string[];
  value: number;
  component?: number;
  tolerance: number;
  keep?: string[];
}

function explainEmptyMesh(model: Model, { field: [name], value, component }: ContourFlags): string {
  const length = component === undefined && findField(model, name).components > 1;
  const { min, max } = fieldRange(model, name, { length, onProgress: showProgress });
  const [low, high] = [min[component ?? 0], max[component ?? 0]];
  const part = length ? 'the length of ' : component === undefined ? '' : `component ${component} of `;
  const reason = value < low || value > high ? 'is outside' : 'is not crossed, though it is within';
  return `the mesh is empty: ${value} ${reason} the range of ${part}${quote(name)}, ${formatRange(low, high)}`;
}

export function addContour(program: Command): void {
  modelCommand(program, {
    name: 'contour',
    summary: 'make the isosurface of a field in volumes, and its isolines on surfaces',
    examples: [
      'flow.vtu --field T --value 300 --tolerance 1e-3 -o shell.glb',
      'flow.pvd --field velocity --component 0 --value 0 --tolerance 1e-3 --step all -o wake.pvd',
    ],
    options: [
      valued('--field <name>', 'the field to follow; a vector stands for its length', repeated).makeOptionMandatory(),
      valued('--value <number>', "the field's value on the mesh", finiteNumber).makeOptionMandatory(),
      valued('--component <n>', 'follow one component, counted from 0', wholeNumber),
      toleranceOption().makeOptionMandatory(),
      valued('--keep <name>', 'carry this field; may be repeated (default: all)', repeated),
    ],
    shared: ['fieldTolerance', 'steps', 'warp', 'backend'],
    formats: MESH_FORMATS,
  }).action(async (path: string, options: ContourFlags) => {
    const { field, value, component, tolerance, fieldTolerance, keep: fields } = options;
    if (field.length > 1) throw new Error('--field: give one field to follow; --keep names those to carry');
    const settings = { field: field[0], value, component, tolerance, fieldTolerance, fields, onProgress: showProgress };
    await runMeshJob(path, options, async (evaluator, { model }) => {
      const mesh = await contour(evaluator, model, settings);
      if (isEmpty(mesh)) warn(explainEmptyMesh(model, options));
      return mesh;
    });
  });
}
