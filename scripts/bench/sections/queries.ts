import { BufferAttribute, BufferGeometry, DoubleSide, Ray, Vector3 } from 'three';
import { TeapotGeometry } from 'three/addons/geometries/TeapotGeometry.js';
import { MeshBVH, SAH, type HitPointInfo } from 'three-mesh-bvh';
import { createPatches, prepareClosestPoints, prepareRays, tessellate, type Hits, type Patches } from 'bernstein-gpu';
import { roundsFor, type Section } from '../../../src/bench/section.js';
import { timeInTurn } from '../../../src/bench/timing.js';
import { seededRandom } from '../../../src/bench/workload.js';

/** Newell's teapot is 3.15 high, and the mesh is within this of it. */
const HEIGHT = 3.15;
const TOLERANCE = 1e-4;

/** A cubic's control points, from its points at 0, 1/3, 2/3 and 1. */
const FROM_THIRDS = [6, 0, 0, 0, -5, 18, -9, 2, 2, -9, 18, -5, 0, 0, 0, 6].map((x) => x / 6);

/** The 32 bicubic patches, from the 16 points that three.js takes of each. */
function teapot(): Patches {
  const points = new TeapotGeometry(HEIGHT / 2, 3, true, true, true, false, true).attributes.position.array;
  const coefficients = Array.from(points, (_, at) => {
    const [first, i, j] = [at - (at % 48) + (at % 3), Math.floor(at / 12) % 4, Math.floor(at / 3) % 4];
    let sum = 0;
    for (let k = 0; k < 16; k++)
      sum += FROM_THIRDS[4 * i + (k >> 2)] * FROM_THIRDS[4 * j + (k & 3)] * points[first + 3 * k];
    return sum;
  });
  return createPatches({ shape: 'quad', degrees: [3, 3], components: 3, coefficients });
}

/** The share of the queries on which the mesh agrees, which it cannot for a ray that grazes. */
function agreement({ distances }: Hits, theirs: Float64Array, tolerance: number): number {
  const agree = theirs.filter((own, i) => Object.is(own, distances[i]) || Math.abs(own - distances[i]) <= tolerance);
  if (agree.length < 0.98 * theirs.length) throw new Error(`only ${agree.length} of ${theirs.length} answers agree`);
  return agree.length / theirs.length;
}

const section: Section = async function* ({ cpu, gpu, quick }) {
  const patches = teapot();
  const tolerance = quick ? 10 * TOLERANCE : TOLERANCE;
  let start = performance.now();
  const { positions, indices } = await tessellate(cpu, patches, { tolerance });
  const geometry = new BufferGeometry().setAttribute('position', new BufferAttribute(positions, 3));
  const tree = new MeshBVH(geometry.setIndex(new BufferAttribute(indices, 1)), { strategy: SAH });
  const theirSetUp = performance.now() - start;

  const random = seededRandom(1);
  const inBox = (count: number, scale: number): Float64Array =>
    new Float64Array(3 * count).map((_, i) => scale * (random() - 0.5) * [6.5, HEIGHT, 4][i % 3]);
  const origins = inBox(quick ? 2e3 : 1e4, 3);
  const directions = inBox(origins.length / 3, 0.8).map((x, i) => x - origins[i]);
  const xyz = inBox(quick ? 500 : 2e3, 1.5);
  const [ray, point, target] = [new Ray(), new Vector3(), {} as HitPointInfo];
  const works = [
    {
      name: 'rays',
      theirs: new Float64Array(origins.length / 3),
      prepare: (evaluator = cpu) => prepareRays(evaluator, patches, { origins, directions }),
      ask: (i: number): number => {
        ray.origin.fromArray(origins, 3 * i);
        ray.direction.fromArray(directions, 3 * i).normalize();
        return tree.raycastFirst(ray, DoubleSide)?.distance ?? NaN;
      },
    },
    {
      name: 'closest points',
      theirs: new Float64Array(xyz.length / 3),
      prepare: (evaluator = cpu) => prepareClosestPoints(evaluator, patches, xyz),
      ask: (i: number): number => tree.closestPointToPoint(point.fromArray(xyz, 3 * i), target)?.distance ?? NaN,
    },
  ];
  const rows: (string | number)[][] = [];
  for (const { name, theirs, prepare, ask } of works) {
    start = performance.now();
    const jobs = [await prepare()];
    const setUp = performance.now() - start;
    jobs.push(await prepare(gpu));
    const peer = (): void => theirs.forEach((_, i) => (theirs[i] = ask(i)));
    const timings = await timeInTurn([peer, ...jobs.map((job) => job.read)], roundsFor(quick));
    const rates = timings.map(({ median }) => theirs.length / median);
    rows.push([name, 'three-mesh-bvh', theirSetUp, rates[0], 1, '']);
    for (const [i, job] of jobs.entries()) {
      const agree = agreement(await job.read().finally(job.destroy), theirs, (name === 'rays' ? 20 : 2) * tolerance);
      rows.push([name, [cpu, gpu][i].backend, i === 0 ? setUp : '', rates[i + 1], rates[i + 1] / rates[0], agree]);
    }
  }
  yield {
    title: 'Rays and closest points on the teapot',
    columns: ['work', 'by', 'ms to prepare', 'a second', 'against three-mesh-bvh', 'share that agrees'],
    rows,
    notes: [
      `three-mesh-bvh searches ${(indices.length / 3).toLocaleString('en')} triangles within ${tolerance}, in its best tree (SAH); we search the patches.`,
    ],
  };
};
export default section;
