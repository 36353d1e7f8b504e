import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

/** A Python that has the module: the one that PYTHON names, else the system's or the first on the path. */
export function pythonWith(module: 'vtk' | 'gmsh' | 'numpy'): string | undefined {
  const candidates = process.env.PYTHON ? [process.env.PYTHON] : ['/usr/bin/python3', 'python3'];
  return candidates.find((python) => spawnSync(python, ['-c', `import ${module}`]).status === 0);
}

export const notInstalled = (module: string): string => `${module} is not installed`;

/** Runs a task of scripts/peers.py, and returns the JSON that it prints last. */
export function runPeer<Result>(python: string, task: string, ...given: (string | number)[]): Result {
  const { status, stdout, stderr } = spawnSync(python, ['scripts/peers.py', task, ...given.map(String)], {
    encoding: 'utf8',
    maxBuffer: 2 ** 28,
  });
  if (status !== 0) throw new Error(`peers.py ${task} failed: ${stderr}`);
  return JSON.parse(stdout.trim().split('\n').at(-1) as string);
}

/** An empty folder that is removed when the process ends. */
export function scratchFolder(): string {
  const folder = mkdtempSync(join(tmpdir(), 'bernstein-'));
  process.once('exit', () => rmSync(folder, { recursive: true, force: true }));
  return folder;
}
