import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { readPoints } from 'bernstein-gpu/io';
import { expectClose } from '../support/oracle.js';
import { fixturePath, temperatureAt, triples } from '../support/shapes.js';

const MAIN = resolve('dist/cli/main.js');
const BALL = fixturePath('ball.msh');
let cwd: string;
beforeEach(() => void (cwd = mkdtempSync(join(tmpdir(), 'bernstein-'))));
afterEach(() => rmSync(cwd, { recursive: true }));

const run = (line: string, input?) =>
  spawnSync(process.execPath, [MAIN, ...line.split(' ').map((word) => (word === 'BALL' ? BALL : word))], {
    cwd,
    input,
    encoding: 'utf8',
    maxBuffer: 1e8,
  });
const start = (...words) => spawn(process.execPath, [MAIN, ...words], { cwd });

test('--help has examples, and --version the version', () => {
  expect(run('--help').stdout).toMatch(/Examples:\n {2}bernstein info/);
  expect(run('sample --help').stdout).toMatch(/--shard 3\/16/);
  expect(run('--version').stdout.trim()).toBe(JSON.parse(readFileSync('package.json', 'utf8')).version);
});

test('info describes a model, also after conversion and from standard input', () => {
  const info = JSON.parse(run('info BALL --json').stdout);
  expect(info).toMatchObject({
    blocks: [
      { dimension: 2, groups: ['skin'] },
      { dimension: 3, degree: 3 },
    ],
    fields: [{ name: 'temperature', components: 1 }],
    warnings: [],
  });
  expectClose([...Object.values(info.measure), info.bounds.max[2]], [0, 4 * Math.PI, (4 * Math.PI) / 3, 1], 0.02);
  expect(run('convert BALL -o ball.vtu').status).toBe(0);
  expect(JSON.parse(run('info ball.vtu --json').stdout).measure).toEqual(info.measure);
  expect(run('info -', run('convert BALL').stdout).stdout).toMatch(
    /tetrahedra of degree 3; groups: ball\nfield {4}temperature \(scalar\)/,
  );
});

test.each([
  ['gpu', /back end gpu, adapter .+, algorithm vs: [\d,]+ points, [\d,]+ points a second/],
  ['cpu', /back end cpu, algorithm horner/],
])('eval on the %s writes points and fields, and says what ran', async (backend, message) => {
  const { stdout, stderr } = run(`eval BALL --grid 4 --backend ${backend}`);
  expect(stderr).toMatch(message);
  const { positions, labels } = await readPoints(stdout);
  expect(Object.keys(labels)).toEqual(['cell', 'u0', 'u1', 'u2', 'u3', 'temperature']);
  expect(positions.length / 3).toBe(126 * 15 + 150 * 35);
  expectClose(labels.temperature.map(Number), triples(positions).map(temperatureAt), 3e-5);
});

test('tessellate writes the format of its extension', () => {
  expect(run('tessellate BALL --level 2 --backend cpu -o ball.STL').stderr).toMatch(/504 triangles/);
  expect(readFileSync(join(cwd, 'ball.STL')).length).toBe(84 + 50 * 504);
});

test('shards together are the whole', () => {
  const rows = (more) =>
    run(`sample BALL --count 1e2 --seed 5 --backend cpu${more}`).stdout.trim().split('\n').slice(1);
  expect([1, 2, 3].flatMap((part) => rows(` --shard ${part}/3`))).toEqual(rows(''));
  expect(rows('')).toHaveLength(100);
});

test('probe keeps the labels, and leaves a point outside empty', () => {
  writeFileSync(join(cwd, 'p.csv'), 'Name;Z;Y;X\n=a;0,25;0;0\nb;2;0;0\n');
  const [header, inside, outside] = run('probe BALL --points p.csv --backend cpu').stdout.split('\n');
  expect([header, outside]).toEqual(['x,y,z,found,cell,temperature,Name', '0,0,2,0,,,b']);
  expect(inside).toMatch(/^0,0,0.25,1,\d+,20.7(5|4999)\d*,'=a$/);
});

test.each([
  ['info missing.msh', /cannot read missing.msh: no such file/],
  ['info cut.msh', /cut.msh, line \d+: /],
  ['tessellate BALL -o kept.ply', /--level or --tolerance/],
  ['tessellate BALL --level 1e6 --backend cpu -o kept.ply', /would need/],
  ['tessellate BALL --level 2 -o kept.xyz', /expected one of glb/],
  ['sample BALL --count many', /--count.*whole number/],
  ['sample BALL --count 9 --shard 0/3', /from 1 to n/],
  ['sample BALL --count 9 --dimension 1 --backend cpu -o kept.ply', /dimension 1/],
  ['convert BALL -o nowhere/ball.json', /cannot write nowhere\/ball.json/],
])('%s fails with one line, and harms no file', (line, message) => {
  writeFileSync(join(cwd, 'cut.msh'), readFileSync(BALL).subarray(0, 5000));
  writeFileSync(join(cwd, 'kept.ply'), 'mine');
  const { status, stdout, stderr } = run(line);
  expect([status, stdout]).toEqual([1, '']);
  expect(stderr).toMatch(/^bernstein: .*\n$/);
  expect(stderr).toMatch(message);
  expect([readdirSync(cwd).sort(), readFileSync(join(cwd, 'kept.ply'), 'utf8')]).toEqual([
    ['cut.msh', 'kept.ply'],
    'mine',
  ]);
});

test('Ctrl-C leaves the file that was there, and no other', async () => {
  writeFileSync(join(cwd, 'kept.ply'), 'mine');
  const child = start('sample', BALL, '--count', '1e10', '--backend', 'cpu', '-o', 'kept.ply');
  await vi.waitFor(() => expect(readdirSync(cwd)).toHaveLength(2), 30_000);
  child.kill('SIGINT');
  expect(await once(child, 'exit')).toEqual([null, 'SIGINT']);
  expect([readdirSync(cwd), readFileSync(join(cwd, 'kept.ply'), 'utf8')]).toEqual([['kept.ply'], 'mine']);
});

test('a closed pipe ends it quietly', async () => {
  const child = start('sample', BALL, '--count', '1e10', '--backend', 'cpu');
  const messages = child.stderr.toArray();
  child.stdout.once('data', () => child.stdout.destroy());
  expect([await once(child, 'exit'), await messages]).toEqual([[0, null], []]);
});
