import { createWriteStream } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { pipeline } from 'node:stream/promises';
import { createPatches, tensorToTriangles, type Patches, type TensorPatchesInput } from 'bernstein-gpu';
import { AXIS_ORDERS, interpolateOn } from '../../demo/models/solid.js';

/** A wavy sheet over the square from -1 to 1, of about this many bicubic patches. */
export function wavySheet(patches: number): TensorPatchesInput {
  const side = Math.round(Math.sqrt(patches));
  const coefficients = new Float64Array(48 * side * side);
  for (let at = 0; at < coefficients.length; at += 3) {
    const [patch, point] = [Math.floor(at / 48), (at / 3) % 16];
    const [i, j] = [3 * Math.floor(patch / side) + (point >> 2), 3 * (patch % side) + (point & 3)];
    coefficients.set(
      [(2 * i) / (3 * side) - 1, (2 * j) / (3 * side) - 1, (Math.sin(i) * Math.cos(0.7 * j)) / (2 * side)],
      at,
    );
  }
  return { degrees: [3, 3], components: 3, coefficients };
}

export const wavyTriangles = (count: number): Patches => tensorToTriangles(wavySheet(count / 2));

/** The vertices, as whole coordinates, of the 6 side³ tetrahedra that fill a cube. */
function* latticeTetrahedra(side: number): Generator<number[][]> {
  for (let cube = 0; cube < side ** 3; cube++) {
    const corner = [cube % side, Math.floor(cube / side) % side, Math.floor(cube / side ** 2)];
    for (const order of AXIS_ORDERS)
      yield [0, 1, 2, 3].map((steps) => corner.map((x, axis) => x + Number(order[axis] < steps)));
  }
}

/** Bends the unit cube's inside, and keeps its faces. */
const bend = (...point: number[]): number[] =>
  point.map((x, axis) => x + 0.1 * Math.sin(Math.PI * x) * Math.cos(3 * point[(axis + 1) % 3]));

const sideFor = (cells: number): number => Math.round(Math.cbrt(cells / 6));

/** The unit cube in about this many curved cubic tetrahedra. */
export function bentCube(cells: number): Patches {
  const side = sideFor(cells);
  const coefficients = [...latticeTetrahedra(side)].flat(2).map((x) => x / side);
  return interpolateOn(createPatches({ dimension: 3, degree: 1, components: 3, coefficients }), 3, bend);
}

/** The same cube in side³ curved cubic hexahedra. */
export function bentHexahedra(side: number): Patches {
  const coefficients = Array.from({ length: 24 * side ** 3 }, (_, at) => {
    const [cell, corner, axis] = [Math.floor(at / 24), Math.floor(at / 3) % 8, at % 3];
    return ((Math.floor(cell / side ** axis) % side) + ((corner >> (2 - axis)) & 1)) / side;
  });
  return interpolateOn(createPatches({ shape: 'hex', degrees: [1, 1, 1], components: 3, coefficients }), 3, bend);
}

const GMSH_CUBIC_NODES =
  '3000 0300 0030 0003 2100 1200 0210 0120 1020 2010 1002 2001 0012 0021 0102 0201 1110 1101 1011 0111'.split(' ');

/** Writes the same cube as a text MSH 4.1 file, and returns its number of cells. */
export async function writeBentCube(path: string, cells: number): Promise<number> {
  const side = sideFor(cells);
  const [row, count] = [3 * side + 1, 6 * side ** 3];
  const nodes = row ** 3;
  function* lines(): Generator<string> {
    yield `$MeshFormat\n4.1 0 8\n$EndMeshFormat\n$Nodes\n1 ${nodes} 1 ${nodes}\n3 1 0 ${nodes}\n`;
    for (let node = 1; node <= nodes; node++) yield `${node}\n`;
    for (let node = 0; node < nodes; node++) {
      yield `${bend(...[1, row, row * row].map((stride) => (Math.floor(node / stride) % row) / (row - 1))).join(' ')}\n`;
    }
    yield `$EndNodes\n$Elements\n1 ${count} 1 ${count}\n3 1 29 ${count}\n`;
    let tag = 1;
    for (const vertices of latticeTetrahedra(side)) {
      const numbers = vertices.map(([x, y, z]) => x + row * (y + row * z));
      yield `${tag++} ${GMSH_CUBIC_NODES.map((index) => numbers.reduce((sum, number, v) => sum + number * Number(index[v]), 1)).join(' ')}\n`;
    }
    yield '$EndElements\n';
  }
  await pipeline(lines, createWriteStream(path));
  return count;
}

const VTK_CUBIC_NODES =
  '3000 0300 0030 0003 2100 1200 0210 0120 1020 2010 2001 1002 0201 0102 0021 0012 1101 0111 1011 1110'.split(' ');

/** Writes the same cube as a VTU file of raw appended arrays, with shared Lagrange nodes, and returns its number of cells. */
export async function writeBentCubeVtu(path: string, cells: number): Promise<number> {
  const side = sideFor(cells);
  const [row, count] = [3 * side + 1, 6 * side ** 3];
  const points = new Float64Array(3 * row ** 3);
  for (let node = 0; node < row ** 3; node++) {
    points.set(bend(...[1, row, row * row].map((stride) => (Math.floor(node / stride) % row) / (row - 1))), 3 * node);
  }
  const connectivity = new Int32Array(20 * count);
  const shares = VTK_CUBIC_NODES.map((index) => [...index].map(Number));
  let at = 0;
  for (const vertices of latticeTetrahedra(side)) {
    const numbers = vertices.map(([x, y, z]) => x + row * (y + row * z));
    for (const own of shares) connectivity[at++] = numbers.reduce((sum, number, v) => sum + number * own[v], 0);
  }
  const parts: ArrayBufferView[] = [];
  const array = (attributes: string, values: ArrayBufferView): string => {
    const offset = parts.reduce((sum, { byteLength }) => sum + byteLength, 0);
    parts.push(Uint32Array.of(values.byteLength), values);
    return `<DataArray ${attributes} format="appended" offset="${offset}"/>`;
  };
  const head = `<VTKFile type="UnstructuredGrid" version="2.2" byte_order="LittleEndian"><UnstructuredGrid>
<Piece NumberOfPoints="${row ** 3}" NumberOfCells="${count}">
<Points>${array('type="Float64" NumberOfComponents="3"', points)}</Points>
<Cells>${array('type="Int32" Name="connectivity"', connectivity)}
${array(
  'type="Int32" Name="offsets"',
  new Int32Array(count).map((_, cell) => 20 * cell + 20),
)}
${array('type="UInt8" Name="types"', new Uint8Array(count).fill(71))}</Cells>
</Piece></UnstructuredGrid><AppendedData encoding="raw">_`;
  await writeFile(path, [head, ...parts.map(({ buffer }) => new Uint8Array(buffer)), '\n</AppendedData></VTKFile>\n']);
  return count;
}
