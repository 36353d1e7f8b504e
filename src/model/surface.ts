import { coefficientCount } from '../math/multi-index.js';
import type { Patches } from '../math/patches.js';
import { shapesOf } from './cells.js';
import { matchSides, type Sides } from './edges.js';
import { CURVE, findFaces, turnedOver, type Faces } from './faces.js';
import type { Model } from './model.js';
import { chooseOrigin, controlBounds, type Vector3 } from './origin.js';
import { findVertices } from './vertices.js';

/** What can be seen of a model: triangles of one degree that agree in their orientation, and how they join. */
export interface Surface {
  cells: Faces;
  origin: Vector3;
  /** Less the origin. */
  shapes: Patches;
  sides: Sides;
  vertexCount: number;
}

export function originOf({ blocks }: Model): Vector3 {
  return chooseOrigin(controlBounds(blocks.map(({ geometry }) => geometry)));
}

/** [side]: the other side of its edge where exactly two triangles meet there, else -1. */
export function findTwins({ corners }: Faces, { edges }: Sides): Int32Array {
  const uses = new Uint32Array(edges.length);
  const sums = new Float64Array(edges.length);
  const counts = (side: number): boolean => corners[Math.floor(side / 3)] !== CURVE;
  edges.forEach((edge, side) => {
    if (!counts(side)) return;
    uses[edge]++;
    sums[edge] += side;
  });
  return new Int32Array(edges).map((edge, side) => (counts(side) && uses[edge] === 2 ? sums[edge] - side : -1));
}

/** Six times the volume between the origin and the flat triangle on a cell's corners. */
function coneVolume({ degree, coefficients: p }: Patches, cell: number): number {
  const size = coefficientCount(2, degree);
  const [a, b, c] = [0, size - degree - 1, size - 1].map((rank) => 3 * (cell * size + rank));
  const term = (x: number, y: number, z: number): number => p[a + x] * (p[b + y] * p[c + z] - p[b + z] * p[c + y]);
  return term(0, 1, 2) + term(1, 2, 0) + term(2, 0, 1);
}

/**
 * The cells to turn over so that neighbours agree. A sheet that agrees already stays as it is. Otherwise it follows any
 * volume that it bounds, else faces outward if it is closed, else follows most of its cells.
 */
function findMisfits(cells: Faces, shapes: Patches, sides: Sides): number[] {
  const twins = findTwins(cells, sides);
  const signs = new Int8Array(cells.corners.length);
  const misfits: number[] = [];
  for (let seed = 0; seed < signs.length; seed++) {
    if (signs[seed] !== 0) continue;
    signs[seed] = 1;
    const sheet = [seed];
    let closed = true;
    for (const cell of sheet) {
      for (let side = 3 * cell; side < 3 * cell + 3; side++) {
        const twin = twins[side];
        closed &&= twin >= 0 || sides.collapsed[side] === 1;
        const neighbour = Math.floor(twin / 3);
        if (twin < 0 || signs[neighbour] !== 0) continue;
        signs[neighbour] = sides.reversed[side] === sides.reversed[twin] ? -signs[cell] : signs[cell];
        sheet.push(neighbour);
      }
    }
    const vote = (weight: (cell: number) => number): number =>
      sheet.reduce((sum, cell) => sum + signs[cell] * weight(cell), 0);
    if (vote(() => 1) === sheet.length) continue;
    const lead =
      vote((cell) => cells.outward[cell]) || (closed && vote((cell) => coneVolume(shapes, cell))) || vote(() => 1) || 1;
    for (const cell of sheet) if (signs[cell] * lead < 0) misfits.push(cell);
  }
  return misfits;
}

export function findSurface(model: Model, withCurves: boolean): Surface {
  const vertices = findVertices(model);
  const cells = findFaces(model, vertices, withCurves);
  const origin = originOf(model);
  const join = (): Surface => {
    const shapes = shapesOf(model, cells, origin);
    return { cells, origin, shapes, sides: matchSides(cells, shapes, vertices), vertexCount: vertices.count };
  };
  const asGiven = join();
  const misfits = findMisfits(cells, asGiven.shapes, asGiven.sides);
  for (const cell of misfits) cells.corners[cell] = turnedOver(cells.corners[cell]);
  return misfits.length > 0 ? join() : asGiven;
}
