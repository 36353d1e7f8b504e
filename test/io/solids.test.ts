import { describe, expect, test } from 'vitest';
import { createEvaluator, measure } from 'bernstein-gpu';
import { openModel, readModel, splitQuads } from 'bernstein-gpu/io';
import { expectClose, expectRefusal } from '../support/oracle.js';
import { fixtureBytes } from '../support/shapes.js';
import { gmshCell, PATCH_FILES, scattered, textOf, vtkCell } from './samples.js';

const { parameters, gmsh, vtk } = JSON.parse(textOf('formats/solids.json'));
const cpu = await createEvaluator({ backend: 'cpu' });
const valueOf = async (patches) => (await cpu.evaluate(patches, { parameters })).values;
const firstBlock = async (text) => (await openModel(text)).blocks[0];

describe('Gmsh', () => {
  test.each(gmsh)('$shape of type $type is where Gmsh puts it', async ({ type, shape, nodes, position }) => {
    const points = scattered(nodes);
    const records = points.map((xyz, i) => `${3 * i + 2} ${xyz.join(' ')}`).join('\n');
    const header = (name, count) => `1\n"${name}"\n1\n0\n3\n0\n3\n${count}\n`;
    const { geometry, fields } = await firstBlock(
      `${gmshCell(type, points)}$NodeData\n${header('nodal', nodes)}${records}\n$EndNodeData\n` +
        `$ElementNodeData\n${header('own', 1)}77 ${nodes} ${points.flat().join(' ')}\n$EndElementNodeData\n` +
        `$ElementData\n${header('flat', 1)}77 4 5 6\n$EndElementData\n`,
    );
    expect(geometry.shape).toBe(shape);
    for (const patches of [geometry, fields.nodal, fields.own]) expectClose(await valueOf(patches), position, 1e-8);
    expectClose(await valueOf(fields.flat), [4, 5, 6], 1e-15);
  });

  const [u, v, w] = parameters;
  test.each([
    ['hexahedron', 5, 8, 8, (2 * u - 1) ** 2 * (2 * v - 1) * (2 * w - 1)],
    ['prism', 6, 6, 7, u ** 2 * v * (2 * w - 1)],
    ['pyramid', 7, 5, 6, (2 * u - 1) ** 2 * (2 * v - 1) * (1 - w) ** 2 * w],
  ])('a field on a %s follows its interpolation scheme', async (_, type, nodes, topology, monomial) => {
    const scheme = `$InterpolationScheme\n"s"\n1\n${topology}\n2\n2 2\n1 0\n0 1\n2 3\n0 0 0\n2 1 1\n$EndInterpolationScheme\n`;
    const data = '$ElementNodeData\n2\n"f"\n"s"\n1\n0\n3\n0\n1\n1\n77 2 5 3\n$EndElementNodeData\n';
    const { fields } = await firstBlock(gmshCell(type, scattered(nodes)) + scheme + data);
    expectClose(await valueOf(fields.f), [5 + 3 * monomial], 1e-13);
  });

  test('an element with too few nodes is named', async () => {
    const text = gmshCell(5, scattered(7));
    await expectRefusal(() => openModel(text), 'invalid-file', /line 16: element 77: expected 8 nodes .* got 7/);
  });

  test('an incomplete prism above order 2 is skipped by name', async () => {
    await expectRefusal(() => openModel(gmshCell(111, scattered(24))), 'unsupported', /1 incomplete prism/);
  });
});

describe('VTK', () => {
  test.each(vtk)('$shape of type $type with $nodes nodes is where VTK puts it', async (cell) => {
    const { geometry, fields } = await firstBlock(vtkCell(cell.type, scattered(cell.nodes), cell));
    expect(geometry.shape).toBe(cell.shape);
    for (const patches of [geometry, fields.xyz]) expectClose(await valueOf(patches), cell.position, 1e-9);
  });

  test('before version 2.1, the last two upright edges of a hexahedron are exchanged', async () => {
    const { position } = vtk.find(({ type, nodes }) => type === 72 && nodes === 27);
    const points = scattered(27);
    [points[18], points[19]] = [points[19], points[18]];
    expectClose(await valueOf((await firstBlock(vtkCell(72, points, { version: '2.0' }))).geometry), position, 1e-12);
  });

  test.each([
    [12, 7, undefined, /cell 0: expected 8 points/],
    [72, 12, undefined, /cell 0: a hexahedron of 12 points needs HigherOrderDegrees/],
    [72, 12, [2, 2, 1], /cell 0: a hexahedron of 12 points cannot have the degrees 2, 2 and 1/],
    [73, 12, [2, 1, 1], /cell 0: a prism of 12 points cannot have the degrees 2, 1 and 1/],
  ])('type %i with %i points and the degrees %j is refused', async (type, nodes, degrees, message) => {
    await expectRefusal(() => openModel(vtkCell(type, scattered(nodes), { degrees })), 'invalid-file', message);
  });
});

test('readModel is openModel with quads split and solids skipped', async () => {
  const bytes = fixtureBytes('formats/cells-ascii.vtu');
  const [native, simplices] = [await openModel(bytes), await readModel(bytes)];
  expect(native.blocks.map(({ geometry }) => geometry.shape)).toEqual([undefined, 'quad', 'prism', undefined]);
  expect(simplices.blocks).toEqual(splitQuads(native).blocks.toSpliced(2, 1));
  expect(simplices.warnings).toEqual([...native.warnings, expect.stringMatching(/1 prism.*openModel/)]);
});

test.each(Object.entries(PATCH_FILES))('the tensor patches of %s stay quads', async (name, text) => {
  const model = await openModel(text, { name });
  expect(model.blocks.at(-1).geometry).toMatchObject({ shape: 'quad', degrees: name === 'a.bv' ? [1, 2] : [1, 1] });
  expect(measure(model).area).toBeCloseTo(6, 12);
});
