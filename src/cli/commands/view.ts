import { spawn } from 'node:child_process';
import { Option, type Command } from 'commander';
import { openSeries } from '../../io/open-model.js';
import { selectGroups } from '../groups.js';
import { readInput, readListed, statusOf } from '../input.js';
import { modelCommand, valued, wholeNumber } from '../options.js';
import { writeToStandardOutput } from '../output.js';
import { findStep, readFormat } from '../source.js';
import { tell } from '../terminal.js';
import { serveViewer, type Shown } from '../view-server.js';

interface ViewOptions {
  data?: string[];
  step?: number;
  group?: string[];
  port?: number;
  open: boolean;
}

/** Opening a Gmsh file parses all of it. Above this size that would double a noticeable wait, so the page alone does it. */
const MOST_BYTES_PARSED = 2 ** 22;

/** Checks what the page would otherwise fail on at once, and finds the files that it may ask for. */
async function describeModel(path: string, { data: dataPaths = [], step, group }: ViewOptions): Promise<Shown> {
  const paths = [path, ...dataPaths];
  const inputs = await Promise.all(paths.map(readInput));
  const [{ content, name }, ...data] = inputs;
  const model: Shown['model'] = { name, data: data.map((file) => file.name), groups: group };
  const files: Shown['files'] = new Map();
  const { format, bytes } = await readFormat(content, name);
  if (format !== 'gmsh' || bytes.length <= MOST_BYTES_PARSED || (step ?? group) !== undefined) {
    const series = await openSeries(bytes, { name, data, load: readListed });
    if (step !== undefined) model.step = findStep(series, name, step);
    if (group) selectGroups(await series.read(model.step), group);
    for (const file of await series.files()) files.set(file, file);
  }
  // A file is read again for each request, so that a reload shows a new result. A pipe cannot be.
  inputs.forEach((input, i) =>
    files.set(input.name, paths[i] !== '-' && statusOf(paths[i])?.isFile() ? paths[i] : input.content),
  );
  return { model, files };
}

function openBrowser(address: string): void {
  const openers: Record<string, string[]> = { darwin: ['open'], win32: ['cmd', '/c', 'start', ''] };
  const { BROWSER } = process.env;
  const [command, ...words] = BROWSER ? [BROWSER] : (openers[process.platform] ?? ['xdg-open']);
  const explain = (): void => tell('could not start a browser: open the address in one');
  spawn(command, [...words, address], { stdio: 'ignore', detached: true, windowsHide: true })
    .on('error', explain)
    .on('exit', (status) => status && explain())
    .unref();
}

export function addView(program: Command): void {
  modelCommand(program, {
    name: 'view',
    summary: 'show a model in the browser, or without one the gallery',
    examples: ['', 'flow.pvd', 'star.mesh --data u.gf --port 8000 --no-open'],
    options: [
      valued('--port <n>', 'by default, any that is free', wholeNumber),
      new Option('--no-open', 'only print the address'),
    ],
    shared: ['step'],
    modelIsOptional: true,
  }).action(async (path: string | undefined, options: ViewOptions) => {
    const { port = 0, data, step, group } = options;
    if (port > 65535) throw new Error(`--port: expected at most 65535, got ${port}`);
    if (path === undefined && (data ?? step ?? group) !== undefined)
      throw new Error('--data, --step and --group need a model');
    const address = await serveViewer(port, path === undefined ? undefined : await describeModel(path, options));
    await writeToStandardOutput(`${address}\n`);
    if (process.stdout.isTTY) tell('Ctrl-C stops the viewer.');
    if (options.open) openBrowser(address);
  });
}
