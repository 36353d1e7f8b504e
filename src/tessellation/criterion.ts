import { checkFlag, checkInteger, checkOptions, checkPositive, checkVector } from '../base/checks.js';
import { invalidArgument } from '../base/errors.js';
import { checkFieldTolerance } from '../model/fields.js';
import type { Vector3 } from '../model/origin.js';
import type { Camera, Refinement } from './types.js';

export const REFINEMENT_KEYS = ['level', 'tolerance', 'pixels', 'camera', 'cull', 'maxLevel', 'fieldTolerance'];

/** A checked refinement, as numbers that the host and the kernels use alike. */
export interface Criterion {
  /** 0 where the geometry chooses the rates. */
  level: number;
  /** Whether every rate is the level. */
  uniform: boolean;
  /** Undefined if it names no field. */
  fieldTolerance?: Readonly<Record<string, number>>;
  /** The error allowed where the clip coordinate w is 1. */
  tolerance: number;
  /** The row that gives w from a position less the origin; (0, 0, 0, 1) without a camera. */
  depth: number[];
  /** Five planes with unit normals that point into the view; zeros for no culling. */
  planes: number[];
  maxLevel: number;
}

export const MOST_LEVEL = 4096;

function fromCamera(
  camera: Camera,
  origin: Readonly<Vector3>,
  pixels: number,
  cull: boolean,
): Pick<Criterion, 'tolerance' | 'depth' | 'planes'> {
  checkOptions('camera', camera, ['viewProjection', 'width', 'height']);
  const { viewProjection: matrix } = camera;
  checkVector('camera.viewProjection', matrix, 16);
  const sizes = [checkPositive('camera.width', camera.width), checkPositive('camera.height', camera.height)];
  const [x, y, depth] = [0, 1, 3].map((row) => {
    const normal = [0, 4, 8].map((column) => matrix[column + row]);
    return [...normal, normal.reduce((sum, factor, axis) => sum + factor * origin[axis], matrix[12 + row])];
  });
  const walls = [x, y].flatMap((row) => [1, -1].map((sign) => depth.map((w, i) => w + sign * row[i])));
  const slope = (row: number[]): number => Math.hypot(row[0], row[1], row[2]);
  const pixelsPerUnit = Math.max(...walls.map((wall, i) => (slope(wall) * sizes[i >> 1]) / 2));
  if (!(pixelsPerUnit > 0))
    throw invalidArgument('camera.viewProjection', 'a matrix that projects onto the screen', matrix);
  const planes = [...walls, depth].flatMap((row) =>
    row.map((factor) => (cull && slope(row) > 0 ? factor / slope(row) : 0)),
  );
  return { tolerance: pixels / pixelsPerUnit, depth, planes };
}

export function toCriterion(refinement: Refinement, origin: Readonly<Vector3>): Criterion {
  const { level, tolerance, pixels, camera, cull, maxLevel } = refinement;
  const namesOf = (values: object): string[] =>
    Object.entries(values).flatMap(([name, value]) => (value === undefined ? [] : name));
  const ways = namesOf({ level, tolerance, pixels });
  const fieldTolerance = checkFieldTolerance(refinement.fieldTolerance);
  if (ways.length > 1 || (ways.length === 0 && !fieldTolerance))
    throw invalidArgument('options', 'one of level, tolerance and pixels', ways.join(' and ') || 'none');
  if (pixels !== undefined) {
    const most = checkInteger('maxLevel', maxLevel ?? 256, 1, MOST_LEVEL);
    if (most & (most - 1)) throw invalidArgument('maxLevel', 'a power of two', most);
    const view = fromCamera(camera as Camera, origin, checkPositive('pixels', pixels), checkFlag('cull', cull ?? true));
    return { ...view, level: 0, uniform: false, fieldTolerance, maxLevel: most };
  }
  const [stray] = namesOf({ camera, cull, maxLevel });
  if (stray) throw invalidArgument('options', `pixels, as ${stray} is given`, ways[0] ?? 'fieldTolerance');
  return {
    level: tolerance === undefined ? checkInteger('level', level === undefined ? 1 : level, 1) : 0,
    uniform: tolerance === undefined && !fieldTolerance,
    fieldTolerance,
    tolerance: tolerance === undefined ? 1 : checkPositive('tolerance', tolerance),
    depth: [0, 0, 0, 1],
    planes: new Array<number>(20).fill(0),
    maxLevel: Infinity,
  };
}
