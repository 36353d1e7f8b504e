import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { measure, probe, tessellate, type Evaluator, type Model, type TriangleMesh } from 'bernstein-gpu';
import { openModel, readModel } from 'bernstein-gpu/io';
import { seededRandom } from '../../../src/bench/workload.js';
import { inspectMesh } from '../../mesh-checks.js';
import { scratchFolder } from '../../python.js';
import { assertClose, largestSize, type CheckSuite } from '../check.js';

interface Expected {
  volume?: number;
  area?: number;
  outside?: number[];
  at?: number[];
  id?: number;
}

type Point = number[];

const triples = (values: ArrayLike<number>): Point[] =>
  Array.from({ length: values.length / 3 }, (_, i) => [0, 1, 2].map((axis) => values[3 * i + axis]));

/** The true corners of each triangle. */
function trianglesOf({ positions, indices, origin }: TriangleMesh): Point[][] {
  const points = triples(positions).map((point) => point.map((x, axis) => x + origin[axis]));
  return triples(indices).map((corners) => corners.map((vertex) => points[vertex]));
}

function areaOf([a, b, c]: Point[]): number {
  const cross = (x: number, y: number): number => (b[x] - a[x]) * (c[y] - a[y]) - (b[y] - a[y]) * (c[x] - a[x]);
  return Math.hypot(cross(1, 2), cross(2, 0), cross(0, 1)) / 2;
}

/** The middle of each edge that no triangle uses in the other direction. */
function openEdges(mesh: TriangleMesh): Point[] {
  const edges = trianglesOf(mesh).flatMap((corners) => corners.map((from, i) => [from, corners[(i + 1) % 3]]));
  const known = new Set(edges.map(String));
  return edges.filter(([a, b]) => !known.has(String([b, a]))).map(([a, b]) => a.map((x, axis) => (x + b[axis]) / 2));
}

function assertMatch(text: string, pattern: RegExp): void {
  if (!pattern.test(text)) throw new Error(`${JSON.stringify(text.slice(0, 300))} does not match ${pattern}`);
}

/** 100 random points in each cell. */
async function pointsInside(cpu: Evaluator, { blocks }: Model): Promise<number[]> {
  const random = seededRandom(5);
  const [{ geometry }] = blocks;
  const points = Array.from({ length: 100 }, () => {
    const shares = Array.from({ length: geometry.dimension + 1 }, () => -Math.log(1 - random()));
    return shares.map((share) => share / shares.reduce((a, b) => a + b));
  });
  return [...(await cpu.evaluate(geometry, { points: points.flat() })).values];
}

/** Every point is found, and has the field x + 2y + 3z within `share` of its size. */
async function checkProbed(evaluator: Evaluator, model: Model, points: number[], share: number): Promise<void> {
  const { found, fields } = await probe(evaluator, model, points);
  const missed = found.filter((flag) => !flag).length;
  if (missed > 0) throw new Error(`${missed} of ${found.length} points inside were not found`);
  const expected = triples(points).map(([x, y, z]) => x + 2 * y + 3 * z);
  assertClose(fields.f, expected, share * largestSize(expected));
}

/** The largest gap between the field and the mesh's linear interpolation of it, at the middles of edges and triangles. */
async function fieldGap(cpu: Evaluator, model: Model, mesh: TriangleMesh): Promise<number> {
  const mean = (values: ArrayLike<number>, vertices: number[], width = 1, offset = 0): number =>
    vertices.reduce((sum, vertex) => sum + values[width * vertex + offset], 0) / vertices.length;
  const places = triples(mesh.indices).flatMap(([a, b, c]) => [
    [a, b],
    [b, c],
    [c, a],
    [a, b, c],
  ]);
  const points = places.flatMap((vertices) =>
    mesh.origin.map((x, axis) => x + mean(mesh.positions, vertices, 3, axis)),
  );
  const { fields } = await probe(cpu, model, points, { tolerance: 1e-6 });
  return largestSize(places.map((vertices, i) => mean(mesh.fields.u, vertices) - fields.u[i]));
}

/** Runs the command, and returns the table that it wrote and what it said. */
function runCommand(scratch: string, ...words: string[]): { table: string; said: string } {
  const output = join(scratch, 'table.csv');
  const { bin } = JSON.parse(readFileSync('package.json', 'utf8'));
  const { status, stderr } = spawnSync('node', [bin.bernstein, ...words, '-o', output], { encoding: 'utf8' });
  if (status !== 0) throw new Error(stderr);
  return { table: readFileSync(output, 'utf8'), said: stderr };
}

/** Small files that are easy to get wrong in silence. */
const suite: CheckSuite = async ({ folder, evaluators, check }) => {
  const [cpu] = evaluators;
  const pathOf = (name: string): string => join(folder, 'faults', name);
  const open = (name: string, read = openModel): Promise<Model> => read(readFileSync(pathOf(name)), { name });
  const expected: Record<string, Expected> = JSON.parse(readFileSync(pathOf('expected.json'), 'utf8'));
  const onBoth = async (
    name: string,
    claim: string,
    body: (evaluator: Evaluator, model: Model) => Promise<void>,
  ): Promise<void> => {
    for (const evaluator of evaluators) {
      await check(`${name} ${claim}, on the ${evaluator.backend}`, async () => body(evaluator, await open(name)));
    }
  };

  for (const name of ['thin-layer-2d.vtu', 'thin-layer-3d.vtu', 'tilted-plane-float32.vtu']) {
    await onBoth(name, 'has every point found', async (evaluator, model) => {
      const isRounded = evaluator !== cpu || name.includes('float32');
      await checkProbed(evaluator, model, await pointsInside(cpu, model), isRounded ? 2e-6 : 1e-10);
    });
  }
  for (const [name, { volume, area, outside }] of Object.entries(expected)) {
    if (volume)
      await check(`${name} has its volume`, async () =>
        assertClose([measure(await open(name)).volume], [volume], 1e-9),
      );
    if (area) {
      await onBoth(name, `is closed, with the area ${area}`, async (evaluator, model) => {
        for (const refinement of [{ level: 1 }, { level: 3 }, { tolerance: 1e-3 }]) {
          const mesh = await tessellate(evaluator, model, refinement);
          assertClose([trianglesOf(mesh).reduce((sum, corners) => sum + areaOf(corners), 0)], [area], 2e-3);
          // The two lips of a slit lie in one place, so four triangles meet at their edges.
          assertClose([name === 'slit.vtu' ? openEdges(mesh).length : inspectMesh(mesh).unpaired], [0], 0);
        }
      });
    }
    if (outside) {
      await onBoth(name, 'has no cell at a ghost', async (evaluator, model) =>
        assertClose((await probe(evaluator, model, outside)).found, [0], 0),
      );
    }
  }
  await onBoth('hanging-curved-edge.vtu', 'has no open edge along x = 1', async (evaluator, model) => {
    for (const refinement of [{ level: 1 }, { level: 5 }, { tolerance: 1e-3 }]) {
      const open = openEdges(await tessellate(evaluator, model, refinement));
      assertClose([open.filter(([x]) => Math.abs(x - 1) < 1e-5).length, Math.sign(open.length)], [0, 1], 0);
    }
  });
  await onBoth('flat-cells-curved-field.vtu', 'is refined by fieldTolerance', async (evaluator, model) => {
    for (const u of [1e-2, 1e-3]) {
      const mesh = await tessellate(evaluator, model, { tolerance: 1e-3, fieldTolerance: { u } });
      assertClose([await fieldGap(cpu, model, mesh)], [0], u);
    }
  });

  for (const read of [openModel, readModel]) {
    const by = read === openModel ? 'openModel' : 'readModel';
    await check(`corner-only-field.vtu has a linear pressure, by ${by}`, async () => {
      const { blocks } = await open('corner-only-field.vtu', read);
      assertClose(
        blocks.flatMap(({ fields }) => [fields.pressure.degree, fields.pressure.count]),
        [1, 8],
        0,
      );
    });
    await check(`gmsh-export.vtk is warned of, by ${by}`, async () =>
      assertMatch((await open('gmsh-export.vtk', read)).warnings.join(), /Gmsh's node order.*open the \.msh/),
    );
    await check(`misspelt-end-tag.msh is refused at its line, by ${by}`, async () =>
      assertMatch(await open('misspelt-end-tag.msh', read).then(() => 'it opened', String), /line 12: (?!.*cut)/),
    );
    await check(`title-line.obj is one triangle, by ${by}`, async () => {
      const { blocks } = await open('title-line.obj', read);
      assertClose(
        blocks.flatMap(({ geometry }) => [geometry.dimension, geometry.count]),
        [2, 1],
        0,
      );
    });
  }

  const scratch = scratchFolder();
  const { at = [], id } = expected['large-ids.vtu'];
  const query = join(scratch, 'query.csv');
  writeFileSync(query, `x,y,z\n${at}\n`);
  for (const [command, ...flags] of [
    ['sample', '--count', '200'],
    ['eval', '--grid', '1'],
    ['probe', '--points', query],
  ]) {
    for (const { backend } of evaluators) {
      await check(`large-ids.vtu keeps its ids or warns, in ${command} on the ${backend}`, () => {
        const { table, said } = runCommand(scratch, command, pathOf('large-ids.vtu'), ...flags, '--backend', backend);
        if (!new RegExp(`,${id}\\b`).test(table)) assertMatch(said, /warning.*GlobalId/i);
      });
    }
  }
};
export default suite;
