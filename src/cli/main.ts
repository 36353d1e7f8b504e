#!/usr/bin/env node
import { createRequire } from 'node:module';
import { Command } from 'commander';
import { messageOf } from '../base/errors.js';
import { addBench } from './commands/bench.js';
import { addConvert } from './commands/convert.js';
import { addEval } from './commands/eval.js';
import { addInfo } from './commands/info.js';
import { addProbe } from './commands/probe.js';
import { addSample } from './commands/sample.js';
import { addTessellate } from './commands/tessellate.js';
import { tell } from './terminal.js';

const EXAMPLES = `
Examples:
  bernstein info wing.msh --json
  bernstein eval wing.msh --grid 16 --backend gpu -o points.csv
  bernstein tessellate wing.msh --tolerance 1e-3 -o wing.glb
  bernstein sample wing.msh --count 1e8 --seed 1 --shard 3/16 -o part3.ply
  bernstein probe flow.vtu --points sensors.csv -o values.csv
  bernstein convert wing.msh -o wing.vtu`;

const program = new Command('bernstein')
  .description('Evaluate, tessellate, sample and probe curved meshes and Bézier patches.')
  .version(createRequire(import.meta.url)('../../package.json').version)
  .configureOutput({ outputError: (text) => tell(`bernstein: ${text.replace(/^error: /, '').trim()}`) })
  .addHelpText('after', EXAMPLES);
for (const add of [addInfo, addEval, addTessellate, addSample, addProbe, addConvert, addBench]) add(program);

// The write that failed hears of it, below.
for (const stream of [process.stdout, process.stderr]) stream.on('error', () => {});

try {
  await program.parseAsync();
} catch (error) {
  // A reader such as `head` has all that it wants.
  if ((error as NodeJS.ErrnoException).code !== 'EPIPE') {
    tell(`bernstein: ${messageOf(error)}`);
    process.exitCode = 1;
  }
}
