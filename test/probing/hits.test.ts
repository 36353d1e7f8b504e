import { describe, expect, test } from 'vitest';
import { castRays, closestPoints, createPatches, pointsInBox, prepareClosestPoints, prepareRays } from 'bernstein-gpu';
import { runAndRead } from '../support/buffers.js';
import { bothBackends } from '../support/evaluators.js';
import { expectClose, expectRefusal } from '../support/oracle.js';
import { seededRandom } from '../support/random.js';
import { modelOf as modelOfPatches, moved, SURVEY, triples } from '../support/shapes.js';
import { cubeCells, gridCells, modelOf } from '../support/solids.js';

const { gpu, each } = await bothBackends();

/** The unit circle's control points, each with its weight. */
const CIRCLE = Array.from({ length: 9 }, (_, i) => [
  [1, 1, 0, -1, -1, -1, 0, 1][i % 8],
  [0, 1, 1, 1, 0, -1, -1, -1][i % 8],
  i % 2 ? Math.SQRT1_2 : 1,
]);

/** Rational quads: a profile of [radius, height, weight] turned about the z axis. */
function revolved(profile) {
  const points = [];
  for (let arc = 0; arc + 2 < profile.length; arc += 2) {
    for (let quarter = 0; quarter < 8; quarter += 2) {
      for (const [x, y, turn] of CIRCLE.slice(quarter, quarter + 3)) {
        points.push(...profile.slice(arc, arc + 3).map(([r, z, weight]) => [r * x, r * y, z, turn * weight]));
      }
    }
  }
  const [coefficients, weights] = [points.flatMap((point) => point.slice(0, 3)), points.map((point) => point[3])];
  return createPatches({ shape: 'quad', degrees: [2, 2], components: 3, coefficients, weights });
}

const ball = (radius = 1) => revolved(CIRCLE.slice(0, 5).map(([x, y, weight]) => [radius * y, -radius * x, weight]));
const torus = revolved(CIRCLE.map(([x, y, weight]) => [2 + x / 2, y / 2, weight]));
const fromTorus = ([x, y, z]) => Math.hypot(Math.hypot(x, y) - 2, z) - 0.5;
const around = (count, reach, random = seededRandom(1)) =>
  Array.from({ length: 3 * count }, () => reach * (2 * random() - 1));
const unit = (vector) => vector.map((x) => x / Math.hypot(...vector));

/** Of the unit cube. */
function fromCube(point) {
  const beyond = point.map((x) => Math.abs(x - 0.5) - 0.5);
  return Math.hypot(...beyond.map((x) => Math.max(x, 0))) + Math.min(0, Math.max(...beyond));
}

describe.each(each)('on the %s', (backend, evaluator) => {
  const accuracy = backend === 'gpu' ? 1e-5 : 1e-9;

  test.each([[[0, 0, 0]], [SURVEY]])('signed distances, feet and normals on a sphere at %j', async (shift) => {
    const points = [...around(200, 1.5), 0, 0, 2, 0, 0, -0.5, 1e-6, 0, 3, 1, 0, 0, 0, 0, 1, 4, 4, 0];
    const model = moved(modelOfPatches({ geometry: ball(), fields: { position: ball() } }), shift);
    const xyz = points.map((x, i) => x + shift[i % 3]);
    const near = await closestPoints(evaluator, model, xyz, { signed: true });
    const [feet, tolerance] = [triples(points).flatMap(unit), accuracy + shift[1] * 2 ** -46];
    expectClose(
      near.distances,
      triples(points).map((point) => Math.hypot(...point) - 1),
      tolerance,
    );
    expectClose(
      near.positions.map((x, i) => x - shift[i % 3]),
      feet,
      2 * tolerance,
    );
    expectClose(near.fields.position, feet, 2 * tolerance);
    expectClose(near.normals, feet, Math.sqrt(tolerance));
  });

  test('points that are equally far from many, or very far, get the least distance', async () => {
    expectClose((await closestPoints(evaluator, ball(), [0, 0, 0, 1e-7, 0, 0])).distances, [1, 1 - 1e-7], accuracy);
    const points = [0, 0, 0, 0, 0, 0.3, 2, 0, 0, 1.2, 1.6, 0, 1e-5, 0, 1, 3e4, 0, 4e4];
    const { distances } = await closestPoints(evaluator, torus, [...points, 0, 1e200, 0], { signed: true });
    expectClose(distances.subarray(0, 6), triples(points).map(fromTorus), 5 * accuracy);
    expectClose([distances[6] / 1e200], [1], 1e-14);
  });

  test('the sign holds beside edges and corners, on the outside of mixed and mirrored solids', async () => {
    const points = pointsInBox([-0.5, -0.5, -0.5], [1.5, 1.5, 1.5], [9, 9, 9]);
    const kinds = ['hex', 'prism', 'pyramid', 'tetrahedron'];
    for (const kind of kinds) {
      const model = modelOf(cubeCells(kind), { bend: ([x, y, z]) => [kind === 'prism' ? 1 - x : x, y, z] });
      const { distances } = await closestPoints(evaluator, model, points, { signed: true });
      expectClose(distances, triples(points).map(fromCube), accuracy);
    }
  });

  test('a sheet within another is the wall of a cavity', async () => {
    const model = modelOfPatches(ball(1), ball(3), ball(2));
    const { distances } = await closestPoints(evaluator, model, [0, 0, 0.8, 0, 1.2, 0, 0, 0, 1.9, 2.4, 0, 0], {
      signed: true,
    });
    expectClose(distances, [-0.2, 0.2, 0.1, -0.4], 3 * accuracy);
  });

  test('a wavy patch and a curve give a point no further than any of their samples', async () => {
    const random = seededRandom(3);
    const wavy = createPatches({ dimension: 2, degree: 3, components: 3, coefficients: around(10, 1, random) });
    const curve = createPatches({ dimension: 1, degree: 5, components: 3, coefficients: around(6, 2, random) });
    const grids = [await evaluator.evaluate(wavy, { grid: 60 }), await evaluator.evaluate(curve, { grid: 600 })];
    const samples = grids.flatMap(({ values }) => triples(values));
    const points = around(60, 1.5, random);
    const model = modelOfPatches(...[wavy, curve].map((geometry) => ({ geometry, fields: { position: geometry } })));
    const near = await closestPoints(evaluator, model, points);
    expect(new Set(near.patchIds)).toEqual(new Set([0, 1]));
    expectClose(near.fields.position, near.positions, 4 * accuracy);
    triples(points).forEach(([x, y, z], i) => {
      const distanceTo = (to) => Math.hypot(to[0] - x, to[1] - y, to[2] - z);
      expect(near.distances[i]).toBeLessThan(Math.min(...samples.map(distanceTo)) + 4 * accuracy);
      expectClose([near.distances[i]], [distanceTo(near.positions.subarray(3 * i))], 4 * accuracy);
    });
  });

  test('rays meet a sphere where its formula says, from near and far, and pass it by', async () => {
    const origins = [...around(300, 1.5), 0, 0, 5, 0, 0, 0, 3e5, 0.6, 0, 0, 3, 0, 1e300, 1e300, 0];
    const directions = [...around(300, 9, seededRandom(2)), 0, 0, -1e-200, 0, 0, 1e200, -1, 0, 0, 0, 1, 0, -1, 0, 0];
    const hits = await castRays(evaluator, ball(), { origins, directions });
    triples(origins).forEach((origin, i) => {
      const direction = unit(directions.slice(3 * i, 3 * i + 3));
      const ahead = -origin.reduce((sum, x, axis) => sum + x * direction[axis], 0);
      const half = Math.sqrt(1 - Math.hypot(...origin.map((x, axis) => x + ahead * direction[axis])) ** 2);
      const distance = [ahead - half, ahead + half].find((own) => own >= 0);
      const own = [...hits.positions.subarray(3 * i, 3 * i + 3)];
      if (distance === undefined)
        return expect([hits.found[i], hits.cellIds[i], hits.distances[i], own[0]]).toEqual([0, -1, NaN, NaN]);
      expectClose([hits.distances[i]], [distance], accuracy);
      expectClose(own, unit(origin.map((x, axis) => x + distance * direction[axis])), accuracy);
      expectClose(hits.normals.subarray(3 * i, 3 * i + 3), own, Math.sqrt(accuracy));
    });
  });

  test('no ray slips through an edge, a corner or a pole, nor through a seam that f32 has left', async () => {
    const targets = (await evaluator.evaluate(ball(), { grid: 4 })).values;
    const origins = Array.from(targets, (_, i) => [0.1, -0.3, 0.2][i % 3]);
    const hits = await castRays(evaluator, ball(), { origins, directions: origins.map((x, i) => targets[i] - x) });
    expectClose(hits.positions, targets, 1e-5);

    const random = seededRandom(4);
    const cube = modelOf(gridCells('hex', 2), { bend: (point) => point.map((x) => x + 2e-7 * (random() - 0.5)) });
    const directions = triples(pointsInBox([-1, -1, -1], [1, 1, 1], [5, 5, 5])).filter((own) => own.some(Boolean));
    const rays = { origins: directions.flat().fill(0.5), directions: directions.flat() };
    const exits = directions.map((own) => Math.hypot(...own) / 2 / Math.max(...own.map(Math.abs)));
    expectClose((await castRays(evaluator, cube, rays)).distances, exits, 1e-5);
  });

  test('a ray that lies in a face or touches the surface has its first point', async () => {
    const rays = {
      origins: [-1, 0.3, 1, 0.5, 0.5, 0, -1, -1, 0, 2, 0.5, 1],
      directions: [1, 0.1, 0, 1, 0, 0, 1, 1, 0, 1, 0, 0],
    };
    const { found, distances } = await castRays(evaluator, modelOf(cubeCells('hex')), rays);
    expect([...found]).toEqual([1, 1, 1, 0]);
    expectClose(distances.subarray(0, 3), [Math.hypot(1, 0.1), 0, Math.SQRT2], accuracy);
    const touch = await castRays(evaluator, torus, { origins: [-5, 0.7, 0.5], directions: [1, 0, 0] });
    expectClose(touch.distances, [5 - Math.sqrt(4 - 0.49)], Math.sqrt(accuracy));
  });

  test('a triangle without width is a line, and a turned one can still be seen edge on', async () => {
    const triangle = (third) =>
      createPatches({ dimension: 2, degree: 1, components: 3, coefficients: [0, 0, 0, 1, 0.5, 0.2, ...third] });
    const [way, length] = [[1, 0.5, 0.2], Math.hypot(1, 0.5, 0.2)];
    const points = around(20, 2);
    const fromLine = (point) => {
      const share = Math.max(0, Math.min(1, point.reduce((sum, x, axis) => sum + x * way[axis], 0) / length ** 2));
      return Math.hypot(...point.map((x, axis) => x - share * way[axis]));
    };
    for (const width of [0, 1e-11]) {
      const sliver = triangle([0.3, 0.15, 0.06 + width]);
      expectClose((await closestPoints(evaluator, sliver, points)).distances, triples(points).map(fromLine), accuracy);
      const rays = { origins: [-1, -0.5, -0.2, 0.4, 1.2, 0.08], directions: [...way, 0, -1, 0] };
      expectClose((await castRays(evaluator, sliver, rays)).distances, [length, 1], 10 * accuracy);
    }
    const third = [0.1, 0.7, -0.9];
    const rays = { origins: third.map((x, axis) => 0.3 * x - way[axis]), directions: way };
    expectClose((await castRays(evaluator, triangle(third), rays)).distances, [length], accuracy);
  });

  test('nothing is found beyond maxDistance', async () => {
    const [origins, options] = [[0, 0, 1.5, 0, 0, 1.7, 0, 0, 99], { maxDistance: 0.6 }];
    expect([...(await closestPoints(evaluator, ball(), origins, options)).found]).toEqual([1, 0, 0]);
    const rays = { origins, directions: origins.map((x) => -x) };
    expect([...(await castRays(evaluator, ball(), rays, options)).found]).toEqual([1, 0, 0]);
  });

  test('bad input is refused by name, and a signal stops the work', async () => {
    const refuses = (call, message) => expectRefusal(call, 'invalid-argument', message);
    const rays = (directions, origins = [0, 0, 0]) => castRays(evaluator, torus, { origins, directions });
    await refuses(() => rays([0, 0, 0]), /directions: ray 0: expected a direction that is not zero/);
    await refuses(() => rays([1, 0, 0], [0, NaN, 0]), /origins\[1\]/);
    await refuses(() => rays([1, 0, 0, 1, 0, 0]), /directions: expected 3 numbers/);
    await refuses(() => closestPoints(evaluator, torus, [0, 0, 0], { fields: ['heat'] }), /heat/);
    await refuses(() => closestPoints(evaluator, torus, [0, 0, 0], { maxDistance: NaN }), /maxDistance/);
    await refuses(() => closestPoints(evaluator, modelOf(cubeCells('quad')), [], { signed: true }), /open at 4 edges/);
    expect([...(await closestPoints(evaluator, modelOfPatches(), [0, 0, 0])).found]).toEqual([0]);

    const controller = new AbortController();
    const options = { signal: controller.signal, onProgress: () => setTimeout(() => controller.abort()) };
    await expectRefusal(() => closestPoints(evaluator, torus, new Float64Array(3e5), options), 'aborted', /cancelled/);
  });
});

test('prepared queries leave their answers on the GPU, from their origin', async () => {
  const model = moved(modelOfPatches(ball()), SURVEY);
  const xyz = [0, 0, 0.5, 0, 3, 0].map((x, i) => x + SURVEY[i % 3]);
  const [near, rays] = [await prepareClosestPoints(gpu, model, [], { signed: true }), await prepareRays(gpu, model)];
  near.update(xyz);
  rays.update({ origins: xyz, directions: [0, 0, -1, 0, 1, 0] });
  const floatsOf = async (job, name) => new Float32Array(await runAndRead(gpu.device, job, job.buffers[name]));
  expectClose(await floatsOf(near, 'distances'), [-0.5, 2], 1e-5);
  const positions = Array.from(await floatsOf(near, 'positions'), (x, i) => x + near.origin[i % 3] - SURVEY[i % 3]);
  expectClose(positions, [0, 0, 1, 0, 1, 0], 1e-5);
  expect([...(await floatsOf(rays, 'distances'))]).toEqual([expect.closeTo(1.5, 5), NaN]);
  for (const job of [near, rays]) job.destroy();
  await expectRefusal(near.read, 'destroyed', /job/);
});
