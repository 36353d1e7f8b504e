import { describe, expect, test } from 'vitest';
import { createPatches, prepareTessellation, tessellate } from 'bernstein-gpu';
import { cylinder, inspectMesh, largestDistance } from '../../scripts/mesh-checks.js';
import { distanceToMesh, measureDistances, measureFieldGap } from '../../scripts/mesh-distance.js';
import { product, simplex } from '../../src/math/shapes/shape.js';
import { bothBackends } from '../support/evaluators.js';
import { expectRefusal } from '../support/oracle.js';
import { seededRandom } from '../support/random.js';
import { fixture, modelOf as modelOfParts, triples } from '../support/shapes.js';
import { cubeCells, gridCells, modelOf } from '../support/solids.js';
import { waysOf } from './ways.js';

const backends = await bothBackends();
const { cpu, gpu } = backends;
const WAYS = waysOf(backends);

const SHAPES = {
  curve: (degree) => simplex(1, degree),
  triangle: (degree) => simplex(2, degree),
  quad: (degree) => product('quad', [degree, 1 + (degree % 3)]),
  tetrahedron: (degree) => simplex(3, degree),
  hex: (degree) => product('hex', [degree, 2, 1]),
  prism: (degree) => product('prism', [degree, 2]),
  pyramid: (degree) => product('pyramid', [2, degree, 2]),
};

/** Each takes a control point's place in the reference cell, and three numbers in [-1/2, 1/2). */
const KINDS = {
  gentle: (u, noise) => u.map((x, axis) => x + 0.25 * noise[axis]),
  folded: (u, noise) => u.map((x, axis) => 0.3 * x + noise[axis]),
  pole: ([u, v, w], noise) => [u, 1, w].map((x, axis) => v * (x + 0.3 * noise[axis])),
  'flat spot': (u, noise) => u.map((x, axis) => x + (u[0] > 0.7 ? 0.6 * noise[axis] : 0)),
  planar: (u, noise) => u.map((x, axis) => x + (axis < 2 ? 0.25 : 0.002) * noise[axis]),
  'planar and folded': (u, noise) => u.map((x, axis) => x + (axis < 2 ? 1.2 * noise[axis] : 0)),
  thin: ([u, v, w], noise) => [u, u * u + 1e-3 * (v + 0.1 * noise[1]), w + 0.1 * u * u],
};

function randomModel(name: string, kind: string, seed: number, degree = 2 + (seed % 3), rational = seed % 2 === 1) {
  const random = seededRandom(seed);
  const shape = SHAPES[name](degree);
  const points = shape.domainPoints();
  const coefficients = shape.indices.flatMap((_, rank) => {
    const u = [1, 2, 3].map((v) => (v <= shape.dimension ? points[rank * (shape.dimension + 1) + v] : 0));
    return name === 'pyramid' && u[2] === 1
      ? [0.5, 0.5, 1]
      : KINDS[kind](
          u,
          u.map(() => random() - 0.5),
        );
  });
  const weights = rational ? shape.indices.map(() => 2 ** (1.5 * random())) : undefined;
  return modelOfParts(createPatches({ ...shape.tag, components: 3, coefficients, weights }));
}

async function expectWithin(model, mesh, tolerance: number, label = '') {
  const found = await measureDistances(cpu, model, mesh, tolerance, mesh.indices.length > 3000 ? 2 : 4);
  expect(Math.max(found.meshToSurface, found.surfaceToMesh), label).toBeLessThanOrEqual(tolerance);
  const { geometry } = model.blocks[0];
  if (geometry.dimension > 2) return;
  // These owe nothing to the mesh's own parameters, and so would show a hole.
  const { values } = await cpu.evaluate(geometry, { grid: geometry.dimension === 1 ? 199 : 5 });
  for (const point of triples(values)) expect(distanceToMesh(point, mesh), label).toBeLessThanOrEqual(tolerance);
}

test.each(Object.keys(SHAPES))('the tolerance holds both ways on a random %s', async (name) => {
  const isSolid = SHAPES[name](1).dimension === 3;
  for (const [k, kind] of Object.keys(KINDS).entries()) {
    for (let seed = 10 * k; seed < 10 * k + (isSolid ? 2 : 6); seed++) {
      const model = randomModel(name, kind, seed);
      const tolerance = (isSolid ? [0.04, 0.015] : [0.1, 0.02, 0.005])[(seed >> 1) % (isSolid ? 2 : 3)];
      const mesh = await tessellate(cpu, model, { tolerance });
      await expectWithin(model, mesh, tolerance, `${kind}, seed ${seed}`);
      if (isSolid && kind !== 'pole') expect(inspectMesh(mesh).unpaired, `${kind}, seed ${seed}`).toBe(0);
      if (kind === 'gentle' && !isSolid) expect(inspectMesh(mesh).badNormals, `seed ${seed}`).toBe(0);
    }
  }
});

describe.each(WAYS)('by the %s', (way, make) => {
  test.each(['curve', 'quad', 'prism'])('the tolerance holds on a random %s', async (name) => {
    for (const [seed, kind] of ['gentle', 'folded', 'pole'].entries()) {
      const model = randomModel(name, kind, seed, 2, name !== 'prism');
      await expectWithin(model, await make(model, { tolerance: 0.03 }), 0.03, kind);
    }
  });

  test('a cylinder is cut the round way alone, at any length', async () => {
    for (const length of [0.01, 20, 200]) {
      const mesh = await make(cylinder(length), { tolerance: 1e-3 });
      expect(mesh.indices.length / 3).toBeLessThanOrEqual(way === 'frame' ? 300 : 216);
      expect(largestDistance(mesh, (x, y) => Math.hypot(x, y) - 1)).toBeLessThan(1e-3);
    }
  });

  test.each(['quad', 'triangle'])('no triangle turns over in a boundary layer of shape %s', async (kind) => {
    const bend = ([x, y]) => [Math.sin(x), Math.cos(x)].map((along) => along * (1 + 1e-4 * y + y ** 12)).concat(0);
    const cells = gridCells(kind, 4);
    const mesh = await make(
      modelOf(cells, { degree: 2, bend: kind === 'quad' ? bend : ([x, y]) => bend([x, y / 4]) }),
      {
        tolerance: 1e-3,
      },
    );
    const firstLayer = mesh.indices.filter((vertex) => mesh.cellIds[vertex] < cells.length / 4);
    expect(inspectMesh({ ...mesh, indices: firstLayer }).badNormals).toBe(0);
  });

  const fields = {
    u: ([x, y]) => x ** 4 + 3 * x * y * y,
    flow: ([x, y]) => [x * y, y * y, 1, x ** 3],
    plain: ([x, y]) => x + y,
  };
  const flat = modelOf([...cubeCells('triangle'), ...cubeCells('quad', [1, 0, 0])], { fields, fieldDegree: 4 });

  test.each([{}, { level: 3 }, { tolerance: 0.1 }])('fields keep their bounds on flat cells, with %j', async (mode) => {
    const mesh = await make(flat, { ...mode, fieldTolerance: { u: 0.05, flow: 0.02 } });
    expect(await measureFieldGap(cpu, flat, mesh, 'u')).toBeLessThanOrEqual(0.05);
    expect(await measureFieldGap(cpu, flat, mesh, 'flow')).toBeLessThanOrEqual(0.02);
    expect(mesh.indices.length / 3).toBeLessThan('level' in mode || way === 'frame' ? 3000 : 500);
    expect(inspectMesh(mesh).euler).toBe(1 + inspectMesh(mesh).unpaired / 2);
    expect((await make(flat, { ...mode, fieldTolerance: { plain: 1e-4 } })).indices.length / 12).toBe(
      (mode.level ?? 1) ** 2,
    );
  });

  test.each([
    [{ speed: 1 }, 'invalid-argument', /fieldTolerance.*"u", "flow".*speed/],
    [{ u: 0 }, 'invalid-argument', /fieldTolerance\["u"\].*above 0/],
    [{ u: NaN }, 'invalid-argument', /fieldTolerance\["u"\]/],
    [{ u: 1e-9 }, 'out-of-range', /fieldTolerance\["u"\]: f32/],
    [0.5, 'invalid-argument', /fieldTolerance/],
    [new Map([['u', 1]]), 'invalid-argument', /plain object/],
  ])('the fieldTolerance %j is refused', (fieldTolerance, code, message) =>
    expectRefusal(() => make(flat, { tolerance: 1, fieldTolerance }), code, message),
  );
});

test('a rational field keeps its bound on the faces of curved solids, where the blocks have it', async () => {
  const model = modelOf([...cubeCells('hex'), ...cubeCells('prism', [1, 0, 0])], {
    degree: 2,
    bend: ([x, y, z]) => [x, y + 0.2 * x * z, z],
    fields: { u: ([x, y, z]) => x * x - y * z },
  });
  const random = seededRandom(5);
  const { u } = model.blocks[0].fields;
  model.blocks[0].fields.u = createPatches({ ...u, weights: u.coefficients.map(() => 1 + random()) });
  delete model.blocks[1].fields.u;
  const mesh = await tessellate(cpu, model, { tolerance: 0.02, fieldTolerance: { u: 0.01 } });
  expect(await measureFieldGap(cpu, model, mesh, 'u')).toBeLessThanOrEqual(0.01);
  expect(inspectMesh(mesh)).toMatchObject({ unpaired: 0, euler: 2, badNormals: 0 });
});

test("frames follow a field's new values, and drop a bound that is no longer asked for", async () => {
  const withField = (u) => modelOf(cubeCells('quad'), { fields: { u }, fieldDegree: 2 });
  const job = await prepareTessellation(
    gpu,
    withField(([x]) => x),
    { level: 1, fieldTolerance: { u: 0.0101 } },
  );
  const count = async () => (await job.read()).indices.length / 3;
  expect(await count()).toBe(2);
  job.update(withField(([x]) => x * x));
  expect(await count()).toBe(10);
  job.refine({ level: 1 });
  expect(await count()).toBe(2);
});

test('flat cells with straight sides are not cut, however they are parametrised', async () => {
  const model = modelOf(gridCells('quad', 2), {
    degree: 2,
    bend: ([x, y]) => [x + 0.2 * x * x, y + 0.3 * y * y, 0],
  });
  expect((await tessellate(cpu, model, { tolerance: 1e-5 })).indices.length / 3).toBe(8);
});

test('a thin triangle is cut along its length alone', async () => {
  const model = modelOf(cubeCells('triangle'), { degree: 2, bend: ([x, y]) => [x, x * x + 1e-4 * y, 0] });
  const mesh = await tessellate(cpu, model, { tolerance: 1e-3 });
  await expectWithin(model, mesh, 1e-3);
  expect(mesh.indices.length / 3).toBeLessThan(80);
  expect(inspectMesh(mesh).badNormals).toBe(0);
});

test('a tolerance takes no more triangles than the coarsest level that meets it', async () => {
  const ring = await fixture('torus.msh');
  const mesh = await tessellate(cpu, ring, { tolerance: 4e-3 });
  const base = (await tessellate(cpu, ring, { level: 1 })).indices.length;
  const level = Math.ceil(Math.sqrt(mesh.indices.length / base)) - 1;
  const coarser = await measureDistances(cpu, ring, await tessellate(cpu, ring, { level }), 4e-3);
  expect(coarser.surfaceToMesh).toBeGreaterThan(4e-3);
});

test('a long tessellation reports rising progress, and stops on its signal', async () => {
  const [controller, seen] = [new AbortController(), []];
  const onProgress = (fraction) => seen.push(fraction) > 2 && controller.abort();
  const options = { tolerance: 2e-6, signal: controller.signal, onProgress };
  await expectRefusal(() => tessellate(cpu, randomModel('quad', 'gentle', 2), options), 'aborted', /cancelled/);
  expect(seen).toEqual(seen.toSorted((a, b) => a - b));
});
