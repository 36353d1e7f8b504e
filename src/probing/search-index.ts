import { boundingBoxes } from '../math/algebra/boxes.js';
import { faceRanks } from '../math/algebra/face.js';
import { BernsteinError } from '../base/errors.js';
import { coefficientCount } from '../math/multi-index.js';
import type { Patches } from '../math/patches.js';
import { cellsOfDimension, highestDimension, shapesOf, type CellList } from '../model/cells.js';
import type { Model } from '../model/model.js';
import { controlBounds, reachOf, sizeOf, type Vector3 } from '../model/origin.js';
import { Frame, invert } from './frame.js';
import { buildHierarchy, type Hierarchy } from './hierarchy.js';

/**
 * A model, made ready for searches. Lengths are in units of 2^-29 of its size, from `centre`, so that whole numbers
 * of them fit an i32; and each cell is held from a whole anchor of its own, so that a small one keeps its digits in f32.
 */
export interface SearchIndex {
  cells: CellList;
  centre: Vector3;
  unit: number;
  /** What f64 leaves uncertain in a coordinate. */
  noise: number;
  /** For triangles, of their plane; else zero. */
  normal: Vector3;
  /** How far along that the plane lies, and how far the control points stray from it. */
  height: number;
  thickness: number;
  /** [cell][xyz, and the longest side of its box]. */
  anchors: Float64Array;
  /** Less their anchors. */
  shapes: Patches;
  /**
   * [cell][vertex][x, y, z, constant, least]: a barycentric coordinate of the straight cell with the same vertices,
   * and the least that it is at any control point. Zeros, with an equal constant, if that cell is flat.
   */
  walls: Float64Array;
  hierarchy: Hierarchy;
}

export const WALL_NUMBERS = 5;
/** Of the model's size: a plane that is not along the axes is kept to the digits of the file. */
const MOST_THICKNESS = 2 ** -20 * 2 ** 29;

const dot = (a: ArrayLike<number>, b: ArrayLike<number>, at = 0): number =>
  a[0] * b[at] + a[1] * b[at + 1] + a[2] * b[at + 2];

/** The plane through three control points that are far apart. */
function findPlane(points: Float64Array, unit: number): Pick<SearchIndex, 'normal' | 'height' | 'thickness'> {
  const best = (from: (offset: Vector3) => Vector3): Vector3 => {
    let found: Vector3 = [0, 0, 0];
    for (let at = 0; at < points.length; at += 3) {
      const vector = from([points[at] - points[0], points[at + 1] - points[1], points[at + 2] - points[2]]);
      if (dot(vector, vector) > dot(found, found)) found = vector;
    }
    return found;
  };
  const [a, b, c] = best((offset) => offset);
  const across = best(([x, y, z]) => [b * z - c * y, c * x - a * z, a * y - b * x]);
  const normal = across.map((x) => x / (Math.hypot(...across) || 1)) as Vector3;
  const height = points.length > 0 ? dot(normal, points) : 0;
  let thickness = 0;
  for (let at = 0; at < points.length; at += 3)
    thickness = Math.max(thickness, Math.abs(dot(normal, points, at) - height));
  if (thickness <= MOST_THICKNESS) return { normal, height, thickness };
  const found = `its triangles leave their plane by ${(thickness * unit).toPrecision(2)}`;
  throw new BernsteinError('unsupported', `probe: expected tetrahedra, or triangles in one plane, but ${found}`);
}

/** Fills in a cell's walls; returns false if its vertices span nothing. */
function findWalls(
  { shapes, normal, walls }: Omit<SearchIndex, 'hierarchy'>,
  cell: number,
  vertices: readonly number[],
): boolean {
  const { dimension, degree, coefficients } = shapes;
  const size = 3 * coefficientCount(dimension, degree);
  const points = coefficients.subarray(cell * size, (cell + 1) * size);
  const [edges, rows] = [new Float64Array(9), new Float64Array(9)];
  for (let i = 0; i < 9; i++)
    edges[i] =
      i < 3 * dimension ? points[3 * vertices[1 + Math.floor(i / 3)] + (i % 3)] - points[i % 3] : normal[i % 3];
  const sound = invert(edges, rows);
  for (let v = dimension; v >= 0; v--) {
    const wall = walls.subarray((4 * cell + v) * WALL_NUMBERS);
    wall[3] = 1 / (dimension + 1);
    if (!sound) continue;
    for (let axis = 0; axis < 3; axis++) {
      wall[axis] =
        v > 0 ? rows[3 * v - 3 + axis] : -rows[axis] - rows[3 + axis] - (dimension === 3 ? rows[6 + axis] : 0);
    }
    wall[3] = Number(v === 0) - dot(wall, points);
    for (let at = 0; at < size; at += 3) wall[4] = Math.min(wall[4], dot(wall, points, at) + wall[3]);
  }
  return sound;
}

/** No point lies in a cell without volume, so such cells are left out of the search. */
function hasVolume(frame: Frame, cell: number, dimension: number): boolean {
  const rows = new Float64Array(9);
  return [0, 1, 2].some((heavy) => {
    frame.moveTo(
      cell,
      Float64Array.from([0, 1, 2, 3], (v) => (v > dimension ? 0 : (v === heavy ? 3 : 1) / (dimension + 3))),
    );
    return invert(frame.tangents, rows);
  });
}

export function buildSearchIndex(model: Model): SearchIndex {
  const highest = highestDimension(model);
  if (highest === 1)
    throw new BernsteinError('unsupported', 'probe: expected tetrahedra or triangles, got only curves');
  const cells = cellsOfDimension(model, highest || 3);
  const { dimension } = cells;
  const shapes = shapesOf(model, cells, [0, 0, 0]);
  const bounds = controlBounds([shapes]);
  const centre = [0, 1, 2].map((axis) => (bounds ? bounds.min[axis] / 2 + bounds.max[axis] / 2 : 0)) as Vector3;
  const unit = 2 ** (Math.ceil(Math.log2(sizeOf(bounds) || 1)) - 29);
  const points = shapes.coefficients;
  for (let i = 0; i < points.length; i++) points[i] = (points[i] - centre[i % 3]) / unit;
  const plane = dimension === 2 ? findPlane(points, unit) : { normal: [0, 0, 0] as Vector3, height: 0, thickness: 0 };
  const boxes = boundingBoxes(shapes);
  const anchors = new Float64Array(4 * shapes.count);
  boxes.min.forEach((low, i) => {
    const cell = Math.floor(i / 3);
    anchors[i + cell] = Math.round((low + boxes.max[i]) / 2);
    anchors[4 * cell + 3] = Math.max(anchors[4 * cell + 3], boxes.max[i] - low);
  });
  const size = points.length / shapes.count;
  for (let i = 0; i < points.length; i++) points[i] -= anchors[4 * Math.floor(i / size) + (i % 3)];

  const walls = new Float64Array(4 * WALL_NUMBERS * shapes.count);
  const index = { cells, centre, unit, noise: (2 ** -50 * reachOf(bounds)) / unit, ...plane, anchors, shapes, walls };
  const vertices = Array.from({ length: dimension + 1 }, (_, v) => faceRanks(dimension, shapes.degree, [v])[0]);
  const frame = new Frame(shapes);
  frame.tangents.set(plane.normal, 6);
  const solid = cells.patchIds
    .map((_, cell) => cell)
    .filter((cell) => findWalls(index, cell, vertices) || hasVolume(frame, cell, dimension));
  return { ...index, hierarchy: buildHierarchy(boxes, solid) };
}

const FAR = 2 ** 30;

/** Queries in the index's units. One that cannot be in the model, being far off or out of its plane, is put far off. */
export function toIndexUnits(
  { centre, unit, normal, height, thickness }: SearchIndex,
  xyz: Float64Array,
  allowance: number,
): Float64Array {
  const queries = new Float64Array(xyz.length);
  for (let at = 0; at < xyz.length; at += 3) {
    let reach = 0;
    for (let axis = 0; axis < 3; axis++)
      reach = Math.max(reach, Math.abs((queries[at + axis] = (xyz[at + axis] - centre[axis]) / unit)));
    if (!(reach < FAR && Math.abs(dot(normal, queries, at) - height) <= thickness + allowance))
      queries.fill(FAR, at, at + 3);
  }
  return queries;
}
