import {
  createPatches,
  interpolate,
  lagrangeValues,
  raiseDegree,
  subdivide,
  type Model,
  type Patches,
} from 'bernstein-gpu';

export type Mapping = (x: number, y: number, z: number) => number[];

/** The patches of a degree that interpolate a function of the position on `geometry`, which may not be of a higher one. */
export function interpolateOn(geometry: Patches, degree: number, mapping: Mapping): Patches {
  const nodes = lagrangeValues(raiseDegree(geometry, degree));
  const components = mapping(1, 0, 0).length;
  const values = new Float64Array((nodes.length / 3) * components);
  for (let node = 0; 3 * node < nodes.length; node++) {
    values.set(mapping(nodes[3 * node], nodes[3 * node + 1], nodes[3 * node + 2]), node * components);
  }
  const { shape, dimension, degrees = [] } = geometry;
  const cell = { components, values };
  return shape
    ? interpolate({ ...cell, shape, degrees: degrees.map(() => degree) })
    : interpolate({ ...cell, dimension, degree });
}

export function toModel(geometry: Patches, fields: Record<string, Patches> = {}): Model {
  return {
    blocks: [{ geometry, cellIds: new Uint32Array(geometry.count).map((_, cell) => cell), fields }],
    warnings: [],
  };
}

/** The orders in which a path along a cube's edges can take the axes; each is a tetrahedron. */
export const AXIS_ORDERS = [
  [0, 1, 2],
  [0, 2, 1],
  [1, 0, 2],
  [1, 2, 0],
  [2, 0, 1],
  [2, 1, 0],
];

/** The cube from -1 to 1 in 48 tetrahedra around its centre, each cut into level³. */
function cube(level: number): Patches {
  const coefficients = Array.from({ length: 8 }, (_, signs) =>
    AXIS_ORDERS.map((order) =>
      [0, 1, 2, 3].map((steps) => order.map((rank, axis) => (rank < steps ? 1 - 2 * ((signs >> axis) & 1) : 0))),
    ),
  );
  return subdivide(
    createPatches({ dimension: 3, degree: 1, components: 3, coefficients: coefficients.flat(3) }),
    level,
  );
}

/** Takes the cube onto the unit ball: smoothly within each of the 48, with no flat cell along the cube's edges. */
const toBall: Mapping = (...point) => {
  const reach = Math.max(...point.map(Math.abs));
  const scale = reach === 0 ? 0 : (1 - reach ** 2) * 0.8 + reach ** 3 / Math.hypot(...point);
  return point.map((x) => scale * x);
};

/** The unit ball in 48 level³ curved tetrahedra. */
export function solidBall(level: number, degree = 3): Model {
  return toModel(interpolateOn(cube(level), degree, toBall));
}
