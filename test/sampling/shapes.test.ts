import { createPatches, reduceField, sample, subdivide } from 'bernstein-gpu';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { GpuContext } from '../../src/gpu/context.js';
import { shapeOf } from '../../src/math/shapes/shape.js';
import { Density } from '../../src/math/algebra/density.js';
import { quadratureRule } from '../../src/math/algebra/quadrature.js';
import { hullBound } from '../../src/sampling/hull-bound.js';
import { cellsOf, valueAt } from '../math/algebra/products.js';
import { bothBackends } from '../support/evaluators.js';
import { expectClose } from '../support/oracle.js';
import { seededRandom } from '../support/random.js';
import { findPatch, triples } from '../support/shapes.js';
import { cubeCells, gridCells, modelOf } from '../support/solids.js';
import { chiSquare, positionsOf, TOO_EVEN, TOO_UNEVEN } from './support.js';

const { cpu, gpu, each } = await bothBackends();
const SOLIDS = ['hex', 'prism', 'pyramid', 'tetrahedron'];

/** Takes the unit cube to itself, unevenly. */
const bend = ([x, y, z]) => [x + 0.8 * x * (1 - x), y - 0.7 * y * (1 - y), z - 0.8 * z * (1 - z)];
const f = ([x, y, z]) => x + 2 * y + 3 * z;
const options = { degree: 2, bend, fields: { f } };
const mixed = modelOf(
  [0, 1, 2, 3, 4, 5, 6, 7].flatMap((i) => cubeCells(SOLIDS[i % 4], [(i & 1) / 2, (i & 2) / 4, (i & 4) / 8], 0.5)),
  options,
);
const prisms = modelOf(gridCells('prism', 1), options);

/** A quarter of the ring between the radii 1 and 3. */
const ring = createPatches({
  shape: 'quad',
  degrees: [2, 1],
  components: 2,
  coefficients: [1, 0, 3, 0, 1, 1, 3, 3, 0, 1, 0, 3],
  weights: [1, 1, Math.SQRT1_2, Math.SQRT1_2, 1, 1],
});

/** Lays the cube's six faces side by side. */
function onCube(point) {
  const axis = point.findIndex((x) => Math.abs(Math.abs(x - 0.5) - 0.5) < 1e-6);
  const [s, t] = point.toSpliced(axis, 1);
  return [(2 * axis + Math.round(point[axis]) + s) / 6, t];
}

const CASES = [
  ['a cube of every solid', mixed, {}, (x) => x],
  ['the triangles and quads around prisms', prisms, { dimension: 2 }, onCube],
  ['a rational quad', ring, {}, ([x, y]) => [(x * x + y * y - 1) / 8, (2 * Math.atan2(y, x)) / Math.PI]],
] as const;

describe.each(each)('on the %s', (_, evaluator) => {
  test.each(CASES)('points are uniform in %s', async (_, model, own, toCube) => {
    const found = chiSquare(await positionsOf(evaluator, model, { count: 40_000, seed: 2, ...own }), toCube);
    expect(found).toBeGreaterThan(TOO_EVEN);
    expect(found).toBeLessThan(TOO_UNEVEN);
  });

  test.each([
    [3, mixed],
    [2, prisms],
  ])('points of dimension %i know their place and their field', async (dimension, model) => {
    const { value: chunk } = await sample(evaluator, model, { count: 60, dimension, locations: true }).next();
    triples(chunk.positions).forEach((position, i) => {
      const { block, patch } = findPatch(model, chunk.patchIds[i]);
      expect(chunk.cellIds[i]).toBe(block.cellIds[patch]);
      expect(shapeOf(block.geometry).depth(chunk.points, 4 * i)).toBeGreaterThan(-2e-7);
      expectClose(valueAt(block.geometry, patch, chunk.points.subarray(4 * i, 4 * i + 4)), position, 1e-6);
      expectClose([chunk.fields.f[i]], [f(position)], 1e-5);
      const outward = position.map((x) => Math.trunc((2 * x - 1) * (1 + 1e-5)));
      if (dimension === 2) expectClose(chunk.normals.subarray(3 * i, 3 * i + 3), outward, 1e-5);
    });
  });

  test('a field is reduced over all shapes, and parametric points favour none', async () => {
    const { integral, measure } = await reduceField(evaluator, mixed, { field: 'f', count: 20_000 });
    expectClose([measure], [1], 1e-13);
    expectClose(integral, [3], 0.03);
    const own = { count: 15_000, distribution: 'parametric', locations: true } as const;
    const counts = new Array(30).fill(0);
    for await (const { patchIds } of sample(evaluator, mixed, own)) for (const patch of patchIds) counts[patch]++;
    expectClose(counts, new Array(30).fill(500), 90);
  });
});

test('a model cut over many bindings gives the points of the CPU, in shards too', async () => {
  const limit = vi.spyOn(GpuContext.prototype, 'maxBindingBytes', 'get').mockReturnValue(2560);
  onTestFinished(() => limit.mockRestore());
  const range = (evaluator, start, count) => positionsOf(evaluator, mixed, { start, count, seed: 3 });
  const whole = await range(gpu, 0, 400);
  expectClose(whole, await range(cpu, 0, 400), 1e-6);
  expect([await range(gpu, 0, 33), await range(gpu, 33, 367)].flat()).toEqual(whole);
});

test('the GPU keeps the density of a cell too thin for f32 to see from the origin', async () => {
  const layer = cellsOf({ shape: 'hex', degrees: [2, 2, 2] }, ([u, v, w]) => [u, v, 1 + 1e-8 * w * (1 + w)]);
  const placesOn = async (evaluator) =>
    (await sample(evaluator, layer, { count: 200, locations: true }).next()).value.points;
  expectClose(await placesOn(gpu), await placesOn(cpu), 1e-6);
});

describe('a large mesh', () => {
  test.each(SOLIDS)('has a cheap bound that no density passes, in a %s', (kind) => {
    const random = seededRandom(16);
    for (const size of [1e-4, 0.01, 1]) {
      const [{ geometry }] = modelOf(gridCells(kind, 1), {
        degree: 3,
        bend: (x) => x.map((u) => u + size * random()),
      }).blocks;
      const density = new Density(geometry);
      density.load(0);
      const { ceiling, mean } = hullBound(geometry)(0);
      expect(Math.max(...density.at(quadratureRule(shapeOf(geometry), 6)).map(Math.abs))).toBeLessThan(ceiling);
      if (size === 1e-4 && kind !== 'pyramid') expect(ceiling).toBeLessThan(1.1 * mean);
    }
  });

  test('is sampled evenly, and in shards that add up', async () => {
    const cells = subdivide(modelOf(gridCells('tetrahedron', 1), options).blocks[0].geometry, 9);
    const whole = await positionsOf(cpu, cells, { count: 40_000 });
    expect(chiSquare(whole, (x) => x)).toBeGreaterThan(TOO_EVEN);
    expect(chiSquare(whole, (x) => x)).toBeLessThan(TOO_UNEVEN);
    expect(await positionsOf(cpu, cells, { start: 39_990, count: 10 })).toEqual(whole.slice(-30));
  });
});
