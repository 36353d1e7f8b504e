import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { measure } from 'bernstein-gpu';
import { chooseFiles, openModel, readModel } from 'bernstein-gpu/io';
import { gridFunction, MFEM, MFEM_SQUARES, valueAt } from './set-samples.js';

const open = (mesh, ...data) =>
  openModel(mesh, { name: 'm.mesh', data: data.map((content, i) => ({ name: `out/u${i}.gf`, content })) });
const close = (values) => values.map((value) => expect.closeTo(value, 9));

test.each(Object.keys(MFEM))("%s has MFEM's own values in every cell and collection", async (name) => {
  const { mesh, data, samples } = MFEM[name];
  const { blocks, warnings } = await open(mesh, ...Object.values(data));
  expect(warnings).toEqual([]);
  expect(blocks.reduce((sum, { geometry }) => sum + geometry.count, 0)).toBe(samples.length);
  samples.forEach(({ attribute, at, position, fields }, cell) => {
    const block = blocks.find(({ cellIds }) => cellIds.includes(cell));
    const patch = block.cellIds.indexOf(cell);
    const [x, y, z] = at;
    const parameters = block.geometry.shape === 'pyramid' ? [x / (1 - z), y / (1 - z), z] : at;
    expect(valueAt(block.geometry, patch, parameters)).toEqual(close([...position, 0, 0].slice(0, 3)));
    Object.keys(data).forEach((collection, i) => {
      expect(valueAt(block.fields[`u${i}`], patch, parameters), collection).toEqual(close(fields[i]));
    });
    expect(block.groups[attribute]).toContain(patch);
  });
});

test('attributes and their named sets are groups', async () => {
  const model = await open(gzipSync(MFEM_SQUARES));
  expect(measure(model).area).toBeCloseTo(3, 12);
  const groups = Object.entries(model.blocks[0].groups).map(([name, cells]) => [name, [...cells]]);
  expect(Object.fromEntries(groups)).toEqual({ 7: [0], 8: [1], 'left side': [0], '#all': [0, 1] });
  expect([...model.blocks[0].vertexIds]).toEqual([0, 3, 1, 4, 1, 4, 2, 5]);
});

test('a field takes the name of its file, and leaves out the cells where it is not finite', async () => {
  const content = gridFunction('L2_2D_P0', [4, 'nan']);
  const data = ['a/heat.1.gf.gz', 'b/heat.1.gf'].map((name) => ({ name, content }));
  const { blocks, warnings } = await openModel(MFEM_SQUARES, { data });
  expect(blocks.map(({ fields }) => Object.keys(fields))).toEqual([['heat.1', 'heat.1 (2)'], []]);
  expect(warnings.join()).toContain('not finite on 1 of 2 cells');
});

test('a field may have entries for unused vertices, or not', async () => {
  const mesh = MFEM_SQUARES.replace('1 2 5 4', '1 2 6 4').replace('vertices\n6', 'vertices\n7');
  const others = [...Array(9).keys()];
  const { blocks } = await open(
    mesh.replace('1.5 1\n', '1.5 1\n9 9\n'),
    gridFunction('H1_2D_P2', [1, 2, 3, 4, 5, 99, 6, ...others]),
    gridFunction('H1_2D_P2', [1, 2, 3, 4, 5, 6, ...others]),
  );
  expect(blocks[0].fields.u1).toEqual(blocks[0].fields.u0);
  expect(valueAt(blocks[0].fields.u1, 1, [1, 1])).toEqual([6]);
});

test('the part of one process opens, with a warning', async () => {
  const model = await open(MFEM_SQUARES.replace('mfem_mesh_end', 'mfem_serial_mesh_end\ncommunication_groups\n'));
  expect(model.warnings).toEqual([expect.stringContaining('part of one process')]);
});

test('readModel gives its simplices', async () => {
  const { blocks, warnings } = await readModel(MFEM.solid.mesh);
  expect(blocks.map(({ geometry }) => [geometry.shape, geometry.count])).toEqual([[undefined, 2]]);
  expect(warnings.join()).toContain('openModel');
});

test('chooseFiles knows a mesh and its data without extensions', async () => {
  const files = [
    { name: 'a.000000', content: gridFunction('L2_2D_P0', [1, 2]) },
    { name: 'mesh.000000', content: gzipSync(MFEM_SQUARES) },
  ];
  expect(await chooseFiles(files)).toMatchObject({ name: 'mesh.000000', data: [files[0]], unused: [] });
});

describe('refusals', () => {
  const NURBS = MFEM['NURBS 2D'];
  const headed = (line) => MFEM_SQUARES.replace('MFEM mesh v1.3', line);
  const field = (collection, count = 6) => [MFEM_SQUARES, gridFunction(collection, Array(count).fill(1))];

  test.each([
    ['"MFEM NC mesh v1.0" is a non-conforming mesh', [headed('MFEM NC mesh v1.0')]],
    ['non-conforming', [headed('MFEM mesh v1.1')]],
    ['non-conforming', [headed('MFEM NURBS NC-patch mesh v1.0')]],
    ['is an inline mesh', ['MFEM INLINE mesh v1.0\ntype = quad\nnx = 4\n']],
    ['"MFEM NURBS mesh v1.1" is a version that is not read', [headed('MFEM NURBS mesh v1.1')]],
    ['out/u0.gf, line 2: "ND_2D_P1" is a Nédélec space', field('ND_2D_P1')],
    ['"RT_2D_P0" is a Raviart-Thomas space', field('RT_2D_P0')],
    ['"L2Int_2D_P0" is a space of integrals', field('L2Int_2D_P0')],
    ['"H1Ser_2D_P2" is a serendipity space', field('H1Ser_2D_P2')],
    ['"H1_Trace_2D_P1" is a space on faces', field('H1_Trace_2D_P1')],
    ['"L2_T3_2D_P1" is a space on other nodes', field('L2_T3_2D_P1')],
    ['"CrouzeixRaviart" is a collection', field('CrouzeixRaviart')],
    ['QuadratureSpace', [MFEM_SQUARES, 'QuadratureSpace\nType: default_quadrature\nOrder: 2\n']],
    ['H1_3D_P2 is not read on a pyramid', [MFEM['straight pyramid'].mesh, gridFunction('H1_3D_P2', [1])]],
    ['H1Pos_3D_P4 is not read on a prism', [MFEM.solid.mesh, gridFunction('H1Pos_3D_P4', [1])]],
    ['"periodic" is not read', [NURBS.mesh.replace('weights', 'periodic\n0\nweights')]],
    ['"NURBS_order" is not read', [NURBS.mesh, NURBS.data.NURBS.replace('End:', 'NURBS_order\n4\nEnd:')]],
    ['NURBS5 is not read on a NURBS mesh', [NURBS.mesh, gridFunction('NURBS5', [1])]],
  ])('by name: %s', async (message, files) => {
    await expect(open(...files)).rejects.toMatchObject({
      code: 'unsupported',
      message: expect.stringContaining(message),
    });
  });

  test.each([
    [
      'out/u0.gf: it does not fit m.mesh: expected 6 numbers for H1_2D_P1 with 1 component, got 7',
      field('H1_2D_P1', 7),
    ],
    ['expected 15 numbers', field('H1_2D_P2', 14)],
    ['H1_3D_P1 is not of dimension 2', field('H1_3D_P1')],
    ['NURBS2 needs a NURBS mesh', field('NURBS2')],
    ['expected a degree of at most 32', field('L2_2D_P999999999')],
    ['expected 45 numbers', [NURBS.mesh, gridFunction('NURBS', [1])]],
    ['expected an MFEM grid function as data, got a mesh', [MFEM_SQUARES, MFEM_SQUARES]],
    ['open its mesh, and give this as data', [gridFunction('Linear', [1])]],
    ['but an element has vertex 6', [MFEM_SQUARES.replace('2 5 4', '2 6 4')]],
    ['expected an element of dimension 2, got a tetrahedron', [MFEM_SQUARES.replace('8 3', '8 4')]],
    ['9999999999 elements cannot fit', [MFEM_SQUARES.replace('elements\n2', 'elements\n9999999999')]],
    ['expected mfem_mesh_end', [MFEM_SQUARES.replace('mfem_mesh_end', '')]],
    ['the nodes do not fit the elements', [MFEM.sheet.mesh.slice(0, -40)]],
    ['expected 45 weights, got 46', [NURBS.mesh.replace('weights', 'weights 1')]],
  ])('with the cause: %s', async (message, files) => {
    await expect(open(...files)).rejects.toThrow(message);
  });
});
