import type { Command } from 'commander';
import { MODEL_FORMATS, writeModel } from '../../io/write/model.js';
import { formatOf, loadModel, once, writeOutput } from '../files.js';
import { modelCommand, withOutput, type CommonOptions } from '../options.js';
import { warn } from '../terminal.js';

export function addConvert(program: Command): void {
  const command = modelCommand(
    program,
    'convert',
    "write the curved cells as VTK Bézier cells or as the library's JSON",
    ['wing.msh -o wing.vtu', 'teapot.bpt -o teapot.json'],
  ).argument('[output]', 'the same as -o');
  withOutput(command, MODEL_FORMATS).action(async (path: string, output: string | undefined, given: CommonOptions) => {
    if (output !== undefined && given.output !== undefined) throw new Error('the output is named twice');
    const options = { output, ...given };
    const format = formatOf(options, MODEL_FORMATS);
    const model = await loadModel(path, options);
    await writeOutput(
      options,
      format,
      once(() => writeModel(model, format, { onWarning: warn })),
    );
  });
}
