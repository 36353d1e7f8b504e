import { writeFileSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { prepareProbe, probe, type Probed } from 'bernstein-gpu';
import { writeModel, writePoints } from 'bernstein-gpu/io';
import { roundsFor, type Section } from '../../../src/bench/section.js';
import { timeInTurn } from '../../../src/bench/timing.js';
import { seededRandom } from '../../../src/bench/workload.js';
import { solidBall, toModel } from '../../../demo/models/solid.js';
import { notInstalled, pythonWith, runPeer, scratchFolder } from '../../python.js';
import { bentCube } from '../meshes.js';

function errorOf({ fields: { position } }: Probed, xyz: Float64Array): number {
  const error = xyz.reduce((most, x, i) => Math.max(most, Math.abs(position[i] - x)), 0);
  if (error < 1e-5) return error;
  throw new Error(`a probe is off by ${error}`);
}

function pointsInBall(count: number): Float64Array {
  const random = seededRandom(1);
  const xyz = new Float64Array(3 * count);
  for (let at = 0; at < xyz.length; at += Math.hypot(...xyz.subarray(at, at + 3)) < 0.98 ? 3 : 0) {
    xyz.set([2 * random() - 1, 2 * random() - 1, 2 * random() - 1], at);
  }
  return xyz;
}

const section: Section = async function* ({ cpu, gpu, quick }) {
  const [{ geometry }] = solidBall(1, 4).blocks;
  const ball = toModel(geometry, { position: geometry });
  const xyz = pointsInBall(quick ? 5e3 : 5e4);
  const count = xyz.length / 3;
  const timings = await timeInTurn(
    [cpu, gpu].map((evaluator) => () => probe(evaluator, ball, xyz)),
    roundsFor(quick),
  );
  const python = pythonWith('vtk');
  const [modelPath, pointsPath] = ['ball.vtu', 'points.npy'].map((name) => join(scratchFolder(), name));
  writeFileSync(modelPath, await writeModel(ball, 'vtu'));
  await writeFile(pointsPath, writePoints({ positions: xyz, origin: [0, 0, 0], fields: {} }, 'npy'));
  const vtk = python
    ? runPeer<{ seconds: number; found: number; error: number }>(python, 'vtk_probe', modelPath, pointsPath)
    : undefined;
  const rows: (string | number)[][] = [
    vtk
      ? ['vtkProbeFilter', count / vtk.seconds, vtk.found, vtk.error, 1]
      : ['vtkProbeFilter', notInstalled('VTK'), '', '', ''],
  ];
  for (const [i, evaluator] of [cpu, gpu].entries()) {
    const { median } = timings[i];
    rows.push([
      evaluator.backend,
      count / median,
      count,
      errorOf(await probe(evaluator, ball, xyz), xyz),
      vtk ? vtk.seconds / median : '',
    ]);
  }
  yield {
    title: `Probing ${count.toLocaleString('en')} points in a ball of ${geometry.count} quartic tetrahedra`,
    columns: ['by', 'points a second', 'found', 'largest miss', 'against VTK'],
    rows,
    notes: ['Building the search structure is included, and so is a field of 3 components.'],
  };

  const random = seededRandom(2);
  const inCube = xyz.map(() => 0.01 + 0.98 * random());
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
