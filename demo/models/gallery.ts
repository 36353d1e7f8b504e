import { pnTriangles, type Model, type Patches } from 'bernstein-gpu';
import type { State } from '../viewer/state.js';
import { mixedBlock } from './mixed.js';
import { asQuads, revolve, sphere, torus } from './revolve.js';
import { interpolateOn, solidBall, toModel } from './solid.js';
import { elbow, knot, membrane } from './solutions.js';

export interface Exhibit {
  title: string;
  about: string;
  make(time: number): Model;
  times?: number[];
  /** How the viewer first shows it. */
  view?: Partial<State>;
  /** The model at a time in seconds. */
  animate?(seconds: number): Model;
}

/** Up the outside, over the lip, and down the inside. */
const VASE = [
  [0, 0],
  [0.2, 0],
  [0.35, 0],
  [0.5, 0],
  [0.56, 0.1],
  [0.42, 0.12],
  [0.52, 0.3],
  [0.72, 0.66],
  [1.2, 1.15],
  [0.74, 1.66],
  [0.5, 1.926],
  [0.16, 2.06],
  [0.5, 2.52],
  [0.58, 2.628],
  [0.49, 2.67],
  [0.42, 2.56],
  [0.12, 2.09],
  [0.4, 1.92],
  [0.62, 1.66],
  [1.06, 1.14],
  [0.5, 0.3],
  [0, 0.3],
] as const;

/** An icosahedron with a spike on each face: 60 flat triangles. */
function star(): Model {
  const golden = (1 + Math.sqrt(5)) / 2;
  const corners = [0, 1, 2].flatMap((turn) =>
    [1, -1].flatMap((a) => [golden, -golden].map((b) => [0, a, b, 0, a].slice(turn, turn + 3))),
  );
  const adjacent = (i: number, j: number): boolean =>
    i !== j && Math.hypot(...corners[i].map((x, axis) => x - corners[j][axis])) < 2.1;
  const positions: number[] = [];
  for (let code = 0; code < 12 ** 3; code++) {
    const [i, j, k] = [code % 12, Math.floor(code / 12) % 12, Math.floor(code / 144)];
    const [a, b, c] = [corners[i], corners[j], corners[k]];
    const volume = a.reduce(
      (sum, x, axis) => sum + x * (b[(axis + 1) % 3] * c[(axis + 2) % 3] - b[(axis + 2) % 3] * c[(axis + 1) % 3]),
      0,
    );
    if (adjacent(i, j) && adjacent(j, k) && adjacent(k, i) && volume > 0)
      positions.push(...a, ...b, ...a.map((x, axis) => 0.56 * (x + b[axis] + c[axis])));
  }
  return pnTriangles({ positions });
}

/** A uniform cubic B-spline over this many spans, whose Bézier points are means of its own. */
const SPANS = 10;
const SPLINE_TO_BEZIER = [
  [1, 4, 1, 0],
  [0, 4, 2, 0],
  [0, 2, 4, 0],
  [0, 1, 4, 1],
];

function ripples(seconds: number): Model {
  const place = (node: number): number => (2 * (node - 1)) / SPANS - 1;
  const heightAt = (i: number, j: number): number => {
    const radius = Math.hypot(place(i), place(j));
    return (0.3 * Math.cos(8 * radius - 2.5 * seconds)) / (1 + 2 * radius);
  };
  const coefficients: number[] = [];
  for (let span = 0; span < SPANS ** 2; span++) {
    const [i, j] = [Math.floor(span / SPANS), span % SPANS];
    SPLINE_TO_BEZIER.forEach((alongX, a) =>
      SPLINE_TO_BEZIER.forEach((alongY, b) => {
        const height =
          alongX.reduce((sum, x, p) => sum + alongY.reduce((row, y, q) => row + x * y * heightAt(i + p, j + q), 0), 0) /
          36;
        coefficients.push(place(i + 1 + a / 3), place(j + 1 + b / 3), height);
      }),
    );
  }
  return toModel(asQuads({ degrees: [3, 3], components: 3, coefficients }));
}

function heatedBall(): Model {
  const [{ geometry }] = solidBall(2).blocks;
  const source = (x: number, y: number, z: number, width: number): number =>
    Math.exp(-(x * x + y * y + z * z) / width ** 2);
  const temperature = interpolateOn(geometry, 5, (x, y, z) => [
    40 + 55 * source(x - 0.35, y, z - 0.3, 0.55) - 30 * source(x + 0.4, y, z + 0.35, 0.45) + 14 * y * z + 8 * x,
  ]);
  const flow = interpolateOn(geometry, 3, (x, y, z) => [-y * (1 - z), x * (1 - z), 1 - x * x - y * y]);
  return toModel(geometry, { temperature, flow });
}

const withWaves = (geometry: Patches): Model =>
  toModel(geometry, {
    waves: interpolateOn(geometry, 8, (x, y, z) => [Math.sin(2 * x) * Math.cos(2 * y) + 1.5 * z]),
  });

export const GALLERY: Record<string, Exhibit> = {
  mixed: {
    title: 'Mixed mesh',
    about: 'An isosurface of a quartic field, through curved cells of every solid shape.',
    make: mixedBlock,
    view: { iso: 'potential', value: -11.8, isolines: false },
  },
  elbow: {
    title: 'Pipe elbow',
    about: 'Curved hexahedra in two layers, hot inside.',
    make: elbow,
    view: { cut: true, normal: [0, 0, 1], at: 0.1 },
  },
  ball: { title: 'Heated ball', about: 'A cut through a field of degree 5.', make: heatedBall, view: { cut: true } },
  membrane: {
    title: 'Membrane in time',
    about: 'A flat mesh, lifted by its own solution.',
    make: membrane,
    times: Array.from({ length: 18 }, (_, step) => step / 20),
    view: { warp: 'height', map: 'diverging', low: -1, high: 1 },
  },
  vase: { title: 'Vase', about: 'A surface of revolution, exactly.', make: () => toModel(revolve(3, VASE, asQuads)) },
  sphere: { title: 'Sphere', about: 'Exactly round, with two poles.', make: () => toModel(sphere(asQuads)) },
  torus: {
    title: 'Torus',
    about: 'An exact torus, with a field of degree 8.',
    make: () => withWaves(torus(2, 0.8, asQuads)),
  },
  star: { title: 'Star (PN triangles)', about: 'A coarse, flat mesh, smoothed.', make: star },
  ripples: {
    title: 'Ripples (animated)',
    about: 'New control points for every frame.',
    make: ripples,
    animate: ripples,
  },
  knot: { title: 'Knot', about: 'Curves with a field along them.', make: knot },
};
