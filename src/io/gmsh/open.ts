import { largestSize } from '../../base/checks.js';
import { invalidFile, quote } from '../file-error.js';
import type { Reading } from '../reading.js';
import { sourceOf, type DataFile, type Source } from '../source.js';
import { blocksOfGmsh, parseGmsh, type Contents } from './read.js';
import { listSteps } from './steps.js';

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

/** A Gmsh file has no index of its steps, so all are parsed; only the one that is read becomes fields. */
export async function openGmsh(bytes: Uint8Array, reading: Reading, data: readonly DataFile[]): Promise<Source> {
  const contents = await parseGmsh(bytes, reading);
  // Without elements the mesh is at fault, and reading it says so.
  if (contents.hasElements) for (const file of data) await addData(contents, reading.name, file);
  return { ...listSteps(contents.data), ...sourceOf((own) => blocksOfGmsh(contents, own)) };
}
