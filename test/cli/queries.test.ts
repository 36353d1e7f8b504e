import { expect, test } from 'vitest';
import { measure } from 'bernstein-gpu';
import { openModel } from 'bernstein-gpu/io';
import { cubes } from '../io/set-samples.js';
import { rowsOf, useCommand } from '../support/command.js';
import { expectClose } from '../support/oracle.js';
import { temperatureAt, triples } from '../support/shapes.js';

const { run, read, write } = useCommand();

/** The vertices of a mesh that the command wrote, and its measure. */
async function meshOf(line: string) {
  const model = await openModel(run(`${line} --backend cpu --format vtu`).stdout);
  return { ...measure(model), vertices: model.blocks.flatMap(({ geometry }) => triples(geometry.coefficients)) };
}

test('contour follows a field, and says its range when it is not met', async () => {
  const { area, vertices } = await meshOf('contour BALL --field temperature --value 22 --tolerance 3e-3');
  expectClose(
    vertices.map(temperatureAt),
    vertices.map(() => 22),
    1e-4,
  );
  expect(area).toBeCloseTo(Math.PI * (1 - 4 / 14), 1);

  const { status, stderr } = run('contour BALL --field temperature --value -5 --tolerance 1 --backend cpu -o none.ply');
  expect(stderr).toMatch(/^warning: .*-5 is outside the range of "temperature", 16.2\d+ to 23.7\d+\n/);
  expect([status, read('none.ply')]).toEqual([0, expect.stringMatching(/element vertex 0\n/)]);
});

test('slice cuts volumes into a surface, and surfaces into lines', async () => {
  const { length, area, vertices } = await meshOf('slice BALL --point -0.6,5,5 --normal -2,0,0 --tolerance 3e-3');
  expectClose(
    vertices.map(([x]) => x),
    vertices.map(() => -0.6),
    1e-6,
  );
  expectClose([length, area], [2 * Math.PI * 0.8, Math.PI * 0.64], 0.03);
});

test('distance gives the closest point, with the normal and the fields there', () => {
  write('cube.vtu', cubes([0]));
  write('p.csv', 'x,y,z,tag\n0.25,0.5,3,7\n0.875,0.5,0.5,8\n9,9,9,9\n');
  const { stdout, stderr } = run('distance cube.vtu --points p.csv --signed --max-distance 5 --backend cpu');
  const [above, inside, far] = rowsOf(stdout);
  const near = (row) => Object.fromEntries(Object.entries(row).map(([name, x]) => [name, expect.closeTo(x, 9)]));
  expect(above).toMatchObject(near({ distance: 2, closest_0: 0.25, closest_2: 1, normal_2: 1, heat: 0.25, tag: 7 }));
  expect(inside).toMatchObject(near({ distance: -0.125, closest_0: 1, normal_0: 1, heat: 1 }));
  expect([far, stderr]).toMatchObject([{ found: 0, distance: NaN, tag: 9 }, expect.stringMatching(/found 2 of 3/)]);
});
