import { Option, type Command } from 'commander';
import { MESH_FORMATS, writeMesh } from '../../io/write/mesh.js';
import { tessellate } from '../../tessellation/tessellate.js';
import { formatOf, loadModel, once, writeOutput } from '../files.js';
import {
  describeBackend,
  modelCommand,
  positiveNumber,
  wholeNumber,
  withEvaluation,
  withEvaluator,
  withOutput,
  type CommonOptions,
} from '../options.js';
import { formatCount, showProgress, tell, warn } from '../terminal.js';

export function addTessellate(program: Command): void {
  const command = modelCommand(program, 'tessellate', 'make a watertight triangle mesh', [
    'wing.msh --tolerance 1e-3 -o wing.glb',
    'wing.msh --level 8 -o wing.stl',
  ])
    .addOption(new Option('--level <n>', 'the segments of every edge').argParser(wholeNumber).conflicts('tolerance'))
    .option('--tolerance <distance>', 'the most that mesh and surface may be apart, in model units', positiveNumber);
  withOutput(withEvaluation(command), MESH_FORMATS).action(
    async (path: string, options: CommonOptions & { level?: number; tolerance?: number }) => {
      const { level, tolerance, field: fields } = options;
      if (level === undefined && tolerance === undefined) throw new Error('give --level or --tolerance');
      const format = formatOf(options, MESH_FORMATS);
      const model = await loadModel(path, options);
      await withEvaluator(options, async (evaluator) => {
        let sizes = '';
        const make = async (): Promise<Uint8Array> => {
          const mesh = await tessellate(evaluator, model, { level, tolerance, fields, onProgress: showProgress });
          sizes = `${formatCount(mesh.indices.length / 3)} triangles, ${formatCount(mesh.positions.length / 3)} vertices`;
          return writeMesh(mesh, format, { onWarning: warn });
        };
        await writeOutput(options, format, once(make));
        tell(`${describeBackend(evaluator)}: ${sizes}`);
      });
    },
  );
}
