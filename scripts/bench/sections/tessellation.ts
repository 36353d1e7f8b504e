import { TeapotGeometry } from 'three/addons/geometries/TeapotGeometry.js';
import {
  prepareTessellation,
  tensorToTriangles,
  tessellate,
  type Evaluator,
  type Patches,
  type Refinement,
} from 'bernstein-gpu';
import { repeatedOnDevice } from '../../../src/bench/contenders.js';
import { roundsFor, type Section } from '../../../src/bench/section.js';
import { timeInTurn } from '../../../src/bench/timing.js';
import { cameraAbove, cylinder, inspectMesh } from '../../mesh-checks.js';
import { wavySheet, wavyTriangles } from '../meshes.js';

interface Entrant {
  name: string;
  triangles: number;
  run(): unknown;
  repeats?: number;
  destroy?(): void;
}

async function whole(evaluator: Evaluator, patches: Patches, refinement: Refinement): Promise<Entrant> {
  const run = (): ReturnType<typeof tessellate> => tessellate(evaluator, patches, refinement);
  const mesh = await run();
  if (inspectMesh({ ...mesh, indices: mesh.indices.subarray(0, 3e4) }).badNormals > 0)
    throw new Error('the mesh is wrong');
  return { name: `tessellate on the ${evaluator.backend}`, triangles: mesh.indices.length / 3, run };
}

async function frame(gpu: Evaluator, patches: Patches, refinement: Refinement, maxTriangles: number): Promise<Entrant> {
  const job = await prepareTessellation(gpu, patches, { ...refinement, maxTriangles });
  const timed = await repeatedOnDevice(gpu.device as GPUDevice, job.encode);
  const { triangles, coarsening } = await job.status();
  if (coarsening !== 1) throw new Error('the frame is over its budget');
  return {
    name: `${refinement.level ? 'uniform' : 'adaptive'} frame on the gpu`,
    triangles,
    ...timed,
    destroy: job.destroy,
  };
}

function teapot(segments: number): Entrant {
  const run = (): TeapotGeometry => new TeapotGeometry(1, segments);
  return { name: 'TeapotGeometry', triangles: (run().index?.count ?? 0) / 3, run };
}

async function secondsOf(entrants: Entrant[], quick: boolean): Promise<number[]> {
  const timings = await timeInTurn(
    entrants.map(({ run }) => run),
    roundsFor(quick),
  );
  return entrants.map(({ repeats = 1, destroy }, i) => (destroy?.(), timings[i].median / repeats));
}

const section: Section = async function* ({ cpu, gpu, quick }) {
  const sheet = wavySheet(36);
  const patches = tensorToTriangles({ ...sheet, coefficients: Array.from(sheet.coefficients).slice(0, 32 * 48) });
  const level = quick ? 16 : 64;
  const view = { pixels: quick ? 2 : 0.125, camera: cameraAbove(1.2) };
  const entrants = [
    teapot(level),
    await whole(cpu, patches, { level }),
    await whole(gpu, patches, { level }),
    await frame(gpu, patches, { level }, 2e6),
    await frame(gpu, patches, view, 2e6),
  ];
  const rates = (await secondsOf(entrants, quick)).map((seconds, i) => entrants[i].triangles / seconds / 1e6);
  yield {
    title: 'Tessellation of 32 bicubic patches, with normals',
    columns: ['by', 'triangles', 'million a second', 'against TeapotGeometry'],
    rows: entrants.map(({ name, triangles }, i) => [name, triangles, rates[i], rates[i] / rates[0]]),
    notes: ['tessellate includes finding the shared edges; a frame is the recorded passes alone.'],
  };

  const curved = {
    cylinder: cylinder(20),
    '64 sextic triangles': patches,
    '1,000 cubic triangles': wavyTriangles(1e3),
  };
  const lean: (string | number)[][] = [];
  for (const [name, some] of Object.entries(curved)) {
    const tolerance = quick ? 1e-3 : 1e-4;
    const three = [
      await whole(cpu, some, { tolerance }),
      await whole(gpu, some, { tolerance }),
      await frame(gpu, some, { tolerance }, 2e6),
    ];
    const seconds = await secondsOf(three, quick);
    lean.push([name, three[0].triangles, 1000 * seconds[0], 1000 * seconds[1], three[2].triangles, 1000 * seconds[2]]);
  }
  yield {
    title: `Tessellation to a tolerance of ${quick ? 1e-3 : 1e-4}`,
    columns: ['model', 'triangles', 'ms on the cpu', 'ms on the gpu', 'triangles of a frame', 'ms for a frame'],
    rows: lean,
  };

  const sheets = (quick ? [1e3, 1e4] : [1e4, 1e5]).map(wavyTriangles);
  const makers = [
    (some: Patches) => whole(cpu, some, { level: 2 }),
    (some: Patches) => frame(gpu, some, { level: 2 }, 4 * some.count),
    (some: Patches) =>
      frame(gpu, some, { pixels: 600 / Math.sqrt(some.count), camera: cameraAbove(1.2) }, 16 * some.count),
  ];
  const rows: (string | number)[][] = [];
  for (const make of makers) {
    const pair = [await make(sheets[0]), await make(sheets[1])];
    const [few, many] = await secondsOf(pair, true);
    rows.push([pair[0].name, 1000 * few, 1000 * many, many / few]);
  }
  yield {
    title: 'Tessellation by the number of patches, in ms',
    columns: ['by', ...sheets.map(({ count }) => count.toLocaleString('en')), 'ratio'],
    rows,
  };
};
export default section;
