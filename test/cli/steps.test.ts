import { readFileSync, rmSync } from 'node:fs';
import { expect, test } from 'vitest';
import { fieldRange, measure } from 'bernstein-gpu';
import { openModel } from 'bernstein-gpu/io';
import { GMSH_SQUARE, gmshData, gmshLevel, RUN } from '../io/set-samples.js';
import { rowsOf, useCommand } from '../support/command.js';

const { run, path, list, read, write } = useCommand();
const writeRun = () => Object.entries(RUN).forEach(([name, content]) => write(name, content));

test('probe --step all gives one table with a time column, also where the mesh changes', () => {
  writeRun();
  write('p.csv', 'x,y,z,tag\n0.5,0.5,0.5,7\n3.25,0.5,1.5,8\n');
  const rows = rowsOf(run('probe run/flow.pvd --points p.csv --step all --gradients --backend cpu').stdout);
  const shown = rows.map(({ time, tag, heat, heat_gradient_0: slope }) =>
    [time, tag, heat, slope].map((value) => Number(value.toFixed(9))),
  );
  expect(shown).toEqual([
    [0.5, 7, 1, 1],
    [0.5, 8, NaN, NaN],
    [3, 7, 3.5, 1],
    [3, 8, NaN, NaN],
    [12, 7, 12.5, 1],
    [12, 8, 15.25, 1],
  ]);
});

test("--step counts a collection's steps from 0, and takes Gmsh's own numbers", () => {
  writeRun();
  expect(JSON.parse(run('info run/flow.pvd --step 2 --json').stdout)).toMatchObject({
    blocks: [{ shape: 'hex', cells: 4 }],
    times: [0.5, 3, 12],
    fields: [{ name: 'heat', min: [expect.closeTo(12)], max: [expect.closeTo(16)] }],
  });
  write('square.msh', GMSH_SQUARE);
  write('data.msh', gmshData(gmshLevel('level', 7, 10, 0.1), gmshLevel('level', 8, 20, 0.2)));
  expect(run('info square.msh --data data.msh --step 20').stdout).toMatch(
    /level \(scalar\): 8\ntimes +2 steps: 0.1, 0.2/,
  );
  expect(run('info square.msh --data data.msh --step 1').stderr).toMatch(/expected one of 10, 20, got 1/);
});

test('a mesh that stays gets the fields of each step', async () => {
  writeRun();
  run('tessellate run/flow.pvd --level 1 --step all --backend cpu -o skin.vtu');
  for (const [step, time] of [0.5, 3, 12].entries()) {
    const skin = await openModel(read(`skin_000${step}.vtu`));
    expect([measure(skin).area, fieldRange(skin, 'heat').min[0]]).toEqual([
      expect.closeTo(time < 12 ? 18 : 28),
      expect.closeTo(time),
    ]);
  }
});

test('steps that share a time are told apart by their numbers', () => {
  write('square.msh', GMSH_SQUARE + gmshLevel('level', 7, 1) + gmshLevel('level', 8, 2));
  expect(run('sample square.msh --count 2 --step all --backend cpu -o dots.vtu').stderr).toMatch(/share a time/);
  expect(read('dots.pvd')).toMatch(/timestep="1".*dots_0001.vtu.*\n.*timestep="2".*dots_0002.vtu/);
  expect(read('dots_0002.vtu')).toMatch(/NumberOfPoints="2"/);
});

test('no piece of any step is written over, and a step that fails leaves no file of the others', () => {
  writeRun();
  const piece = 'run/steps/t12/1.vtu';
  expect(run(`convert run/flow.pvd -o ${piece}`).stderr).toMatch(/same file as the input run\/steps\/t12\/1.vtu/);
  expect(read(piece)).toBe(RUN[piece]);
  rmSync(path(piece));
  expect(run('convert run/flow.pvd --step all -o out.json').stderr).toMatch(
    /t12\/1.vtu \(listed in run\/steps\/t12.pvtu\)/,
  );
  expect(list()).toEqual(['empty.vtu', 'run']);
});

test('--step all writes a file a step, and a collection that opens again', async () => {
  writeRun();
  expect(run('convert run/flow.pvd --step all -o out.pvd').status).toBe(0);
  expect(list()).toEqual(['empty.vtu', 'out.pvd', 'out_0000.vtu', 'out_0001.vtu', 'out_0002.vtu', 'run']);
  const last = await openModel(read('out.pvd'), { step: 2, load: (name) => readFileSync(path(name)) });
  expect([last.times, measure(last).volume]).toEqual([[0.5, 3, 12], expect.closeTo(8)]);
});
