import type { Command } from 'commander';
import { MODEL_FORMATS, modelParts } from '../../io/write/model.js';
import { formatOfSteps, cellsToWrite, writeSteps } from '../job.js';
import { modelCommand, type CommonOptions } from '../options.js';
import { Source } from '../source.js';
import { warn } from '../terminal.js';

export function addConvert(program: Command): void {
  modelCommand(program, {
    name: 'convert',
    summary: "write the curved cells as VTK Bézier cells or as the library's JSON",
    examples: ['wing.msh -o wing.vtu', 'teapot.bpt --native -o teapot.json', 'flow.msh --step all -o flow.pvd'],
    shared: ['native', 'steps', 'warp'],
    formats: MODEL_FORMATS,
  })
    .argument('[output]', 'the same as -o')
    .action(async (path: string, output: string | undefined, given: CommonOptions) => {
      if (output !== undefined && given.output !== undefined) throw new Error('the output is named twice');
      const options = { output, ...given };
      const format = formatOfSteps(options, MODEL_FORMATS);
      await writeSteps(await Source.open(path, options), options, format, ({ model }) =>
        modelParts(cellsToWrite(model, options), format, { onWarning: warn }),
      );
    });
}
