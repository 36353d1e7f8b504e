// Files that solvers and people really write, which are easily misread in silence.
import { describe, expect, test } from 'vitest';
import { measure } from 'bernstein-gpu';
import { openModel, readModel, writeModel } from 'bernstein-gpu/io';
import { fileNodes } from '../../src/io/node-order.js';
import { product, simplex } from '../../src/math/shapes/shape.js';
import { findSurface } from '../../src/model/topology/surface.js';
import { expectRefusal } from '../support/oracle.js';
import { fixtureBytes } from '../support/shapes.js';
import { gmshCell, scattered, textOf, vtkCell, vtkGrid } from './samples.js';

const TRIANGLE = [
  [0, 0, 0],
  [1, 0, 0],
  [0, 1, 0],
];
const idsOf = ({ blocks }) => blocks.flatMap(({ cellIds }) => [...cellIds]);

describe.each([openModel, readModel])('%o', (read) => {
  test('duplicate, refined and hidden cells are no part of the model', async () => {
    const marks = [0, 1, 2, 4, 8, 16, 32, 33];
    const cells = marks.map(() => [5, 0, 1, 2]);
    const model = await read(vtkGrid(TRIANGLE, cells, { cellData: { vtkGhostType: marks, n: [...marks.keys()] } }));
    expect([idsOf(model), [...model.blocks[0].fields.n.coefficients]]).toEqual(Array(2).fill([0, 2, 3, 5]));
  });

  test('the seams between Gmsh partitions are no cells', async () => {
    const { area, volume } = measure(await read(fixtureBytes('formats/cube-partitioned.msh')));
    expect(area).toBeCloseTo(2, 12);
    expect(volume).toBeCloseTo(1, 12);
  });
});

describe('bars of cubes that touch, each on nodes of its own', () => {
  const bars = (count, length, from = 0) => {
    const layers = Array.from({ length: count * (length + 1) }, (_, i) => from + i - Math.floor(i / (length + 1)));
    const points = layers.flatMap((z) => [0, 1, 2, 3].map((corner) => [corner & 1, corner >> 1, z]));
    const voxelAt = (layer) => [11, ...Array.from({ length: 8 }, (_, i) => 4 * layer + i)];
    return vtkGrid(points, [...layers.keys()].filter((layer) => layer % (length + 1) < length).map(voxelAt));
  };
  const inPieces = (...texts) =>
    texts[0].replace(/<Piece.*<\/Piece>/s, () => texts.map((text) => /<Piece.*<\/Piece>/s.exec(text)[0]).join(''));

  test.each([
    ['are apart in one piece', bars(3, 2), 30],
    ['join across pieces', inPieces(bars(1, 2), bars(1, 2, 2)), 18],
    ['do both at once', inPieces(bars(2, 2), bars(1, 2, 4)), 28],
    ['join if each is one cell', bars(3, 1), 14],
    ['join if they are many, as subdivided elements are', bars(8, 2), 66],
  ])('%s, and after being written', async (_, text, faces) => {
    const model = await openModel(text);
    const copies = await Promise.all(['vtu', 'json'].map(async (format) => openModel(await writeModel(model, format))));
    expect([model, ...copies].map((each) => findSurface(each, false).outward.length)).toEqual([faces, faces, faces]);
  });
});

describe('Gmsh', () => {
  const triangle = gmshCell(2, TRIANGLE);
  const withSection = (lines) => triangle.replace('$Elements', () => `${lines}\n$Elements`);

  test('version 2 names its seams, and version 4 lists its ghosts', async () => {
    const names =
      '$PhysicalNames\n2\n2 1 "_part{1}_physical{0}_dim{2}"\n1 1 "_part{1,2}_physical{0}_dim{1}"\n$EndPhysicalNames';
    const old = withSection(names).replace('1\n77 2 0', '3\n75 1 1 1 2 5\n76 1 1 1 5 8\n77 2 1 1');
    expect(idsOf(await openModel(old))).toEqual([77]);
    const entities = '$PartitionedEntities\n2\n1\n9 1\n0 0 1 0\n8 2 1 1 1 0 0 0 1 1 0 0 0\n$EndPartitionedEntities';
    const nodes = `$Nodes\n1 3 1 3\n2 8 0 3\n1 2 3\n${TRIANGLE.flat().join(' ')}\n$EndNodes`;
    const elements = '$Elements\n2 2 1 2\n2 8 2 1\n1 1 2 3\n2 9 2 1\n2 1 2 4\n$EndElements';
    expect(
      idsOf(await openModel(['$MeshFormat\n4.1 0 8\n$EndMeshFormat', entities, nodes, elements].join('\n'))),
    ).toEqual([1]);
  });

  test('version 2 may show seams and ghosts by their lists of partitions alone', async () => {
    const nodes = ['1 0 0 0', '2 1 0 0', '3 1 1 0', '4 0 1 0'];
    const lines = ['1 1 4 0 1 1 1 1 2', '2 1 2 0 2 1 3'];
    const [lower, upper] = ['2 1 -2 1 2 3', '2 2 -1 1 3 4'];
    const triangles = [lower, upper, upper, lower].map((rest, i) => `${3 + i} 2 5 0 ${1 + i} ${rest}`);
    const text = ['$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n4', ...nodes, '$EndNodes\n$Elements\n6'];
    expect(idsOf(await openModel([...text, ...lines, ...triangles, '$EndElements'].join('\n')))).toEqual([1, 3, 4]);
  });

  test.each([
    ['$Comments\nnote\n$EndComment', '', /line 12: expected "\$EndComments", got "\$EndComment"$/],
    ['$Comments\nnote\n$EndComment', '$Comments\n$EndComments', /line 12: expected "\$EndComments"/],
    ['$Periodic\n0\nEndPeriodic', '', /line 13: expected "\$EndPeriodic", got "\$Elements"/],
    ['$Perodic\n0\n$EndPeriodic', '', /line 12: expected "\$EndPerodic", got "\$EndPeriodic"/],
    ['', '$Comments\nnote', /line 15: this section has no "\$EndComments"/],
  ])('the end of %j is missed where it belongs', async (before, after, message) => {
    await expectRefusal(() => openModel(withSection(before) + after), 'invalid-file', message);
  });

  test('a comment may hold tags', async () => {
    const model = await openModel(withSection('$Comments\n$Id$\n$Nodes\n0\n$EndNodes\n$Endless\n$EndComments'));
    expect(idsOf(model)).toEqual([77]);
  });

  test('a field at the corners of a curved element is linear', async () => {
    const data = '$NodeData\n1\n"p"\n1\n0\n3\n0\n1\n3\n2 10\n5 20\n8 30\n$EndNodeData';
    const [{ fields }] = (await openModel(gmshCell(9, scattered(6)) + data)).blocks;
    expect([fields.p.degree, ...fields.p.coefficients]).toEqual([1, 10, 20, 30]);
  });
});

describe('VTK', () => {
  test.each([
    [24, 10, 4],
    [70, 16, 4],
    [25, 20, 8],
    [32, 18, 6],
    [27, 13, 5],
  ])('a field at the corners of type %i is linear', async (type, nodes, corners) => {
    const points = scattered(nodes);
    const p = points.map((_, node) => (node < corners ? node : NaN));
    const [{ fields, vertexIds }] = (await openModel(vtkGrid(points, [[type, ...points.keys()]], { pointData: { p } })))
      .blocks;
    expect([fields.p.degree, ...fields.p.coefficients]).toEqual([1, ...vertexIds]);
  });

  const bent = (convention, shape) =>
    fileNodes(convention, shape).map((node) => {
      const [x, y, z = 0] = node.map((n) => n / shape.degree);
      return [x + 1e5, y + 0.2 * x * x, z + 0.2 * x * y];
    });

  test.each([
    [71, simplex(3, 3), 'gmsh', '2.2', /Gmsh's node order.*open the \.msh/],
    [24, simplex(3, 2), 'gmsh', '2.2', /Gmsh's node order/],
    [70, product('quad', [4, 4]), 'gmsh', '2.2', /Gmsh's node order/],
    [73, product('prism', [3, 3]), 'gmsh', '2.2', /Gmsh's node order/],
    [72, product('hex', [2, 2, 2]), 'vtk', '1.0', /order of VTK 9/],
    [79, product('hex', [3, 3, 3]), 'vtk 8', '2.2', /order of VTK 8/],
  ])('type %i as a %s in the order of %s is suspected', async (type, shape, convention, version, message) => {
    const warningsIn = async (order) => (await openModel(vtkCell(type, bent(order, shape), { version }))).warnings;
    expect(await warningsIn(convention)).toEqual([expect.stringMatching(message)]);
    expect(await warningsIn(version === '1.0' ? 'vtk 8' : 'vtk')).toEqual([]);
  });

  const legacy = (encoding, ...parts) => {
    const numbers = (...values) =>
      encoding === 'ASCII'
        ? `${values.join(' ')}\n`
        : Buffer.concat([Buffer.from(Int32Array.from(values).buffer).swap32(), Buffer.from('\n')]);
    const all = [
      `# vtk DataFile Version 2.0\nCreated by Gmsh\n${encoding}\nDATASET UNSTRUCTURED_GRID\nPOINTS 3 int\n`,
      TRIANGLE.flat(),
      'CELLS 1 4\n',
      [3, 0, 1, 2],
      'CELL_TYPES 1\n',
      ...parts,
    ];
    return Buffer.concat(all.map((part) => Buffer.from(Array.isArray(part) ? numbers(...part) : part)));
  };

  test('a cell that Gmsh exported with the wrong type gets advice', async () => {
    await expectRefusal(() => openModel(legacy('ASCII', [9])), 'invalid-file', /cell 0: .*open the \.msh/);
  });

  test.each(['ASCII', 'BINARY'])('in %s, an array of another type costs that array', async (encoding) => {
    const arrays = [
      'v 1 3 variant\n6 1\n13 a%20b\n13 \n',
      'q 1 3 quaternion\n',
      [10, 10, 10],
      'f 1 3 int\n',
      [1, 2, 3],
    ];
    const { blocks, warnings } = await openModel(legacy(encoding, [5], 'POINT_DATA 3\nFIELD FieldData 3\n', ...arrays));
    expect([...blocks[0].fields.f.coefficients]).toEqual([1, 2, 3]);
    expect(warnings).toEqual([expect.stringMatching(/"v".*"variant"/), expect.stringMatching(/"q".*"quaternion"/)]);
  });

  test.each([
    ['Variant', 1, /skipped the array "id", whose type "Variant"/],
    ['Int64', '9007199254740993', /"id" has integers of 2\^53 or more/],
    ['Int64', '9007199254740991', /^$/],
  ])('an XML array of %s with %s is read, or warned of', async (type, id, message) => {
    const text = vtkGrid(TRIANGLE, [[5, 0, 1, 2]], { cellData: { id: [id] } });
    const { warnings } = await openModel(text.replace('"Float64" Name="id"', `"${type}" Name="id"`));
    expect(warnings.join()).toMatch(message);
  });

  test('an XML array without a type, as VTK writes variants, costs that array', async () => {
    const text = vtkGrid(TRIANGLE, [[5, 0, 1, 2]], { cellData: { id: [1] } });
    const { warnings } = await openModel(text.replace('</CellData>', '<Array Name="v" format="ascii"/></CellData>'));
    expect(warnings).toEqual([expect.stringMatching(/"v".*"variant"/)]);
  });

  test('a misspelt closing tag is pointed at', async () => {
    const text = textOf('formats/cells-ascii.vtu').replace('</Points>', '</Point>');
    const line = text.slice(0, text.indexOf('</Point>')).split('\n').length;
    await expectRefusal(() => openModel(text), 'invalid-file', new RegExp(`line ${line}: .*Points`));
  });
});
