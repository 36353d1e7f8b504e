import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { castRays, closestPoints, type Hits, type Model, type Rays } from 'bernstein-gpu';
import { openModel, splitQuads } from 'bernstein-gpu/io';
import { seededRandom } from '../../../src/bench/workload.js';
import { assertClose, type CheckSuite } from '../check.js';
import { fromTorus } from '../corpus.js';

const TORUS_SIZE = 5;
const ACCURACY = { cpu: 1e-9 * TORUS_SIZE, gpu: 1e-5 * TORUS_SIZE };

type Vector = number[];
type Random = () => number;

const inBox = (random: Random, reach: Vector): Vector => reach.map((half) => half * (2 * random() - 1));
const advance = (from: Vector, by: number, way: Vector): Vector => from.map((x, axis) => x + by * way[axis]);
const toUnit = (vector: Vector): Vector => vector.map((x) => x / Math.hypot(...vector));
const gapAt = ([x, y, z]: Vector): number => fromTorus(x, y, z);

/** The unit vector from the torus's middle circle to a point. */
const outwardAt = ([x, y, z]: Vector): Vector =>
  toUnit([x - (2 * x) / Math.hypot(x, y), y - (2 * y) / Math.hypot(x, y), z]);

/** The first hit, by steps as long as the distance to the torus, which can pass none; NaN for a miss. */
function march(origin: Vector, direction: Vector): number {
  for (let distance = 0; distance < 20;) {
    const gap = Math.abs(gapAt(advance(origin, distance, direction)));
    if (gap < 1e-13) return distance;
    distance += gap;
  }
  return NaN;
}

function checkHits({ found, distances, positions, normals }: Hits, rays: Vector[][], accuracy: number): void {
  rays.forEach(([origin, direction], i) => {
    const distance = march(origin, direction);
    assertClose([found[i]], [Number(distance >= 0)], 0);
    if (!found[i]) return;
    const position = advance(origin, distance, direction);
    assertClose([distances[i], ...positions.subarray(3 * i, 3 * i + 3)], [distance, ...position], accuracy);
    assertClose(normals.subarray(3 * i, 3 * i + 3), outwardAt(position), accuracy);
  });
}

const inTube = (radius: number, reach: number) => (random: Random) => {
  const turn = 2 * Math.PI * random();
  return advance(inBox(random, [reach, reach, reach]), radius, [Math.cos(turn), Math.sin(turn), 0]);
};

/** Closed models, their shares of a million rays, and random points inside each. */
const CLOSED: [string, number, (random: Random) => Vector][] = [
  ['corpus/torus_rational.bv', 4e5, inTube(2, 0.28)],
  ['corpus/torus_p4.msh', 2e5, inTube(1, 0.2)],
  ['corpus/ball_p3_fields.msh', 2e5, inTube(0, 0.5)],
  ['solids/ball_pyramids_p2.msh', 2e5, inTube(0, 0.2)],
];

/** One ray in four is aimed at a control point, and so often at a corner. */
function raysFrom(inside: (random: Random) => Vector, { blocks }: Model, count: number): Rays {
  const random = seededRandom(5);
  const targets = blocks[0].geometry.coefficients;
  const [origins, directions] = [new Float64Array(3 * count), new Float64Array(3 * count)];
  for (let at = 0; at < origins.length; at += 3) {
    origins.set(inside(random), at);
    const target = 3 * Math.floor((random() * targets.length) / 3);
    for (let axis = 0; axis < 3; axis++) {
      directions[at + axis] = at % 4 === 0 ? targets[target + axis] - origins[at + axis] : random() - 0.5;
    }
  }
  return { origins, directions };
}

const suite: CheckSuite = async ({ folder, evaluators, check }) => {
  const open = (name: string): Promise<Model> => openModel(readFileSync(join(folder, name)), { name });
  const torus = await open('corpus/torus_rational.bv');
  const random = seededRandom(1);
  const points = Array.from({ length: 2000 }, () => inBox(random, [3, 3, 1]));
  const ties = [0, 0, 0, 0, 0, 0.4, 2, 0, 0, 1.2, -1.6, 0];
  const rays = points.map((origin) => [origin, toUnit(inBox(random, [1, 1, 0.5]))]);
  const given = { origins: points.flat(), directions: rays.flatMap(([, direction]) => direction) };
  for (const evaluator of evaluators) {
    const accuracy = ACCURACY[evaluator.backend];
    for (const [cells, model] of Object.entries({ quads: torus, triangles: splitQuads(torus) })) {
      await check(`closest points on the torus's ${cells}, on the ${evaluator.backend}`, async () => {
        const near = await closestPoints(evaluator, model, [...points.flat(), ...ties], { signed: true });
        assertClose(near.distances, [...points.map(gapAt), 1.5, fromTorus(0, 0, 0.4), -0.5, -0.5], accuracy);
        const feet = points.flatMap((point) => advance(point, -gapAt(point), outwardAt(point)));
        assertClose(near.positions.subarray(0, feet.length), feet, accuracy);
        assertClose(near.normals.subarray(0, feet.length), points.flatMap(outwardAt), accuracy);
      });
      await check(`rays at the torus's ${cells}, on the ${evaluator.backend}`, async () =>
        checkHits(await castRays(evaluator, model, given), rays, accuracy),
      );
    }
  }
  for (const [name, count, inside] of CLOSED) {
    const model = await open(name);
    const own = raysFrom(inside, model, count);
    for (const evaluator of evaluators) {
      await check(`${count} rays from inside ${name} all hit, on the ${evaluator.backend}`, async () => {
        const lost = (await castRays(evaluator, model, own, { fields: [] })).found.indexOf(0);
        if (lost >= 0) throw new Error(`ray ${lost} hits nothing`);
      });
    }
  }
};
export default suite;
