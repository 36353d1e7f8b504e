import { bernsteinBasis } from 'bernstein-gpu';
import { openModel } from 'bernstein-gpu/io';
import { textOf, vtkGrid } from './samples.js';

const CUBE = ['000', '100', '110', '010', '001', '101', '111', '011'].map((corner) => [...corner].map(Number));

/** A .vtu of unit cubes along x, with the field heat = x + time. `ghosts` are further cubes, marked as copies. */
export function cubes(places, { ghosts = [], time = 0, height = 1 } = {}) {
  const all = [...places, ...ghosts];
  const points = all.flatMap((low) => CUBE.map(([x, y, z]) => [low + x, y, height * z]));
  const cells = all.map((_, cell) => [12, ...CUBE.map((_, corner) => 8 * cell + corner)]);
  const cellData = { vtkGhostType: all.map((_, cell) => Number(cell >= places.length)) };
  return vtkGrid(points, cells, { pointData: { heat: points.map(([x]) => x + time) }, cellData });
}

export const EMPTY_PIECE = `<VTKFile type="UnstructuredGrid"><UnstructuredGrid>
<Piece NumberOfPoints="0" NumberOfCells="0"><CellData HigherOrderDegrees="d"/></Piece></UnstructuredGrid></VTKFile>`;

export const pvtu = (paths) => `<?xml version="1.0"?>
<VTKFile type="PUnstructuredGrid" version ="0.1">
<PUnstructuredGrid GhostLevel="1">
<PPointData><PDataArray type="Float64" Name="heat"/></PPointData>
${paths.map((path) => `<Piece Source="${path}"/>`).join('\n')}
</PUnstructuredGrid>
</VTKFile>
`;

/** Each entry is [path, time]. */
export const pvd = (entries) => `<?xml version="1.0"?>
<VTKFile type="Collection" version="0.1">
<Collection>
${entries.map(([path, time]) => `<DataSet ${time === undefined ? '' : `timestep="${time}"`} file="${path}"/>`).join('\n')}
</Collection>
</VTKFile>
`;

/** Four cubes in three pieces, at the times 0.5, 3 and 12, which are listed out of order. The last step is taller. */
export const RUN = {
  'run/flow.pvd': pvd([12, 0.5, 3].map((time) => [`steps/t${time}.pvtu`, time])),
  ...Object.fromEntries(
    [0.5, 3, 12].flatMap((time) => {
      const options = { time, height: time === 12 ? 2 : 1 };
      return [
        [`run/steps/t${time}.pvtu`, pvtu([`t${time}/0.vtu`, '../../empty.vtu', `.\\t${time}\\1.vtu`])],
        [`run/steps/t${time}/0.vtu`, cubes([0, 1], { ...options, ghosts: [2] })],
        [`run/steps/t${time}/1.vtu`, cubes([2, 3], { ...options, ghosts: [1] })],
      ];
    }),
  ),
  'empty.vtu': EMPTY_PIECE,
};

/** Opens the first of the files, or the one named, with the others behind `load`. */
export function openAmong(files, { name = Object.keys(files)[0], ...options } = {}) {
  return openModel(files[name], { name, load: (path) => files[path], ...options });
}

const FORMAT = '$MeshFormat\n2.2 0 8\n$EndMeshFormat\n';

export const GMSH_SQUARE = `${FORMAT}$Nodes\n4\n1 0 0 0\n2 1 0 0\n3 1 1 0\n4 0 1 0\n$EndNodes
$Elements\n2\n7 2 0 1 2 3\n8 2 0 1 3 4\n$EndElements\n`;

/** A section whose records are [tag, value]. */
export function gmshSection(kind, name, records, step = 0, time = 0) {
  const rows = records.map((record) => `${record.join(' ')}\n`).join('');
  return `$${kind}\n1\n"${name}"\n1\n${time}\n3\n${step}\n1\n${records.length}\n${rows}$End${kind}\n`;
}

/** The field `name` of the square, which is `value` at every node. */
export function gmshLevel(name, value, step = 0, time = 0) {
  const records = [1, 2, 3, 4].map((tag) => [tag, value]);
  return gmshSection('NodeData', name, records, step, time);
}

export const gmshData = (...sections) => FORMAT + sections.join('');

/** By name: a `mesh`, its `data` by collection, and MFEM's own values in each cell. */
export const MFEM = JSON.parse(textOf('mfem.json'));

export const MFEM_SQUARES = `MFEM mesh v1.3
# two squares
dimension
2

elements
2
7 3 0 1 4 3
8 3 1 2 5 4

attribute_sets
2
"left side" 1 7
"#all" 2 7 8

boundary
1
1 1 0 1

bdr_attribute_sets
1
"floor" 1 1

vertices
6
2
0 0
1.5 0
3 0
0 1
1.5 1
3 1

mfem_mesh_end
`;

export const gridFunction = (collection, values, components = 1) =>
  `FiniteElementSpace\nFiniteElementCollection: ${collection}\nVDim: ${components}\nOrdering: 0\n\n${values.join('\n')}\n`;

/** A quarter of a cylinder of radius 1 and height 2, with a trimming curve; then a Bézier curve of two segments. */
export const FREE_FORM_OBJ = `# a wall and a rail
v 1 0 0
v 1 1 0 ${Math.SQRT1_2}
v 0 1 0
v 1 0 2
v 1 1 2 ${Math.SQRT1_2}
v 0 1 2
vp 0 0
vp 1 1
cstype bspline
deg 1
curv2 1 2
parm u 0 0 1 1
end
g wall
cstype rat bspline
deg 2 1
surf 0 1 0 4 1 2 3 \\
  -3 -2 -1
parm u 0 0 0 1 1 1
parm v 0 0 4 4
trim 0 1 1
end
o hand rail
cstype bezier
deg 1
curv 0 2.5 1 2 5
parm u 0 1 2.5
end
`;

/** The value of one patch at its parameters. */
export function valueAt(patches, patch, parameters) {
  const { components, coefficients, weights } = patches;
  const basis = bernsteinBasis(patches, [parameters.reduce((rest, u) => rest - u, 1), ...parameters]);
  const shares = basis.map((share, i) => share * (weights?.[patch * basis.length + i] ?? 1));
  const sum = (term) => shares.reduce((total, share, i) => total + share * term(patch * basis.length + i), 0);
  return Array.from({ length: components }, (_, c) => sum((i) => coefficients[i * components + c]) / sum(() => 1));
}
