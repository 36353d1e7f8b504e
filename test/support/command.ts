import { spawn, spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { afterEach, beforeEach } from 'vitest';
import { fixturePath } from './shapes.js';

export const MAIN = resolve('dist/cli/main.js');
export const BALL = fixturePath('ball.msh');

/** The built command, run in a new folder for each test. In a line, the word BALL is that fixture's path. */
export function useCommand() {
  let cwd: string;
  const started: ReturnType<typeof spawn>[] = [];
  beforeEach(() => void (cwd = mkdtempSync(join(tmpdir(), 'bernstein-'))));
  afterEach(() => {
    for (const child of started.splice(0)) child.kill();
    rmSync(cwd, { recursive: true });
  });
  const wordsOf = (line: string) => [MAIN, ...line.split(' ').map((word) => (word === 'BALL' ? BALL : word))];
  const path = (name: string) => join(cwd, name);
  return {
    path,
    list: () => readdirSync(cwd).sort(),
    read: (name: string) => readFileSync(path(name), 'utf8'),
    write(name: string, content: string | Uint8Array) {
      mkdirSync(dirname(path(name)), { recursive: true });
      writeFileSync(path(name), content);
    },
    run: (line: string, options = {}) =>
      spawnSync(process.execPath, wordsOf(line), { cwd, encoding: 'utf8', maxBuffer: 1e8, timeout: 1e5, ...options }),
    start(line: string, options = {}) {
      const child = spawn(process.execPath, wordsOf(line), { cwd, ...options });
      started.push(child);
      return child;
    },
  };
}

/** The rows of a CSV of numbers, by column name. An empty cell is NaN. */
export function rowsOf(csv: string): Record<string, number>[] {
  const [names, ...rows] = csv
    .trimEnd()
    .split('\n')
    .map((line) => line.split(','));
  return rows.map((cells) => Object.fromEntries(names.map((name, c) => [name, parseFloat(cells[c])])));
}
