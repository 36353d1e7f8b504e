import { describe, expect, test } from 'vitest';
import { createPatches, pointsInBox, pointsOnLine, pointsOnPlane, prepareProbe, probe } from 'bernstein-gpu';
import { simplex } from '../math/algebra/support.js';
import { runAndRead } from '../support/buffers.js';
import { bothBackends } from '../support/evaluators.js';
import { expectClose, expectRefusal, valueByDefinition } from '../support/oracle.js';
import { findPatch, fixture, modelOf, moved, revolve, SURVEY, temperatureAt, triples } from '../support/shapes.js';

const { cpu, gpu, each } = await bothBackends();
const ball = await fixture('ball.msh');
const tetrahedra = ball.blocks.find(({ geometry }) => geometry.dimension === 3).geometry;
const withPositions = (geometry) => modelOf({ geometry, fields: { position: geometry } });

describe.each(each)('on the %s', (backend, evaluator) => {
  const accuracy = backend === 'gpu' ? 1e-5 : 1e-10;

  test.each([[[0, 0, 0]], [SURVEY]])('a ball at %j has what is inside, and nothing outside', async (shift) => {
    const queries = pointsInBox([-1.1, -1.1, -1.1], [1.1, 1.1, 1.1], [11, 12, 13]);
    const result = await probe(
      evaluator,
      moved(ball, shift),
      queries.map((x, i) => x + shift[i % 3]),
      { gradients: true },
    );
    triples(queries).forEach((query, i) => {
      if (Math.abs(Math.hypot(...query) - 1) > 0.01) expect(result.found[i]).toBe(Number(Math.hypot(...query) < 1));
      const own = [
        result.cellIds[i],
        result.patchIds[i],
        result.points[4 * i],
        result.fields.temperature[i],
        result.gradients.temperature[3 * i],
      ];
      if (!result.found[i]) return expect(own).toEqual([-1, -1, NaN, NaN, NaN]);
      const { block, patch } = findPatch(ball, result.patchIds[i]);
      const tolerance = accuracy + shift[1] * 2 ** -49;
      expect(result.cellIds[i]).toBe(block.cellIds[patch]);
      expectClose(valueByDefinition(block.geometry, patch, result.points.subarray(4 * i)), query, tolerance);
      expectClose([result.fields.temperature[i]], [temperatureAt(query)], 8 * tolerance);
      expectClose(result.gradients.temperature.subarray(3 * i, 3 * i + 3), [1, 2, 3], 50 * tolerance);
    });
  });

  test('points on faces, edges and vertices are found', async () => {
    const { values } = await cpu.evaluate(tetrahedra, { grid: 3 });
    expectClose((await probe(evaluator, withPositions(tetrahedra), values)).fields.position, values, accuracy);
  });

  test('a tilted rational disc, with its singular centre, has what is in it and in its plane', async () => {
    const disc = revolve(1, [
      [0, 0],
      [1, 0],
    ]);
    const tilt = (points) => triples(points).flatMap(([x, y, z]) => [x, 0.6 * y - 0.8 * z, 0.8 * y + 0.6 * z]);
    const tilted = createPatches({ ...disc, coefficients: tilt(disc.coefficients) });
    const inside = tilt([
      0,
      0,
      0,
      1,
      0,
      0,
      0.6,
      -0.8,
      0,
      1e-3,
      2e-3,
      0,
      ...pointsOnPlane([-0.7, -0.7, 0], [1.4, 0, 0], [0, 1.4, 0], [6, 6]),
    ]);
    expectClose((await probe(evaluator, withPositions(tilted), inside)).fields.position, inside, accuracy);
    expect([...(await probe(evaluator, tilted, tilt([0.71, 0.71, 0, 0.5, 0, 1e-4, 1e300, 0, 0]))).found]).toEqual([
      0, 0, 0,
    ]);
  });

  test('cells that are tiny or very thin keep their points', async () => {
    const cells = [
      [0, 0, 0, 1, 0, 0, 0, 1, 0, 0.2, 0.2, 1e-6],
      [0, 0, 0, 1e-5, 0, 0, 0, 1e-5, 0, 0, 0, 1e-5].map((x) => x + 3),
    ];
    const patches = createPatches({ dimension: 3, degree: 1, components: 3, coefficients: cells.flat() });
    const { values } = await cpu.evaluate(patches, { grid: 4 });
    expect([...(await probe(evaluator, patches, values)).patchIds]).toEqual([
      ...Array(35).fill(0),
      ...Array(35).fill(1),
    ]);
    expect([...(await probe(evaluator, patches, [3.000005, 3.000005, 3.000001])).found]).toEqual([0]);
  });

  test('flat, inverted and folded cells give no false hit', async () => {
    const flat = simplex([0, 0, 0], [1, 0, 0], [0, 1, 0], [1, 1, 0]);
    expect([...(await probe(evaluator, flat, [0.5, 0.5, 0, 0.5, 0.5, 0.1])).found]).toEqual([0, 0]);
    const inverted = simplex([0, 0, 0], [0, 1, 0], [1, 0, 0], [0, 0, 1]);
    expect([...(await probe(evaluator, inverted, [0.2, 0.2, 0.2, 0.4, 0.4, 0.4])).found]).toEqual([1, 0]);
    const folded = createPatches({
      ...tetrahedra,
      coefficients: tetrahedra.coefficients.slice(0, 60).map((_, i) => Math.sin(i * i)),
    });
    const queries = pointsInBox([-1, -1, -1], [1, 1, 1], [9, 9, 9]);
    const { found, points } = await probe(evaluator, folded, queries);
    expect(found.includes(1)).toBe(true);
    triples(queries).forEach((query, i) => {
      if (found[i]) expectClose(valueByDefinition(folded, 0, points.subarray(4 * i)), query, accuracy);
      if (found[i]) expect(Math.min(...points.subarray(4 * i, 4 * i + 4))).toBeGreaterThan(-1e-3);
    });
  });

  test('a tolerance finds sensors just outside a wall, and changes nothing inside', async () => {
    const queries = [0, 0.6, 0.81, 0.1, 0.2, 0.3, 0, 0, 1.2];
    const [strict, loose] = [
      await probe(evaluator, ball, queries),
      await probe(evaluator, ball, queries, { tolerance: 0.03 }),
    ];
    expect([[...strict.found], [...loose.found]]).toEqual([
      [0, 1, 0],
      [1, 1, 0],
    ]);
    expect(loose.cellIds[1]).toBe(strict.cellIds[1]);
    expect(loose.fields.temperature[0]).toBeCloseTo(temperatureAt(queries), 3);
  });

  test('a prepared probe takes other points', async () => {
    const job = await prepareProbe(evaluator, ball);
    expect((await job.read()).found).toHaveLength(0);
    for (const count of [2, 5, 3]) {
      const line = pointsOnLine([0, 0, -0.5], [0, 0, 0.5], count);
      const expected = triples(line).map(temperatureAt);
      job.update(line);
      expectClose((await job.read()).fields.temperature, expected, 8 * accuracy);
      if (evaluator === gpu)
        expectClose(
          new Float32Array(await runAndRead(gpu.device, job, job.buffers.fields.temperature), 0, count),
          expected,
          1e-4,
        );
    }
    job.destroy();
  });

  test('bad input is refused, and an empty model holds nothing', async () => {
    await expectRefusal(() => probe(evaluator, ball, [0, 0]), 'invalid-argument', /multiple of 3/);
    await expectRefusal(() => probe(evaluator, ball, [0, NaN, 0]), 'invalid-argument', /xyz\[1\]/);
    await expectRefusal(() => probe(evaluator, ball, [], { tolerance: -1 }), 'invalid-argument', /tolerance/);
    expect([...(await probe(evaluator, modelOf(), [0, 0, 0])).found]).toEqual([0]);
  });
});

test('lines, planes and boxes include their ends, with the first direction fastest', () => {
  expect([...pointsOnLine([0, 0, 0], [2, 4, 6], 3)]).toEqual([0, 0, 0, 1, 2, 3, 2, 4, 6]);
  expect([...pointsOnPlane([1, 1, 1], [1, 0, 0], [0, 0, 2], [2, 2])]).toEqual([1, 1, 1, 2, 1, 1, 1, 1, 3, 2, 1, 3]);
  expect([...pointsInBox([0, 0, 0], [1, 2, 3], [2, 1, 2])]).toEqual([0, 1, 0, 1, 1, 0, 0, 1, 3, 1, 1, 3]);
});
