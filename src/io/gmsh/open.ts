import { largestSize } from '../../base/checks.js';
import { invalidFile, quote } from '../file-error.js';
import type { Reading } from '../reading.js';
import { sourceOf, type DataFile, type Source } from '../source.js';
import { blocksOfGmsh, parseGmsh, type Contents } from './read.js';
import { chooseSteps, listSteps } from './steps.js';

/** Of the largest coordinate: one of the files may have been printed with six digits. */
const SAME_PLACE = 1e-5;

/** Gmsh saves the mesh along with a view unless told not to. Then its nodes show whether the tags mean the same. */
function findMovedNode({ nodes: own }: Contents, { nodes }: Contents): number | undefined {
  const tolerance = own.index.length > 0 ? SAME_PLACE * largestSize(nodes.points.view()) : 0;
  for (let node = 0; node < own.index.length; node++) {
    const tag = own.index.tagAt(node);
    const twin = nodes.index.find(tag);
    if (twin < 0) return tag;
    for (let axis = 0; axis < 3; axis++) {
      if (Math.abs(own.points.data[3 * node + axis] - nodes.points.data[3 * twin + axis]) > tolerance) return tag;
    }
  }
  return undefined;
}

async function addData(mesh: Contents, meshName: string, { bytes, reading }: DataFile): Promise<void> {
  const own = await parseGmsh(bytes, reading);
  const misfit = (problem: string): Error => invalidFile(reading.name, `it does not fit ${meshName}: ${problem}`);
  if (own.data.length === 0) throw invalidFile(reading.name, 'expected $NodeData, $ElementData or $ElementNodeData');
  const moved = findMovedNode(own, mesh);
  if (moved !== undefined) throw misfit(`its node ${moved} is not at the same place there`);
  for (const section of own.data) {
    const [noun, { index }] = section.kind === 'NodeData' ? ['node', mesh.nodes] : ['element', mesh.elements];
    const stranger = section.tags.find((tag) => index.find(tag) < 0);
    if (stranger !== undefined) throw misfit(`field ${quote(section.name)} has ${noun} ${stranger}, which that lacks`);
    const scheme = section.scheme ?? own.schemes.get(section.schemeName ?? '');
    mesh.data.push({ ...section, scheme, file: reading.name });
  }
}

/** A node that has a value, though no cell around it has one at all its nodes, or at its corners alone. */
function findStrayNode({ elements }: Contents, isGiven: Uint8Array): number {
  const [inCell, inCovered] = [new Uint8Array(isGiven.length), new Uint8Array(isGiven.length)];
  for (const { basis, nodes } of elements.cells.sets) {
    const corners = new Set(basis.corners).size;
    for (let first = 0; first < nodes.length; first += basis.nodeCount) {
      const own = nodes.data.subarray(first, first + basis.nodeCount);
      const given = own.reduce((count, node) => count + isGiven[node], 0);
      const isCovered = given === own.length || (given === corners && basis.corners.every((i) => isGiven[own[i]]));
      for (const node of own) (isCovered ? inCovered : inCell)[node] = 1;
    }
  }
  return isGiven.findIndex((given, node) => given === 1 && inCell[node] > inCovered[node]);
}

/** A field may cover a part of the mesh. The tags of a smaller mesh are all found too, but do not make up whole cells. */
function checkCoverage(mesh: Contents, { name, step }: Reading): void {
  const { index } = mesh.nodes;
  for (const sections of chooseSteps(mesh.data, { name, step, warnings: new Set() })) {
    const file = sections.find((section) => section.kind === 'NodeData' && section.file)?.file;
    if (file === undefined) continue;
    const isGiven = new Uint8Array(index.length);
    for (const { tags } of sections) for (const tag of tags) isGiven[index.find(tag)] = 1;
    const stray = isGiven.includes(0) ? findStrayNode(mesh, isGiven) : -1;
    if (stray < 0) continue;
    const count = `${isGiven.reduce((sum, given) => sum + given, 0)} of ${index.length} nodes`;
    const problem = `has ${count}, which make up no whole element around node ${index.tagAt(stray)}`;
    throw invalidFile(file, `it does not fit ${name}: field ${quote(sections[0].name)} ${problem}`);
  }
}

/** A Gmsh file has no index of its steps, so all are parsed; only the one that is read becomes fields. */
export async function openGmsh(bytes: Uint8Array, reading: Reading, data: readonly DataFile[]): Promise<Source> {
  const contents = await parseGmsh(bytes, reading);
  // Without elements the mesh is at fault, and reading it says so.
  if (contents.hasElements) for (const file of data) await addData(contents, reading.name, file);
  const source = sourceOf((own) => {
    if (data.length > 0) checkCoverage(contents, own);
    return blocksOfGmsh(contents, own);
  });
  return { ...listSteps(contents.data), ...source };
}
