import { describe, expect, test } from 'vitest';
import { createPatches, face, pnTriangles, prepareTessellation, raiseDegree, tessellate } from 'bernstein-gpu';
import { cameraAbove, inspectMesh, largestDistance } from '../../scripts/mesh-checks.js';
import { simplex } from '../math/algebra/support.js';
import { bothBackends } from '../support/evaluators.js';
import { expectClose, expectRefusal, valueByDefinition } from '../support/oracle.js';
import { randomPatches, seededRandom } from '../support/random.js';
import {
  findPatch,
  fixture,
  modelOf,
  moved,
  sphere,
  SURVEY,
  temperatureAt,
  torus,
  triples,
} from '../support/shapes.js';
import { waysOf } from './ways.js';

const { cpu, gpu } = await bothBackends();
const [ball, ring] = [await fixture('ball.msh'), await fixture('torus.msh')];

const WAYS = waysOf({ cpu, gpu });
const MODES = [{ level: 3 }, { tolerance: 0.01 }, { pixels: 1, camera: cameraAbove(3.5), cull: false }];

const OCTAHEDRON = {
  positions: [1, 0, 0, -1, 0, 0, 0, 1, 0, 0, -1, 0, 0, 0, 1, 0, 0, -1],
  indices: [0, 2, 4, 2, 1, 4, 1, 3, 4, 3, 0, 4, 2, 0, 5, 1, 2, 5, 3, 1, 5, 0, 3, 5],
};

/** The ring, with its cells' vertices in random orders and their middles pushed about, so that rates differ widely. */
function roughRing(seed: number) {
  const random = seededRandom(seed);
  const { geometry } = ring.blocks.find((block) => block.geometry.dimension === 2);
  const orders = [
    [0, 1, 2],
    [1, 2, 0],
    [2, 0, 1],
    [0, 2, 1],
    [1, 0, 2],
    [2, 1, 0],
  ].map((order) => face(geometry, order).coefficients);
  const coefficients = Array.from({ length: geometry.count }, (_, patch) => {
    const own = [...orders[Math.floor(6 * random())].subarray(30 * patch, 30 * patch + 30)];
    return own.with(14, own[14] + random() ** 5);
  });
  return createPatches({ ...geometry, coefficients: coefficients.flat() });
}

describe.each(WAYS)('by the %s', (way, make) => {
  test.each([
    ['a ball of tetrahedra that lists its skin', ball, 2],
    ['a ring of cubic triangles', ring, 0],
    ['a rational sphere with poles', sphere(), 2],
    ['PN triangles', pnTriangles(OCTAHEDRON), 2],
  ])('%s is closed, outward and has sound normals in every mode', async (_, model, euler) => {
    for (const mode of MODES) {
      const found = inspectMesh(await make(model, mode));
      expect(found).toMatchObject({ unpaired: 0, euler, badNormals: 0 });
      expect(found.volume).toBeGreaterThan(1);
    }
  });

  test.each([1, 2, 3])('random rates and vertex orders leave no crack (seed %i)', async (seed) => {
    const mesh = await make(roughRing(seed), { tolerance: [0.1, 0.03, 0.01][seed - 1] });
    const sizes = new Map();
    for (const patch of mesh.patchIds) sizes.set(patch, (sizes.get(patch) ?? 0) + 1);
    expect(new Set(sizes.values()).size).toBeGreaterThan(5);
    expect(inspectMesh(mesh)).toMatchObject({ unpaired: 0, euler: 0 });
    expect(inspectMesh(mesh).volume).toBeGreaterThan(2);
  });

  test('the tolerance bounds the distance, on exact shapes and on rough ones', async () => {
    expect(
      largestDistance(await make(torus(), { tolerance: 3e-3 }), (x, y, z) => Math.hypot(Math.hypot(x, y) - 2, z) - 0.5),
    ).toBeLessThan(3e-3);
    const patches = roughRing(4);
    const { indices, positions, points, patchIds } = await make(patches, { tolerance: 0.02 });
    const mean = (values, corners) =>
      [0, 1, 2].map((c) => corners.reduce((sum, vertex) => sum + values[3 * vertex + c], 0) / corners.length);
    const gaps = triples(indices).flatMap((triangle) =>
      [triangle, triangle.slice(1)].map((corners) =>
        Math.hypot(
          ...valueByDefinition(patches, patchIds[corners[0]], mean(points, corners)).map(
            (x, c) => x - mean(positions, corners)[c],
          ),
        ),
      ),
    );
    expect(gaps.reduce((a, b) => Math.max(a, b))).toBeLessThan(0.02);
  });

  test("a sphere's normals are its positions, at the poles too", async () => {
    const { positions, normals } = await make(sphere(), { level: 5 });
    expectClose(normals, positions, way === 'frame' ? 2e-3 : 2e-5);
  });

  test('each vertex has its patch, point and fields; curves and edges lie on the mesh', async () => {
    const mesh = await make(ball, { level: 2 });
    triples(mesh.positions).forEach((position, vertex) => {
      const { block, patch } = findPatch(ball, mesh.patchIds[vertex]);
      expect(mesh.cellIds[vertex]).toBe(block.cellIds[patch]);
      expectClose(valueByDefinition(block.geometry, patch, mesh.points.subarray(4 * vertex)), position, 2e-6);
      expectClose([mesh.fields.temperature[vertex]], [temperatureAt(position)], 3e-5);
    });
    expect(mesh.edges.length).toBe(mesh.indices.length / 2);
    const withRims = await make(modelOf(torus(), face(torus(), [1, 0])), { level: 4 });
    expect([withRims.positions.length, withRims.lines.length]).toEqual([3 * 32 * 15, 2 * 4 * 32]);
    expectClose(withRims.positions.subarray(3 * withRims.lines[0]).subarray(0, 3), [0, 2.5, 0], 1e-6);
  });

  test('a free curve is a polyline within the tolerance', async () => {
    const arc = face(torus(1, 0), [0, 1]);
    const { positions, lines, indices, normals } = await make(arc, { tolerance: 1e-3 });
    expect([indices.length, lines.length > 100, normals.every(Number.isFinite)]).toEqual([0, true, true]);
    for (let at = 0; at < lines.length; at += 2) {
      expect(
        1 - Math.hypot(...[0, 1].map((c) => (positions[3 * lines[at] + c] + positions[3 * lines[at + 1] + c]) / 2)),
      ).toBeLessThan(1e-3);
    }
  });

  test('creases keep their normals, on mixed degrees, and a missing field is NaN', async () => {
    const solid = simplex([0, 0, 0], [1, 0, 0], [0, 1, 0], [0, 0, 1]);
    const sides = [
      [0, 2, 1],
      [0, 1, 3],
      [0, 3, 2],
      [1, 2, 3],
    ].map((vertices, i) => raiseDegree(face(solid, vertices), 1 + i));
    const mesh = await make(modelOf({ geometry: sides[0], fields: { here: sides[0] } }, ...sides.slice(1)), {
      level: 3,
    });
    expect(inspectMesh(mesh)).toMatchObject({ unpaired: 0, euler: 2 });
    expectClose(
      mesh.normals.subarray(0, 60),
      [...Array(10).fill([0, 0, -1]), ...Array(10).fill([0, -1, 0])].flat(),
      1e-5,
    );
    expectClose(mesh.fields.here.subarray(0, 30), mesh.positions.subarray(0, 30), 1e-6);
    expect(mesh.fields.here.subarray(30).every(Number.isNaN)).toBe(true);
  });

  test('an inverted tetrahedron faces outward', async () => {
    expect(
      inspectMesh(await make(simplex([0, 0, 0], [0, 1, 0], [1, 0, 0], [0, 0, 6]), { level: 2 })).volume,
    ).toBeCloseTo(1, 5);
  });

  test('a ball at survey coordinates is as clean as at the origin', async () => {
    const [near, far] = [await make(ball, { level: 4 }), await make(moved(ball, SURVEY), { level: 4 })];
    expect([near.origin, far.origin]).toEqual([[0, 0, 0], SURVEY]);
    expectClose(far.positions, near.positions, 1e-6);
    expectClose(far.normals, near.normals, 1e-5);
    expect(inspectMesh(far).unpaired).toBe(0);
  });

  test('open, non-manifold, zero-area and empty input still tessellates', async () => {
    const fins = [
      [0, 1, 0],
      [0, 0, 1],
      [0, -1, -1],
      [2, 0, 0],
    ].flatMap((tip) => [0, 0, 0, 1, 0, 0, ...tip]);
    const mesh = await make(
      createPatches({ dimension: 2, degree: 1, components: 3, coefficients: [...fins, ...Array(9).fill(5)] }),
      { level: 2 },
    );
    expect(mesh.indices.length).toBeGreaterThanOrEqual(48);
    for (const normal of triples(mesh.normals)) expect(Math.hypot(...normal)).toBeCloseTo(1, 5);
    expect((await make(modelOf(), { level: 2 })).indices).toHaveLength(0);
  });

  test('culling leaves out what is out of view, and nearer is finer', async () => {
    const count = async (options) => (await make(ring, { pixels: 1, ...options })).indices.length;
    expect(await count({ camera: cameraAbove(3, 50) })).toBe(0);
    expect(await count({ camera: cameraAbove(1, 1.5) })).toBeLessThan(
      await count({ camera: cameraAbove(1, 1.5), cull: false }),
    );
    expect(await count({ camera: cameraAbove(3) })).toBeGreaterThan(3 * (await count({ camera: cameraAbove(30) })));
    expect((await make(ring, { pixels: 0.01, camera: cameraAbove(3), maxLevel: 2 })).capped).toBe(true);
  });

  test.each([{ level: 1e6 }, { tolerance: 1e-5 }])('over its budget, %j coarsens evenly and says so', async (mode) => {
    const mesh = await make(ring, { ...mode, maxTriangles: 20000 });
    expect(mesh.coarsening).toBeGreaterThan(1);
    expect(mesh.indices.length / 3).toBeLessThanOrEqual(20000);
    expect(inspectMesh(mesh)).toMatchObject({ unpaired: 0, euler: 0 });
    if (mode.tolerance) expect(mesh.indices.length / 3).toBeGreaterThan(10000);
  });

  test.each([
    [{}, 'invalid-argument', /one of level, tolerance and pixels/],
    [{ level: 2, tolerance: 1 }, 'invalid-argument', /level and tolerance/],
    [{ pixels: 1 }, 'invalid-argument', /camera/],
    [{ tolerance: 0 }, 'invalid-argument', /above 0/],
    [{ level: 1, fields: ['speed'] }, 'invalid-argument', /"temperature"/],
    [{ level: 1, maxTriangles: 3 }, 'limit-exceeded', /one for each patch/],
  ])('%j is refused', (options, code, message) => expectRefusal(() => make(ball, options), code, message));
});

test.each(MODES.slice(0, 2))('both back ends give one mesh for %j', async (mode) => {
  const [a, b] = [await tessellate(cpu, ball, mode), await tessellate(gpu, ball, mode)];
  expectClose(a.indices, b.indices, 0);
  expectClose(a.positions, b.positions, 2e-6);
  expectClose(a.normals, b.normals, 2e-5);
});

test('a mesh that cannot fit is refused with its size', async () => {
  const patches = randomPatches(seededRandom(1), { dimension: 2, degree: 3 });
  await expectRefusal(() => tessellate(cpu, patches, { level: 1e6 }), 'out-of-memory', /would need .* TB/);
  await expectRefusal(
    () => tessellate(cpu, patches, { tolerance: 1e-14 }),
    'out-of-memory',
    /^tolerance: .*would need/,
  );
  await expectRefusal(() => prepareTessellation(gpu, patches, { level: 1e6 }), 'limit-exceeded', /would need .* TB/);
});
