import { readdirSync } from 'node:fs';
import { fixtureBytes, fixturePath } from '../support/shapes.js';

const names = readdirSync(fixturePath('formats')).map((name) => `formats/${name}`);
export const GMSH_FILES = names.filter((name) => name.endsWith('.msh'));
export const VTK_FILES = names.filter((name) => /\.vt[uk]$/.test(name));

export const textOf = (name: string) => new TextDecoder().decode(fixtureBytes(name));

export const PATCH_FILES = {
  'a.bpt': '# two halves\n2\n1 1\n0 0 0\n0 1 0\n3 0 0\n3 1 0\n1 1\n0 1 0\n0 2 0\n3.0 1 0\n3 2 0\n',
  'a.bv':
    'group 1 half\n3 1\n0 0 0\n3 0 0\n0 1 0\n3 1\n3 0 0\n3 1 0\n0 1 0\n5 1 2\n0 1 0 0 1.5 0 0 2 0\n3 1 0 3 1.5 0 3 2 0\n',
};

export const OBJ = `# a house
v 0 0 0
v 1 0 0
v 1 1 0
v 0 1 0
v 0.5 2 0
vt 0 0
vt 1 0
vt 1 1
vt 0 1
f 1/1 2/2 3/3 4/4
g roof
f -2/4 3/3 -1/1
l 1 2 3

`;

/** The nodes that make.py and make-solids.py gave to Gmsh and VTK. */
export const scattered = (count) =>
  Array.from({ length: count }, (_, node) =>
    [0, 1, 2].map((axis) => ((node * node * (7 + 4 * axis) + node * 13 + axis * 29) % 101) / 100),
  );

/** A mesh of one element, 77, whose nodes have the tags 2, 5, 8 and so on. */
export function gmshCell(type, points) {
  const tags = points.map((_, i) => 3 * i + 2);
  const nodes = points.map((xyz, i) => `${tags[i]} ${xyz.join(' ')}\n`).join('');
  const elements = `$Elements\n1\n77 ${type} 0 ${tags.join(' ')}\n$EndElements\n`;
  return `$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n${points.length}\n${nodes}$EndNodes\n${elements}`;
}

const arraysOf = (arrays) =>
  Object.entries(arrays)
    .map(([name, entries]) => {
      const head = `type="Float64" Name="${name}" NumberOfComponents="${[entries[0]].flat().length}" format="ascii"`;
      return `<DataArray ${head}>${entries.flat().join(' ')}</DataArray>`;
    })
    .join('\n');

/** A .vtu file. `cells` are [type, ...nodes], and the data are lists of entries by name. */
export function vtkGrid(points, cells, { version = '2.2', pointData = {}, cellData = {} } = {}) {
  let end = 0;
  const lists = {
    connectivity: cells.flatMap((cell) => cell.slice(1)),
    offsets: cells.map((cell) => (end += cell.length - 1)),
    types: cells.map(([type]) => type),
  };
  return `<VTKFile type="UnstructuredGrid" version="${version}"><UnstructuredGrid>
    <Piece NumberOfPoints="${points.length}" NumberOfCells="${cells.length}">
      <PointData ${pointData.w ? 'RationalWeights="w"' : ''}>${arraysOf(pointData)}</PointData>
      <CellData ${cellData.d ? 'HigherOrderDegrees="d"' : ''}>${arraysOf(cellData)}</CellData>
      <Points>${arraysOf({ points })}</Points><Cells>${arraysOf(lists)}</Cells>
    </Piece></UnstructuredGrid></VTKFile>`;
}

/** One cell, with the weights that make.py and make-solids.py gave it. */
export function vtkCell(type, points, { degrees, version } = {}) {
  const pointData = { w: points.map((_, node) => 1 + (node % 3) / 2), xyz: points };
  return vtkGrid(points, [[type, ...points.keys()]], { version, pointData, cellData: degrees ? { d: [degrees] } : {} });
}
