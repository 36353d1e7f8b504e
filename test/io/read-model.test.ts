import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { lagrangeValues, measure, raiseDegree } from 'bernstein-gpu';
import { readModel } from 'bernstein-gpu/io';
import { expectClose, expectRefusal, valueByDefinition } from '../support/oracle.js';
import { fixture, fixtureBytes, temperatureAt, triples } from '../support/shapes.js';
import { GMSH_FILES, gmshCell, OBJ, PATCH_FILES, scattered, textOf, VTK_FILES, vtkCell } from './samples.js';

const cells = JSON.parse(textOf('formats/cells.json'));

function expectTemperatures({ geometry, fields }, name = 'temperature') {
  expectClose(
    lagrangeValues(raiseDegree(fields[name], geometry.degree)),
    triples(lagrangeValues(geometry)).map(temperatureAt),
    1e-9,
  );
}

describe('Gmsh', () => {
  test.each(GMSH_FILES)('%s is the unit cube, with its groups and fields', async (name) => {
    const model = await fixture(name);
    expect(measure(model).volume).toBeCloseTo(1, 12);
    const solid = model.blocks.find(({ geometry }) => geometry.dimension === 3);
    expect(solid.groups.solid).toHaveLength(solid.geometry.count);
    if (/parametric|partitioned/.test(name)) return;
    expect(measure(model).area).toBeCloseTo(2, 12);
    expectTemperatures(solid);
    expectTemperatures(solid, 'broken');
    expectClose(
      solid.fields['first corner'].coefficients.subarray(0, 3),
      solid.geometry.coefficients.subarray(0, 3),
      1e-14,
    );
  });

  test.each(cells.gmsh)('element type $type is where Gmsh puts it', async ({ type, nodes, point, position }) => {
    const [block] = (await readModel(gmshCell(type, scattered(nodes)))).blocks;
    expect(block.cellIds[0]).toBe(77);
    expectClose(valueByDefinition(block.geometry, 0, point), position, 2e-7);
  });

  const corners =
    '$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n6\n1 0 0 0\n2 1 0 0\n3 0 1 0\n4 0 0 1\n5 1 0 1\n6 0 1 1\n$EndNodes\n';
  const withElements = (...lines) => `${corners}$Elements\n${lines.length}\n${lines.join('\n')}\n$EndElements\n`;

  test('prisms are named in a warning, and are an error if nothing else is left', async () => {
    expect((await readModel(withElements('1 6 0 1 2 3 4 5 6', '2 2 0 1 2 3'))).warnings.join()).toMatch(/1 prism/);
    await expectRefusal(() => readModel(withElements('1 6 0 1 2 3 4 5 6')), 'unsupported', /1 prism/);
  });

  test('a time step can be chosen', async () => {
    const data = (step) => `$ElementData\n1\n"t"\n1\n${step / 2}\n3\n${step}\n1\n1\n1 ${10 + step}\n$EndElementData\n`;
    const text = withElements('1 2 0 1 2 3') + data(0) + data(1);
    const first = await readModel(text);
    expect([first.blocks[0].fields.t.coefficients[0], first.warnings.length]).toEqual([10, 1]);
    expect((await readModel(text, { step: 1 })).blocks[0].fields.t.coefficients[0]).toBe(11);
    await expectRefusal(() => readModel(text, { step: 2 }), 'invalid-argument', /one of 0, 1/);
  });

  test('faults name the file, the line and the cause', async () => {
    await expectRefusal(
      () => readModel(withElements('1 2 0 1 2 9'), { name: 'a.msh' }),
      'invalid-file',
      /^a.msh, line 15: .*9/,
    );
    await expectRefusal(() => readModel(corners.replace('\n6\n', '\n6000000000\n')), 'invalid-file', /cannot fit/);
  });
});

describe('VTK', () => {
  test.each(VTK_FILES)('%s has its cells and fields', async (name) => {
    const model = await fixture(name);
    expectClose(Object.values(measure(model)), [1, 1, 1 / 6], 1e-12);
    expect(model.warnings.join()).toMatch(/1 (wedge|prism)/);
    expect(model.blocks.map(({ cellIds }) => [...cellIds])).toEqual([[0], [1, 1], [3]]);
    expect(model.blocks.map(({ fields }) => fields.material.coefficients[0])).toEqual([7, -8, 10]);
    for (const block of model.blocks) expectTemperatures(block);
    expect(model.blocks[0].fields['flow <é> & x'].components).toBe(3);
  });

  test.each(cells.vtk)(
    'cell type $type with $nodes nodes is where VTK puts it',
    async ({ type, nodes, point, position, degrees }) => {
      const text = vtkCell(type, scattered(nodes), { degrees: degrees && [...degrees, 0] });
      expectClose(valueByDefinition((await readModel(text)).blocks[0].geometry, 0, point), position, 1e-9);
    },
  );
});

describe('patch files and OBJ', () => {
  test.each(Object.entries(PATCH_FILES))('%s is a rectangle of area 6, whatever its name', async (name, text) => {
    for (const options of [{ name }, {}]) expect(measure(await readModel(text, options)).area).toBeCloseTo(6, 10);
  });

  test("BezierView's weights are premultiplied", async () => {
    const [{ geometry }] = (await readModel('11 1  2 0 0 2  0 1 0 1  0 0 3 3')).blocks;
    expect([[...geometry.coefficients], [...geometry.weights]]).toEqual([
      [1, 0, 0, 0, 1, 0, 0, 0, 1],
      [2, 1, 3],
    ]);
  });

  test('OBJ faces become PN triangles, with groups, texture coordinates and lines', async () => {
    const { blocks, warnings } = await readModel(OBJ);
    expect([[...blocks[0].cellIds], [...blocks[0].groups.roof], blocks[0].geometry.degree]).toEqual([
      [0, 0, 1],
      [2],
      3,
    ]);
    expect([...blocks[0].fields.uv.coefficients.subarray(0, 6)]).toEqual([0, 0, 1, 0, 1, 1]);
    expectClose(Object.values(measure({ blocks, warnings })), [2, 1.5, 0], 1e-12);
    await expectRefusal(() => readModel(`${OBJ}f 1 2 9`), 'invalid-file', /line 16: expected one of the 5 v lines/);
  });
});

test.each([
  textOf('formats/cube-4.1.msh'),
  textOf('formats/cells-4.2.vtk'),
  textOf('formats/cells-ascii.vtu'),
  OBJ,
  PATCH_FILES['a.bpt'],
])('text saved in other ways reads the same (%#)', async (text) => {
  const expected = (await readModel(text)).blocks;
  const windows = `\ufeff${text.replaceAll('\n', '\r\n')}`;
  for (const content of [windows, Buffer.from(windows, 'utf16le'), gzipSync(text), new Blob([text.trimEnd()])]) {
    expect((await readModel(content)).blocks).toEqual(expected);
  }
});

test('what is not a model is refused by name', async () => {
  await expectRefusal(() => readModel(''), 'invalid-file', /empty/);
  await expectRefusal(() => readModel('ply\nformat ascii 1.0'), 'unsupported', /PLY/);
  await expectRefusal(() => readModel(gzipSync(fixtureBytes('ball.msh')).subarray(0, 900)), 'invalid-file', /gzip/);
  await expectRefusal(() => readModel(5), 'invalid-argument', /content/);
});
