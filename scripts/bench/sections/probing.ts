import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { createPatches, prepareProbe, probe, type Evaluator, type Patches, type Probed } from 'bernstein-gpu';
import { writeModel, writePoints } from 'bernstein-gpu/io';
import { roundsFor, type Section } from '../../../src/bench/section.js';
import { timeInTurn } from '../../../src/bench/timing.js';
import { seededRandom } from '../../../src/bench/workload.js';
import { toModel } from '../../../demo/models/solid.js';
import { notInstalled, pythonWith, runPeer, scratchFolder } from '../../python.js';
import { bentCube, bentHexahedra } from '../meshes.js';

function errorOf({ fields: { position } }: Probed, xyz: Float64Array): number {
  const error = xyz.reduce((most, x, i) => Math.max(most, Math.abs(position[i] - x)), 0);
  if (error < 1e-5) return error;
  throw new Error(`a probe is off by ${error}`);
}

function pointsInCube(count: number): Float64Array {
  const random = seededRandom(2);
  return new Float64Array(3 * count).map(() => 0.01 + 0.98 * random());
}

interface PeerProbe {
  seconds: number;
  found: number;
  error: number;
}

/** VTK's Lagrange cells have their nodes where Bézier cells have their control points, so it is given those. */
async function probeWithVtk(cpu: Evaluator, cells: Patches, xyz: Float64Array): Promise<PeerProbe | undefined> {
  const python = pythonWith('vtk');
  if (!python) return undefined;
  const nodes = createPatches({ ...cells, coefficients: (await cpu.evaluate(cells, { grid: cells.degree })).values });
  const [modelPath, pointsPath] = ['cube.vtu', 'points.npy'].map((name) => join(scratchFolder(), name));
  await writeFile(modelPath, await writeModel(toModel(nodes, { position: nodes }), 'vtu'));
  await writeFile(pointsPath, writePoints({ positions: xyz, origin: [0, 0, 0], fields: {} }, 'npy'));
  return runPeer<PeerProbe>(python, 'vtk_probe', modelPath, pointsPath);
}

const section: Section = async function* ({ cpu, gpu, quick }) {
  const rows: (string | number)[][] = [];
  for (const [name, cells, count] of [
    ['tetrahedra', bentCube(quick ? 2e3 : 2e4), 1e3],
    ['tetrahedra', bentCube(1e3), quick ? 2e3 : 2e4],
    ['hexahedra', bentHexahedra(quick ? 5 : 10), quick ? 1e3 : 1e4],
  ] as const) {
    const [model, xyz] = [toModel(cells, { position: cells }), pointsInCube(count)];
    const runs = [cpu, gpu].map((evaluator) => () => probe(evaluator, model, xyz));
    const timings = await timeInTurn(runs, roundsFor(quick));
    const vtk = await probeWithVtk(cpu, cells, xyz);
    const work = [`${cells.count.toLocaleString('en')} ${name}`, count];
    rows.push([
      ...work,
      'VTK',
      ...(vtk ? [1e3 * vtk.seconds, vtk.found, vtk.error, 1] : [notInstalled('VTK'), '', '', '']),
    ]);
    for (const [i, { median }] of timings.entries()) {
      const error = errorOf(await runs[i](), xyz);
      rows.push([...work, [cpu, gpu][i].backend, 1e3 * median, count, error, vtk ? vtk.seconds / median : '']);
    }
  }
  yield {
    title: 'Probing curved cubic cells',
    columns: ['cells', 'points', 'by', 'ms', 'found', 'largest miss', 'against VTK'],
    rows,
    notes: [
      'Building the search structure is included, and so is a field of 3 components.',
      'VTK is vtkProbeFilter on Lagrange cells, with the faster of its point and cell locators.',
    ],
  };

  const count = quick ? 2e3 : 2e4;
  const inCube = pointsInCube(count);
  const growth: number[][] = [];
  for (const cells of quick ? [1e3, 1e4] : [1e3, 1e4, 1e5]) {
    const cube = bentCube(cells);
    const start = performance.now();
    const jobs = [await prepareProbe(cpu, toModel(cube, { position: cube }), inCube)];
    const building = performance.now() - start;
    jobs.push(await prepareProbe(gpu, toModel(cube, { position: cube }), inCube));
    const times = await timeInTurn(
      jobs.map((job) => job.read),
      roundsFor(quick),
    );
    for (const job of jobs) errorOf(await job.read().finally(job.destroy), inCube);
    growth.push([cube.count, building, ...times.map(({ median }) => (1e6 * median) / count)]);
  }
  yield {
    title: 'Probing by the number of cubic tetrahedra',
    columns: ['cells', 'ms to prepare', 'µs a query, cpu', 'µs a query, gpu'],
    rows: growth,
  };
};
export default section;
