import { expect, test } from 'vitest';
import { gmshCell, PATCH_FILES, vtkGrid } from '../io/samples.js';
import { rowsOf, useCommand } from '../support/command.js';
import { expectClose } from '../support/oracle.js';

const { run, write } = useCommand();
const points = (text: string) => text.split(' ').map((point) => point.split(',').map(Number));

test('quads are written as triangles, unless --native', () => {
  write('a.bpt', PATCH_FILES['a.bpt']);
  expect(rowsOf(run('eval a.bpt --grid 2 --backend cpu').stdout)).toHaveLength(2 * 2 * 6);
  const native = rowsOf(run('eval a.bpt --grid 2 --backend cpu --native').stdout);
  expect(native).toHaveLength(2 * 9);
  for (const { x, y, cell, u1, u2 } of native) expect([x, y]).toEqual([3 * u1, cell + u2]);
  expect(JSON.parse(run('convert a.bpt').stdout)).toMatchObject({ version: 1 });
});

test('--group keeps the cells of the groups named', () => {
  const { blocks, groups, measure } = JSON.parse(run('info BALL --group skin --json').stdout);
  expect([blocks.map(({ shape }) => shape), groups, measure.volume]).toEqual([['triangle'], ['skin'], 0]);
  write('two.obj', 'v 0 0 0\nv 1 0 0\nv 0 1 0\nv -3 0 0\ng a\nf 1 2 3\ng b\nf 1 3 4\n');
  expect(run('eval two.obj --group b --grid 1 --backend cpu').stdout).toBe(
    'x,y,z,cell,u0,u1,u2\n0,0,0,1,1,0,0\n0,1,0,1,0,1,0\n-3,0,0,1,0,0,1\n',
  );
});

test('--warp moves the cells by a multiple of a field', () => {
  const pointData = { 'a:b': [0, 1, 0] };
  write('sheet.vtu', vtkGrid(points('0,0,0 1,0,0 0,1,0'), [[5, 0, 1, 2]], { pointData }));
  const rows = rowsOf(run('eval sheet.vtu --warp a:b:-2.5 --grid 1 --backend cpu').stdout);
  expect(rows.map(({ z }) => z)).toEqual([0, -2.5, 0]);
});

test('info gives the range between the nodes, and tangled cells are named', () => {
  const nodes = points('0,0,0 1,0,0 0,1,0 0.5,0,0 0.5,0.5,0 0,0.5,0');
  // Along the first edge, u = x (3 - 2x), which is highest at x = 3/4.
  write('hump.vtu', vtkGrid(nodes, [[22, ...nodes.keys()]], { pointData: { u: [0, 1, 0, 1, 1, 0] } }));
  expect(JSON.parse(run('info hump.vtu --json').stdout)).toMatchObject({
    fields: [{ min: [expect.closeTo(0, 5)], max: [expect.closeTo(9 / 8, 5)] }],
    tangled: [],
  });
  write('folded.msh', gmshCell(9, nodes.with(3, [0.5, 0.9, 0])));
  expect(run('info folded.msh').stdout).toMatch(/^tangled +1 cell: 77$/m);
  expect(run('sample folded.msh --count 1 --backend cpu').stderr).toMatch(/^warning: .* 1 tangled cell \(77\)/);
});

test('large whole numbers stay exact in a table, and a mesh warns of them', () => {
  write('ids.vtu', vtkGrid(points('0,0,0 1,0,0 0,1,0'), [[5, 0, 1, 2]], { cellData: { id: [20000001] } }));
  for (const line of ['sample ids.vtu --count 3 --backend cpu', 'eval ids.vtu --grid 1 --backend gpu']) {
    expect(new Set(rowsOf(run(line).stdout).map(({ id }) => id))).toEqual(new Set([20000001]));
  }
  expect(run('tessellate ids.vtu --level 1 --backend cpu -o ids.ply').stderr).toMatch(/warning: field "id" .* rounded/);
});

/** The numbers after each line of an OBJ file that starts with this keyword. */
const statements = (obj: string, keyword: string) =>
  obj.split('\n').flatMap((line) => (line.startsWith(`${keyword} `) ? [line.split(' ').slice(1).map(parseFloat)] : []));

test('tessellate follows a field, and turns the mesh as asked', () => {
  const nodes = points('0,0,0 1,0,0 0,1,0 0.5,0,0 0.5,0.5,0 0,0.5,0');
  write('flat.vtu', vtkGrid(nodes, [[22, ...nodes.keys()]], { pointData: { u: nodes.map(([x]) => x * x) } }));
  const { stdout } = run(
    'tessellate flat.vtu --field-tolerance u=0.01 --orientation flipped --backend cpu --format obj',
  );
  const vertices = statements(stdout, 'v');
  const widths = statements(stdout, 'f')
    .map((face) => face.map((v) => vertices[v - 1][0]))
    .map((xs) => Math.max(...xs) - Math.min(...xs));
  // A chord of x^2 over the width w is w^2 / 4 above it.
  expect(Math.max(...widths) ** 2 / 4).toBeLessThanOrEqual(0.01 + 1e-6);
  expect(new Set(statements(stdout, 'vn').map(([, , z]) => z))).toEqual(new Set([-1]));
});

test("an OBJ's normals do not jump at a smooth edge, and are no field", () => {
  write('tent.obj', 'v 0 0 0\nv 2 0 0\nv 0 1 1\nv 1 -1 2\nv 3 1 -1\nf 1 2 3\nf 2 1 4\nf 3 2 5\n');
  const { stdout, stderr } = run('tessellate tent.obj --level 4 --backend cpu --format obj');
  const normals = statements(stdout, 'vn');
  const normalAt = new Map();
  statements(stdout, 'v').forEach((place, v) => {
    expectClose(normals[v], normalAt.get(`${place}`) ?? normals[v], 1e-6);
    normalAt.set(`${place}`, normals[v]);
  });
  expect([normalAt.size, stderr]).toEqual([3 * 15 - 2 * 5, expect.not.stringMatching(/"normal"/)]);
});
