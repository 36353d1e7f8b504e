import { expect, test } from 'vitest';
import { contour, fromNurbs, slice } from 'bernstein-gpu';
import { bothBackends } from '../support/evaluators.js';
import { areaOf, furthestFrom, minus, openEdges, vertexOf } from '../support/level-sets.js';
import { cubeCells, modelOf } from '../support/solids.js';

const { cpu, each } = await bothBackends();

/** The unit ball as six rational hexahedra, which all collapse at its centre and along its axis. */
function nurbsBall() {
  const around = [0, 1, 2, 3, 4, 5, 0].map((i) => [(i * Math.PI) / 3, i % 2 ? 2 : 1]);
  const meridian = [
    [0, -1, 1],
    [1, -1, Math.SQRT1_2],
    [1, 0, 1],
    [1, 1, Math.SQRT1_2],
    [0, 1, 1],
  ];
  const points = around.flatMap(([angle, far]) =>
    meridian.flatMap(([r, z, weight]) =>
      [0, 1].map((t) => [t * r * far * Math.cos(angle), t * r * far * Math.sin(angle), t * z, weight / far]),
    ),
  );
  return fromNurbs({
    degrees: [2, 2, 1],
    knots: [
      [0, 0, 0, 1, 1, 2, 2, 3, 3, 3],
      [0, 0, 0, 1, 1, 2, 2, 2],
      [0, 0, 1, 1],
    ],
    components: 3,
    coefficients: points.flatMap((point) => point.slice(0, 3)),
    weights: points.map((point) => point[3]),
  });
}

const ball = nurbsBall();

test.each(each)('a sphere through the axis of a NURBS ball is closed on the %s', async (_, evaluator) => {
  const centre = [0.05, 0.1, 0.2];
  const offset = { ...ball, coefficients: ball.coefficients.map((x, i) => x - centre[i % 3]) };
  const model = { blocks: [{ geometry: ball, cellIds: [0, 1, 2, 3, 4, 5], fields: { offset } }], warnings: [] };
  const mesh = await contour(evaluator, model, { field: 'offset', value: 0.6, tolerance: 0.1 });
  expect(openEdges(mesh)).toEqual([]);
  expect(furthestFrom(mesh, (x) => Math.hypot(...minus(x, centre)) - 0.6)).toBeLessThan(0.1);
  expect(areaOf(mesh) / (4 * Math.PI * 0.36)).toBeCloseTo(1, 1);
});

test.each(each)('a slice along that axis is one disc on the %s', async (_, evaluator) => {
  const mesh = await slice(evaluator, ball, { point: [0, 0, 0], normal: [1, 2, 0], tolerance: 5e-2 });
  const rim = openEdges(mesh).flat();
  expect(Math.min(...rim.map((vertex) => Math.hypot(...vertexOf(mesh, vertex))))).toBeCloseTo(1, 5);
  expect(areaOf(mesh)).toBeCloseTo(Math.PI, 1);
  expect(mesh.indices.length / 3).toBeLessThan(10_000);
});

test('hexahedra used as wedges leave no crack', async () => {
  const cells = [0, 1]
    .flatMap((layer) => cubeCells('prism', [0, 0, layer]))
    .map(({ corners }) => ({ kind: 'hex', corners: [...corners, ...corners.slice(4)] }));
  const fields = { r2: (x) => Math.hypot(...minus(x, [0.5, 0.5, 0.9])) ** 2 };
  const model = modelOf(cells, { fields, fieldDegree: 2 });
  const mesh = await contour(cpu, model, { field: 'r2', value: 0.16, tolerance: 5e-2 });
  expect(openEdges(mesh)).toEqual([]);
  expect(areaOf(mesh) / (4 * Math.PI * 0.16)).toBeCloseTo(1, 1);
});
