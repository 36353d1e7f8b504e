import { existsSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { readPoints } from 'bernstein-gpu/io';
import { rowsOf, useCommand } from '../support/command.js';
import { expectClose } from '../support/oracle.js';
import { temperatureAt, triples } from '../support/shapes.js';

const { run, path, write } = useCommand();

test('the build that the tests run is whole', () => {
  const { exports, bin } = JSON.parse(readFileSync('package.json', 'utf8'));
  const named = JSON.stringify([exports, bin]).match(/dist\/[^"]+/g) ?? [];
  expect(named).toContain('dist/io/index.d.ts');
  expect([...named, 'dist/site/index.html'].filter((file) => !existsSync(file))).toEqual([]);
});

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
  expect(run('info -', { input: run('convert BALL').stdout }).stdout).toMatch(
    /tetrahedra of degree 3; groups: ball\nfield {4}temperature \(scalar\)/,
  );
});

test.each([
  ['gpu', /back end gpu, adapter .+, algorithm vs: [\d,]+ points, [\d,]+ points a second/],
  ['cpu', /back end cpu, algorithm rows/],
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
  expect(readFileSync(path('ball.STL')).length).toBe(84 + 50 * 504);
});

test.each([
  ['sample BALL --count 101 --seed 5', 101],
  ['eval BALL --grid 2', 126 * 6 + 150 * 10],
  ['probe BALL --points p.csv', 7],
])('the shards of %s together are the whole', (line, count) => {
  write('p.csv', `x,y,z,name\n${[0, 1, 2, 3, 4, 5, 6].map((i) => `${i / 5},0.1,0,p${i}\n`).join('')}`);
  const [[header, ...whole], ...shards] = ['', ' --shard 1/2', ' --shard 2/2'].map((shard) =>
    run(`${line} --backend cpu${shard}`).stdout.trimEnd().split('\n'),
  );
  expect(whole).toHaveLength(count);
  expect(shards.map((rows) => rows.shift())).toEqual([header, header]);
  expect(shards[0]).toHaveLength(Math.floor(count / 2));
  expect(shards.flat()).toEqual(whole);
});

test('probe keeps the labels, and leaves a point outside empty', () => {
  write('p.csv', 'Name;Z;Y;X\n=a;0,25;0;0\nb;2;0;0\n');
  const [header, inside, outside] = run('probe BALL --points p.csv --backend cpu').stdout.split('\n');
  expect([header, outside]).toEqual(['x,y,z,found,cell,temperature,Name', '0,0,2,0,,,b']);
  expect(inside).toMatch(/^0,0,0.25,1,\d+,20.7(5|4999)\d*,'=a$/);
});

test('probe --line gives the distance along it', () => {
  const rows = rowsOf(run('probe BALL --line -0.36,0,-0.48:0.84,0,1.12 --count 5 --backend cpu').stdout);
  expectClose(
    rows.map(({ distance }) => distance),
    [0, 0.5, 1, 1.5, 2],
    1e-15,
  );
  expect(rows.map(({ found }) => found)).toEqual([1, 1, 1, 1, 0]);
  expect([rows[0].x, rows[4].z]).toEqual([-0.36, 1.12]);
  for (const { x, y, z, temperature } of rows.slice(0, 3)) expect(temperature).toBeCloseTo(temperatureAt([x, y, z]), 8);
});
