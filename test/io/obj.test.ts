import { expect, test } from 'vitest';
import { measure } from 'bernstein-gpu';
import { openModel, readModel } from 'bernstein-gpu/io';
import { OBJ } from './samples.js';
import { FREE_FORM_OBJ, valueAt } from './set-samples.js';

const close = (values) => values.map((value) => expect.closeTo(value, 12));

test('a rational surface and a Bézier curve come out exactly, in their groups', async () => {
  const model = await openModel(FREE_FORM_OBJ);
  expect(measure(model)).toMatchObject({ area: expect.closeTo(Math.PI, 9), length: expect.closeTo(3, 12) });
  const [wall, rail] = model.blocks;
  expect(wall.geometry).toMatchObject({ shape: 'quad', degrees: [2, 1] });
  expect(valueAt(wall.geometry, 0, [0.5, 0.25])).toEqual(close([Math.SQRT1_2, Math.SQRT1_2, 0.5]));
  expect(rail.geometry.weights).toBeUndefined();
  expect(model.blocks.map(({ cellIds, groups }) => [[...cellIds], Object.keys(groups)])).toEqual([
    [[0], ['wall']],
    [[1, 2], ['hand rail']],
  ]);
  expect(model.warnings).toEqual(['trimming is not applied: 1 surface with trim or hole came out whole']);
});

test.each(['3\\\n', '3 \\ \r\n'])('a line goes on after %j', async (end) => {
  expect(await openModel(FREE_FORM_OBJ.replace('3 \\\n', end))).toEqual(await openModel(FREE_FORM_OBJ));
});

test('the range, not the knots, says how much exists', async () => {
  // With its control points at the means of their knots, the surface is (u, v, u v).
  const [u, v] = [
    [0, 1, 2, 4, 5, 7, 8],
    [0, 1, 3, 4, 6],
  ];
  const points = [1, 3, 4].flatMap((y) => [1.5, 3, 4.5, 6].map((x) => `v ${x} ${y} ${x * y}\n`));
  const surface = `surf 2.5 4.5 1.5 4 ${points.map((_, i) => i + 1).join(' ')}\nparm u ${u.join(' ')}\nparm v ${v.join(' ')}`;
  const [{ geometry }] = (await openModel(`${points.join('')}cstype bspline\ndeg 2 1\n${surface}\nend`)).blocks;
  expect([0, 1, 2, 3].map((patch) => valueAt(geometry, patch, [0.5, 0]))).toEqual(
    [3.25, 4.25].flatMap((x) => [1.5, 3].map((y) => close([x, y, x * y]))),
  );
  expect(geometry.count).toBe(4);
});

test('polygons carry their quadratic normals, except through readModel, and come before splines', async () => {
  const text = `${OBJ}cstype bezier\ndeg 2\ncurv 0 1 1 2 3\nparm u 0 1\nend\n`;
  const { blocks } = await openModel(text);
  expect(blocks[0].fields.normal).toMatchObject({ degree: 2, components: 3 });
  expect(valueAt(blocks[0].fields.normal, 0, [0.2, 0.3])).toEqual(close([0, 0, 1]));
  expect([...blocks.at(-1).cellIds]).toEqual([4]);
  expect(Object.keys((await readModel(text)).blocks[0].fields)).toEqual(['uv']);
  const odd = text.replace('bezier', 'cardinal');
  expect((await readModel(odd)).warnings).toEqual(['skipped 1 spline of a type such as "cardinal"']);
  await expect(openModel(odd)).rejects.toMatchObject({ code: 'unsupported' });
});

test('a small file cannot expand into a huge surface', async () => {
  const knots = [...Array(233).keys()].join(' ');
  const text = `v 0 0 0\ncstype bspline\ndeg 32 32\nsurf 32 200 32 200 ${'1 '.repeat(200 * 200)}\nparm u ${knots}\nparm v ${knots}\nend`;
  await expect(openModel(text, { name: 'a.obj' })).rejects.toThrow(
    'a.obj: as Bézier patches the splines would take 984 MB',
  );
});

test('a statement that names a file or a command is only counted', async () => {
  const { warnings } = await openModel(`${OBJ}call other.obj\ncsh echo\n`);
  expect(warnings).toEqual(['skipped 1 "call" statement, 1 "csh" statement']);
});

test.each([
  ['rat bspline', 'rat taylor', 'line 18: surf: the type "taylor" is not read'],
  ['deg 2 1', 'deg 2', 'expected deg with 2 whole numbers'],
  ['deg 2 1', 'deg 40 1', 'expected a degree of at most 32'],
  ['-3 -2 -1', '-3 -2', 'expected 3 × 2 control points for deg and parm, got 5'],
  ['-3 -2 -1', '-3 -2 7', 'one of the 6 v lines so far'],
  ['surf 0 1 0 4', 'surf 0 1 0 5', 'expected a rising range within 0 to 4'],
  ['surf 0 1', 'surf 1 0', 'expected a rising range within 0 to 1'],
  ['parm v 0 0 4 4\n', '', 'expected parm v with at least 4 numbers, got none'],
  ['0 0 4 4', '0 5 4 4', 'the numbers of parm v decrease'],
  ['v 1 0 0', 'v 1 0 0 0', 'expected positive weights, got 0'],
  ['2.5\nend', '2.5', 'curv: expected end after it: the file may be cut'],
  ['g wall', 'parm u 0 1', 'expected curv or surf before parm'],
])('with %j as %j, it is refused', async (from, to, message) => {
  await expect(openModel(FREE_FORM_OBJ.replace(from, to))).rejects.toThrow(message);
});
