// The command's work. main.ts starts it.
import { createRequire } from 'node:module';
import { Command, CommanderError } from 'commander';
import { messageOf } from '../base/errors.js';
import { addBench } from './commands/bench.js';
import { addContour } from './commands/contour.js';
import { addConvert } from './commands/convert.js';
import { addDistance } from './commands/distance.js';
import { addEval } from './commands/eval.js';
import { addInfo } from './commands/info.js';
import { addProbe } from './commands/probe.js';
import { addSample } from './commands/sample.js';
import { addSlice } from './commands/slice.js';
import { addTessellate } from './commands/tessellate.js';
import { addView } from './commands/view.js';
import { failureLine } from './reports.js';
import { report } from './terminal.js';

const EXAMPLES = `
Examples:
  bernstein info wing.msh --json
  bernstein view flow.pvd
  bernstein eval wing.msh --grid 16 --backend gpu -o points.csv
  bernstein tessellate wing.msh --tolerance 1e-3 -o wing.glb
  bernstein sample wing.msh --count 1e8 --seed 1 --shard 3/16 -o part3.ply
  bernstein probe flow.vtu --points sensors.csv -o values.csv
  bernstein contour flow.vtu --field T --value 300 --tolerance 1e-3 -o shell.glb
  bernstein convert wing.msh -o wing.vtu`;

const complain = (text: string): void => void report({ text, failure: true });

const program = new Command('bernstein')
  .description('View, evaluate, tessellate, sample and query curved meshes and Bézier patches.')
  .version(createRequire(import.meta.url)('../../package.json').version)
  .configureOutput({
    writeErr: complain,
    outputError: (text) => complain(failureLine(text.replace(/^error: /, '').trim())),
  })
  .exitOverride()
  .addHelpText('after', EXAMPLES);
for (const add of [
  addView,
  addInfo,
  addEval,
  addTessellate,
  addSample,
  addProbe,
  addDistance,
  addContour,
  addSlice,
  addConvert,
  addBench,
])
  add(program);

// The write that failed hears of it, below.
process.stdout.on('error', () => {});
// Nobody waits for the result once main.ts has been killed.
process.on('disconnect', () => process.exit(1)).channel?.unref();

try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) process.exitCode = error.exitCode;
  // A reader such as `head` has all that it wants.
  else if ((error as NodeJS.ErrnoException).code !== 'EPIPE') {
    complain(failureLine(messageOf(error)));
    process.exitCode = 1;
  }
}
