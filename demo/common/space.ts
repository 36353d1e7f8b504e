export type Point = readonly number[];

export interface Bounds {
  min: Point;
  max: Point;
  /** Of the shape, from the middle of the box. */
  radius: number;
}

/** The points x with normal · x = offset. The normal has length 1. */
export interface Plane {
  normal: Point;
  offset: number;
}

export const dot = (a: Point, b: Point): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];

export const minus = (a: Point, b: Point): number[] => a.map((x, axis) => x - b[axis]);

export const scaled = (a: Point, factor: number): number[] => a.map((x) => x * factor);

export const along = (from: Point, direction: Point, distance: number): number[] =>
  from.map((x, axis) => x + distance * direction[axis]);

export const unit = (a: Point): number[] => scaled(a, 1 / Math.hypot(...a));

export const cross = ([a, b, c]: Point, [x, y, z]: Point): number[] => [b * z - c * y, c * x - a * z, a * y - b * x];

/** Two unit vectors that make a right-handed frame with a third. */
export function frameAround(axis: Point): [Point, Point] {
  const first = unit(cross(axis, Math.abs(axis[2]) < 0.9 ? [0, 0, 1] : [1, 0, 0]));
  return [first, cross(axis, first)];
}

/** Rounds to a few digits of `size`, whatever the number's own size. */
export const roundTo = (value: number, size: number, digits: number): number =>
  Number(value.toFixed(Math.max(0, Math.min(100, digits - Math.floor(Math.log10(size))))));

export const pointAt = (xyz: ArrayLike<number>, i: number): number[] => [xyz[3 * i], xyz[3 * i + 1], xyz[3 * i + 2]];

export const middleOf = ({ min, max }: Bounds): number[] => min.map((low, axis) => (low + max[axis]) / 2);

export const cornersOf = ({ min, max }: Bounds): Point[] =>
  Array.from({ length: 8 }, (_, corner) => min.map((low, axis) => ((corner >> axis) & 1 ? max[axis] : low)));

/** The least and the greatest of direction · x in the box. */
export function extentAlong(bounds: Bounds, direction: Point): [number, number] {
  const heights = cornersOf(bounds).map((corner) => dot(corner, direction));
  return [Math.min(...heights), Math.max(...heights)];
}

/** The axis in which a model has no thickness, or -1. */
export const flatAxisOf = ({ min, max, radius }: Bounds): number =>
  minus(max, min).findLastIndex((side) => side <= 1e-7 * radius);

/** The same plane, with its normal towards a point. */
export const facing = (plane: Plane, point: Point): Plane =>
  dot(plane.normal, point) > plane.offset ? plane : { normal: scaled(plane.normal, -1), offset: -plane.offset };
