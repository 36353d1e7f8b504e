import { sidesOf } from '../../math/shapes/parts.js';
import type { Model } from '../model.js';
import { originOf, type Vector3 } from '../origin.js';
import { listCells, shapesOf, type CellBatch } from './cells.js';
import { turnOver, type Face } from './face.js';
import { findFaces } from './faces.js';
import { cutAtHangingNodes } from './hanging-edges.js';
import { findMisfits, type Orientation } from './orientation.js';
import { matchSides, type Sides } from './sides.js';
import { findVertices, type Vertices } from './vertices.js';

/** Side s of the batch's cell c is number firstSide + c * sidesOf(shape).length + s. */
export interface SurfaceBatch extends CellBatch {
  firstCell: number;
  firstSide: number;
}

/** What can be seen of a model: cells that meet side to side and agree in their orientation, and how they join. */
export interface Surface {
  origin: Vector3;
  /** Those that it has of curves, triangles and quads, in this order. Cells are numbered through them. */
  batches: SurfaceBatch[];
  sides: Sides;
  /** [cell]: 1 where it is the outside of a volume. */
  outward: Uint8Array;
  /** [cell]: 1 where it faces against its surface patch's own orientation, or into its volume. */
  turned: Uint8Array;
  vertexCount: number;
}

/** `faces` come batch after batch. */
function join(model: Model, faces: readonly Face[], vertices: Vertices, origin: Vector3): Surface {
  const batches: SurfaceBatch[] = [];
  for (let firstCell = 0, firstSide = 0, end = 0; firstCell < faces.length; firstCell = end) {
    while (end < faces.length && faces[end].vertices.length === faces[firstCell].vertices.length) end++;
    const cells = listCells(faces.slice(firstCell, end));
    batches.push({ cells, shapes: shapesOf(model, cells, origin), firstCell, firstSide });
    firstSide += (end - firstCell) * sidesOf(cells.shape).length;
  }
  const [outward, turned] = [new Uint8Array(faces.length), new Uint8Array(faces.length)];
  faces.forEach((face, cell) => {
    outward[cell] = Number(face.outward);
    turned[cell] = Number(face.turned);
  });
  return { origin, batches, sides: matchSides(batches, faces, vertices), outward, turned, vertexCount: vertices.count };
}

const inBatches = (faces: Face[]): Face[] =>
  faces.sort((a, b) => a.vertices.length - b.vertices.length || a.patchId - b.patchId);

/** Without `withInner`, no face that lies between two volumes counts, whatever the model lists. */
export function findSurface(
  model: Model,
  withCurves: boolean,
  orientation: Orientation = 'file',
  withInner = true,
): Surface {
  let vertices = findVertices(model);
  const origin = originOf(model);
  let faces = inBatches(findFaces(model, vertices, withCurves, withInner));
  let surface = join(model, faces, vertices, origin);
  const cut = cutAtHangingNodes(surface, openSides(surface), faces, vertices);
  if (cut) {
    faces = inBatches(cut.faces);
    vertices = { ...vertices, count: cut.vertexCount };
    surface = join(model, faces, vertices, origin);
  }
  const misfits = findMisfits(surface, orientation);
  for (const cell of misfits) faces[cell] = turnOver(faces[cell]);
  return misfits.length > 0 ? join(model, faces, vertices, origin) : surface;
}

/** The sides of faces at which the surface is open: those whose edge has an odd number of faces. */
export function openSides({ batches, sides }: Surface): number[] {
  const first = batches.find(({ cells }) => cells.shape.dimension === 2)?.firstSide ?? sides.edges.length;
  const odd = new Uint8Array(sides.edges.length);
  for (let side = first; side < odd.length; side++) odd[sides.edges[side]] ^= 1;
  const open = [];
  for (let side = first; side < odd.length; side++)
    if (odd[sides.edges[side]] && !sides.collapsed[side]) open.push(side);
  return open;
}
