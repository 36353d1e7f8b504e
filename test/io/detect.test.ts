import { expect, test } from 'vitest';
import { readModel } from 'bernstein-gpu/io';
import { expectRefusal } from '../support/oracle.js';
import { OBJ, PATCH_FILES, textOf } from './samples.js';

const latin1 = (text) => Buffer.from(text, 'latin1');
const HDF5 = '\x89HDF\r\n\x1a\n\0\0\0';

test.each([
  [/Exodus.*ParaView/, 'CDF\x02\0\0\0\x01'],
  [/an Exodus file/, HDF5, 'run.e.16.03'],
  [/a CGNS file/, HDF5, 'wing.CGNS'],
  [/a CGNS file/, '\xc0\xa8\xa3\xa9ADF Database Version B02012>'],
  [/HDF5.*xdmf/, HDF5],
  [/XDMF.*meshio/, '<?xml version="1.0"?>\n<!DOCTYPE Xdmf SYSTEM "Xdmf.dtd" []>\n<Xdmf Version="3.0"></Xdmf>'],
  [/Nektar.*FieldConvert/, '<?xml version="1.0"?>\n<NEKTAR>\n</NEKTAR>'],
  [/Abaqus.*meshio/, '** a beam\r\n**\r\n*NODE, NSET=all\r\n1, 0., 0., 0.\r\n'],
  [/Nastran.*Gmsh/, '$ a beam\nGRID    1       0       0.      0.      0.\n'],
  [/Nastran/, '$ a long header\n'.repeat(400), 'beam.bdf'],
  [/Medit.*meshio/, '# a beam\n MeshVersionFormatted 2\nDimension 3\n', 'beam.mesh'],
  [/Fluent/, '(0 "a grid")\n(2 3)\n', 'beam.msh'],
  [/STEP.*gmsh/, 'ISO-10303-21;\nHEADER;\n'],
  [/IGES.*gmsh/, `${' '.repeat(72)}S0000001\n`],
  [/IGES/, `${'1 part'.padEnd(72)}S      1\r\n`],
  [/3dm.*OBJ/, '3D Geometry File Format       70\x01\0'],
  [/STL.*OBJ/, 'solid part\n  facet normal 0 0 1\n'],
  [/STL/, `${'3 parts'.padEnd(80)}\x01\0\0\0${'\0'.repeat(50)}`],
  [/xz.*unpack/, '\xfd7zXZ\0\0'],
])('%s is what is said of a format that is not read', async (message, text, name = 'download') => {
  await expectRefusal(() => readModel(latin1(text), { name }), 'unsupported', message);
});

test('the content counts for more than the name', async () => {
  expect((await readModel(OBJ, { name: 'house.stl' })).blocks).toHaveLength(2);
  const titled = textOf('formats/cells-4.2.vtk').replace(/\n.*/, '\nGRID 7');
  expect((await readModel(titled)).blocks).toHaveLength(3);
});

const TITLES = ['A house', '3 rooms', 'solid house', '$Id: 7 $', '<untitled>', '{draft}', '=====\nÉté, 2 mm\n\n-----'];

test.each([
  ['a.obj', OBJ],
  ['a.obj', `mtllib a.mtl\no house\n${OBJ}`],
  ['a.msh', textOf('formats/cube-2.2.msh')],
  ['a.vtk', textOf('formats/cells-4.2.vtk')],
  ['a.vtu', textOf('formats/cells-ascii.vtu')],
])('a title above %s is skipped with a warning', async (name, text) => {
  const { blocks } = await readModel(text);
  for (const title of TITLES) {
    const model = await readModel(`${title}\n${text}`, { name });
    expect(model.blocks, title).toEqual(blocks);
    expect(model.warnings[0]).toMatch(/lines? of text above the model/);
  }
});

test('a title above patches is skipped if the name says what they are', async () => {
  const text = `Two halves\n${PATCH_FILES['a.bpt']}`;
  expect((await readModel(text, { name: 'a.bpt' })).blocks).toEqual((await readModel(PATCH_FILES['a.bpt'])).blocks);
  await expectRefusal(() => readModel(text), 'invalid-file', /line 1: .*Two halves/);
});

test('text within an OBJ file is skipped, but not a damaged statement', async () => {
  expect((await readModel(`${OBJ}--- the end ---`)).warnings.join()).toMatch(/"---"/);
  await expectRefusal(() => readModel(`Title\n${OBJ}v0.5 1 2`), 'invalid-file', /line 17: .*v0.5/);
});
