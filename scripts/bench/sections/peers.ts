import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Bezier } from 'bezier-js';
import { Vector3, Vector4 } from 'three';
import { NURBSSurface } from 'three/addons/curves/NURBSSurface.js';

import { createEvaluator, createPatches, domainPoints, type Evaluator } from 'bernstein-gpu';
import { readModel } from 'bernstein-gpu/io';
import { roundsFor, type Section } from '../../../src/bench/section.js';
import { timeInTurn } from '../../../src/bench/timing.js';
import { randomPatches, seededRandom } from '../../../src/bench/workload.js';
import { assertClose } from '../../conformance/check.js';
import { notInstalled, pythonWith, runPeer, scratchFolder } from '../../python.js';
import { wavySheet, writeBentCube } from '../meshes.js';

type Row = (string | number)[];
type Peer = (u: number, v: number) => ArrayLike<number>;

const KNOTS = [0, 0, 0, 0, 1, 1, 1, 1];
const rowOf = (work: string, peer: string, count: number, theirs: number, ours: number): Row => [
  work,
  peer,
  count / theirs / 1e6,
  count / ours / 1e6,
  theirs / ours,
];

/** Times a peer and `ours` on the same parameters, and checks that they agree. */
async function race(
  work: string,
  name: string,
  uv: Float64Array,
  peer: Peer,
  ours: (out: Float64Array) => unknown,
  quick: boolean,
): Promise<Row> {
  const count = uv.length / 2;
  const [theirValues, ourValues] = [new Float64Array(3 * count), new Float64Array(3 * count)];
  const runPeerOnAll = (): void => {
    for (let i = 0; i < count; i++) {
      const point = peer(uv[2 * i], uv[2 * i + 1]);
      for (let axis = 0; axis < 3; axis++) theirValues[3 * i + axis] = point[axis];
    }
  };
  const [theirs, own] = await timeInTurn([runPeerOnAll, () => ours(ourValues)], roundsFor(quick));
  assertClose(ourValues, theirValues, 1e-12);
  return rowOf(work, name, count, theirs.median, own.median);
}

async function withWindow<Loaded>(load: () => Promise<Loaded>): Promise<Loaded> {
  Object.assign(globalThis, { window: globalThis });
  return load().finally(() => Reflect.deleteProperty(globalThis, 'window'));
}

async function* inJavaScript(cpu: Evaluator, quick: boolean): AsyncGenerator<Row> {
  const random = seededRandom(1);
  const uv = new Float64Array(quick ? 2e4 : 2e5).map(random);
  const sheet = wavySheet(1);
  const net = [0, 1, 2, 3].map((i) =>
    [0, 1, 2, 3].map((j) => [0, 1, 2].map((axis) => sheet.coefficients[3 * (4 * i + j) + axis])),
  );
  const quad = createPatches({ ...sheet, shape: 'quad' });
  const ours = (out: Float64Array): unknown => cpu.evaluate(quad, { parameters: uv }, { out });
  // verb-nurbs looks for a window as it loads.
  const { default: verb } = await withWindow(() => import('verb-nurbs'));
  const surface = verb.geom.NurbsSurface.byKnotsControlPointsWeights(3, 3, KNOTS, KNOTS, net).asNurbs();
  yield race(
    'a bicubic patch',
    'verb-nurbs',
    uv,
    (u, v) => verb.eval.Eval.rationalSurfacePoint(surface, u, v),
    ours,
    quick,
  );
  const nurbs = new NURBSSurface(
    3,
    3,
    KNOTS,
    KNOTS,
    net.map((row) => row.map((point) => new Vector4(...point, 1))),
  );
  const target = new Vector3();
  yield race(
    'a bicubic patch',
    'three.js NURBSSurface',
    uv,
    (u, v) => (nurbs.getPoint(u, v, target), target.toArray()),
    ours,
    quick,
  );

  const cubic = randomPatches(random, 1, 3, 1);
  const curve = new Bezier([...cubic.coefficients]);
  const pairs = new Float64Array(uv.length);
  const ownCurve = (out: Float64Array): unknown => {
    for (let i = 0; i < uv.length; i += 2) pairs[i] = 1 - (pairs[i + 1] = uv[i]);
    return cpu.evaluate(cubic, { points: pairs }, { out });
  };
  const onCurve: Peer = (t) => {
    const { x, y, z = 0 } = curve.get(t);
    return [x, y, z];
  };
  yield race('a cubic curve', 'bezier-js', uv, onCurve, ownCurve, quick);
}

async function inGmsh(cpu: Evaluator, quick: boolean): Promise<Row> {
  const work = 'cubic tetrahedra, with Jacobians';
  const python = pythonWith('gmsh');
  if (!python) return [work, notInstalled('Gmsh'), '', '', ''];
  const path = join(scratchFolder(), 'cube.msh');
  const count = 165 * (await writeBentCube(path, quick ? 400 : 4000));
  const [{ geometry }] = (await readModel(readFileSync(path))).blocks;
  const gmsh = runPeer<{ seconds: number; first: number[] }>(
    python,
    'gmsh_evaluate',
    path,
    JSON.stringify([...domainPoints(3, 8)]),
  );
  const run = (): ReturnType<Evaluator['evaluate']> => cpu.evaluate(geometry, { grid: 8 }, { derivatives: 1 });
  assertClose((await run()).values.subarray(0, 300), gmsh.first, 1e-12);
  return rowOf(work, 'Gmsh', count, gmsh.seconds, (await timeInTurn([run], roundsFor(quick)))[0].median);
}

const section: Section = async function* ({ quick }) {
  const cpu = await createEvaluator({ backend: 'cpu', threads: 1 });
  const rows: Row[] = [];
  for await (const row of inJavaScript(cpu, quick)) rows.push(row);
  rows.push(await inGmsh(cpu, quick));
  cpu.destroy();
  yield {
    title: 'Peers on one CPU thread, million points a second',
    columns: ['work', 'peer', 'theirs', 'ours', 'ratio'],
    rows,
    notes: ['VTK is in the section on probing, and TeapotGeometry in that on tessellation.'],
  };
};
export default section;
