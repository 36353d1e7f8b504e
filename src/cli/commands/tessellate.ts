import { Option, type Command } from 'commander';
import { engineOf } from '../../evaluator/engine.js';
import { MESH_FORMATS } from '../../io/write/mesh.js';
import { ORIENTATIONS, type Orientation } from '../../model/topology/orientation.js';
import { Subject } from '../../tessellation/subject.js';
import { tessellateSubject, toSubject } from '../../tessellation/tessellate.js';
import type { Topology } from '../../tessellation/topology.js';
import { runMeshJob, toleranceOption, type MeshOptions } from '../mesh-job.js';
import { JOB_OPTIONS, modelCommand, valued, wholeNumber } from '../options.js';
import { showProgress } from '../terminal.js';

interface TessellateFlags extends MeshOptions {
  level?: number;
  orientation: Orientation;
}

export function addTessellate(program: Command): void {
  modelCommand(program, {
    name: 'tessellate',
    summary: 'make a watertight triangle mesh',
    examples: [
      'wing.msh --tolerance 1e-3 -o wing.glb',
      'teapot.bpt --level 8 --orientation outward -o teapot.stl',
      'beam.vtu --warp displacement:10 --tolerance 1e-3 --field-tolerance stress=0.5 -o beam.ply',
    ],
    options: [
      valued('--level <n>', 'the segments of every edge', wholeNumber).conflicts('tolerance'),
      toleranceOption(),
      new Option('--orientation <name>', 'which way the triangles face').choices(ORIENTATIONS).default('file'),
    ],
    shared: ['fieldTolerance', ...JOB_OPTIONS],
    formats: MESH_FORMATS,
  }).action(async (path: string, options: TessellateFlags) => {
    const { level, tolerance, fieldTolerance, orientation, field } = options;
    if ((level ?? tolerance ?? fieldTolerance) === undefined) throw new Error('give --level or --tolerance');
    let topology: Topology | undefined;
    await runMeshJob(path, options, (evaluator, { model, shaded, sameMesh }) => {
      const shading = shaded && {
        normalField: 'normal',
        fields: field ?? model.blocks.flatMap(({ fields }) => Object.keys(fields)),
      };
      const settings = {
        level,
        tolerance,
        fieldTolerance,
        orientation,
        fields: field,
        ...shading,
        onProgress: showProgress,
      };
      const subject =
        sameMesh && topology ? new Subject(model, topology, settings) : toSubject(shaded ?? model, settings);
      ({ topology } = subject);
      return tessellateSubject(engineOf(evaluator), subject, settings);
    });
  });
}
