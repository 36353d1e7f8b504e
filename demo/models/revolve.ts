import { createPatches, tensorToTriangles, type Patches, type TensorPatchesInput } from 'bernstein-gpu';

/** A control point of a profile: its distance from the z axis, its height, and its weight. */
export type ProfilePoint = readonly [radius: number, height: number, weight?: number];

const CORNER = Math.SQRT1_2;
/** The unit circle as four rational quadratic arcs that share their ends. */
const CIRCLE: readonly Required<ProfilePoint>[] = [
  [1, 0, 1],
  [1, 1, CORNER],
  [0, 1, 1],
  [-1, 1, CORNER],
  [-1, 0, 1],
  [-1, -1, CORNER],
  [0, -1, 1],
  [1, -1, CORNER],
  [1, 0, 1],
];

/** Makes patches of rectangles: each as two triangles, or as one quad. */
type Build = (rectangles: TensorPatchesInput) => Patches;

export const asQuads: Build = (rectangles) => createPatches({ shape: 'quad', ...rectangles });

/** Turns a chain of Bézier curves about the z axis, exactly. A profile that rises faces outward. */
export function revolve(degree: number, profile: readonly ProfilePoint[], build: Build = tensorToTriangles): Patches {
  const coefficients: number[] = [];
  const weights: number[] = [];
  for (let first = 0; first + degree < profile.length; first += degree) {
    for (let quarter = 0; quarter < 4; quarter++) {
      for (const [x, y, turn] of CIRCLE.slice(2 * quarter, 2 * quarter + 3)) {
        for (const [radius, height, weight = 1] of profile.slice(first, first + degree + 1)) {
          coefficients.push(radius * x, radius * y, height);
          weights.push(turn * weight);
        }
      }
    }
  }
  return build({ degrees: [2, degree], components: 3, coefficients, weights });
}

export function sphere(build?: Build): Patches {
  return revolve(
    2,
    CIRCLE.slice(0, 5).map(([x, y, weight]) => [y, -x, weight]),
    build,
  );
}

export function torus(major = 2, minor = 0.5, build?: Build): Patches {
  return revolve(
    2,
    CIRCLE.map(([x, y, weight]) => [major + minor * x, minor * y, weight]),
    build,
  );
}
