import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, linkSync, openSync, readFileSync, statSync, symlinkSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import { expect, test, vi } from 'vitest';
import { BALL, MAIN, useCommand } from '../support/command.js';

const { run, start, path, list, read, write } = useCommand();

test.each([
  ['info missing.msh', /cannot read missing.msh: no such file/],
  ['info cut.msh', /cut.msh, line \d+: /],
  ['info BALL --group pip', /groups \("skin", "ball"\), got "pip"/],
  ['tessellate BALL -o kept.ply', /--level or --tolerance/],
  ['tessellate BALL --level 1e6 --backend cpu -o kept.ply', /would need/],
  ['tessellate BALL --level 2 -o kept.xyz', /expected one of glb/],
  ['sample BALL --count many', /--count.*whole number/],
  ['sample BALL --count 9 --shard 0/3', /from 1 to n/],
  ['sample BALL --count 9 --dimension 1 --backend cpu -o kept.ply', /dimension 1/],
  [
    'sample BALL --count 1e15 -o kept.ply',
    /1,000,000,000,000,000 points would take at least .*, and the disk has .* free/,
  ],
  ['eval BALL --grid 100000 --backend cpu -o kept.ply', /points would take at least .*, and the disk has .* free/],
  ['probe BALL --line 0,0,0:1', /--line.*Expected X,Y,Z/],
  ['convert BALL -o nowhere/ball.json', /cannot write nowhere\/ball.json/],
])('%s fails with one line, and harms no file', (line, message) => {
  write('cut.msh', readFileSync(BALL).subarray(0, 5000));
  write('kept.ply', 'mine');
  const { status, stdout, stderr } = run(line);
  expect([status, stdout]).toEqual([1, '']);
  expect(stderr).toMatch(/^bernstein: .*\n$/);
  expect(stderr).toMatch(message);
  expect([list(), read('kept.ply')]).toEqual([['cut.msh', 'kept.ply'], 'mine']);
});

test('an output that is an input is refused, by whatever path or link', () => {
  const [mesh, points] = [readFileSync(BALL, 'utf8'), 'x,y,z\n0,0,0\n'];
  write('ball.msh', mesh);
  write('points.csv', points);
  symlinkSync('.', path('here'));
  symlinkSync('ball.msh', path('soft.json'));
  linkSync(path('ball.msh'), path('hard.ply'));
  const descriptor = openSync(path('ball.msh'), 'r+');
  for (const [line, stdio] of [
    ['convert ball.msh soft.json'],
    ['tessellate ball.msh --level 1 --backend cpu -o hard.ply'],
    ['probe ball.msh --points points.csv -o here/points.csv'],
    ['convert ball.msh', ['ignore', descriptor, 'pipe']],
    ['convert - -o soft.json', [descriptor, 'pipe', 'pipe']],
  ]) {
    expect(run(line as string, { stdio }).stderr).toMatch(/^bernstein: cannot write .*: it is the same file as /);
  }
  closeSync(descriptor);
  expect([read('ball.msh'), read('hard.ply'), read('points.csv')]).toEqual([mesh, mesh, points]);
});

test.each([
  ['writing', 'sample BALL --count 1e7', 'SIGINT'],
  ['in the middle of a long computation', 'tessellate BALL --level 300', 'SIGTERM'],
] as const)(
  'a signal while %s ends it in a second, and leaves only the file that was there',
  async (_, line, signal) => {
    write('kept.ply', 'mine');
    const child = start(`${line} --backend cpu -o kept.ply`);
    await vi.waitFor(() => expect(list()).toHaveLength(2), 60_000);
    await setTimeout(200);
    child.kill(signal);
    expect(await Promise.race([once(child, 'close'), setTimeout(1000)])).toEqual([null, signal]);
    expect([list(), read('kept.ply')]).toEqual([['kept.ply'], 'mine']);
  },
);

test('convert writes more JSON than its heap could hold', () => {
  const net = Array.from({ length: 17 * 17 }, (_, i) => `${i / 7} ${i % 17} ${(i % 5) / 3}\n`).join('');
  write('large.bpt', `600\n${`16 16\n${net}`.repeat(600)}`);
  const { stderr } = run('convert large.bpt large.json', {
    env: { ...process.env, NODE_OPTIONS: '--max-old-space-size=24' },
  });
  expect(stderr).toBe('');
  expect(statSync(path('large.json')).size).toBeGreaterThan(26e6);
});

test('a closed pipe ends it quietly', async () => {
  const child = start('sample BALL --count 1e10 --backend cpu');
  const messages = child.stderr.toArray();
  child.stdout.once('data', () => child.stdout.destroy());
  expect([await once(child, 'exit'), (await messages).join('')]).toEqual([[0, null], '']);
});

test("a driver's chatter is shown only on request", () => {
  const words = 'eval BALL --grid 1 --backend gpu -o points.npy';
  const env = { ...process.env, VK_LOADER_DEBUG: 'info' };
  expect(run(words, { env }).stderr).toMatch(/^back end gpu.*\n$/);
  expect(run(words, { env: { ...env, BERNSTEIN_DEBUG: '1' } }).stderr.split('\n').length).toBeGreaterThan(2);
});

test.runIf(process.platform !== 'win32')("the shell's pipes serve as files", () => {
  const script = '"$0" "$1" probe <(cat "$2") --points <(echo 0,0,0) --backend cpu -o >(cat) 2>/dev/null';
  expect(execFileSync('bash', ['-c', script, process.execPath, MAIN, BALL], { encoding: 'utf8' })).toMatch(
    /\n0,0,0,1,/,
  );
});
