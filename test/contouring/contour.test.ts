import { describe, expect, test } from 'vitest';
import { contour, createPatches, slice } from 'bernstein-gpu';
import { bothBackends } from '../support/evaluators.js';
import {
  areaOf,
  dot,
  furthestFrom,
  lengthOf,
  minus,
  openEdges,
  piecesOf,
  vertexOf,
  volumeOf,
} from '../support/level-sets.js';
import { seededRandom } from '../support/random.js';
import { cubeCells, gridCells, modelOf } from '../support/solids.js';

const { cpu, each } = await bothBackends();
const SOLIDS = ['tetrahedron', 'hex', 'prism', 'pyramid'];
const CENTRE = [0.5, 0.5, 0.5];
const squared = (centre) => (x) => dot(minus(x, centre), minus(x, centre));
const offSphere = (centre, radius) => (x) => Math.hypot(...minus(x, centre)) - radius;

/** A row of cubes from x = 0 to 3 with every solid shape: hexahedron, pyramids, and pyramids with one cut into tetrahedra. */
function mixedCells() {
  const last = cubeCells('pyramid', [2, 0, 0]);
  const [a, apex, b, , c, , d] = last.splice(1, 1)[0].corners;
  const halves = [
    [a, b, d, apex],
    [a, d, c, apex],
  ].map((corners) => ({ kind: 'tetrahedron', corners }));
  return [
    ...cubeCells('prism', [-1, 0, 0]),
    ...cubeCells('hex'),
    ...cubeCells('pyramid', [1, 0, 0]),
    ...last,
    ...halves,
  ];
}

function expectSphere(mesh, centre, radius, tolerance) {
  expect(openEdges(mesh)).toEqual([]);
  expect(furthestFrom(mesh, offSphere(centre, radius))).toBeLessThan(tolerance);
  expect(volumeOf(mesh, centre)).toBeGreaterThan((4 / 3) * Math.PI * (radius - tolerance) ** 3);
  expect(Math.abs(areaOf(mesh) / (4 * Math.PI * radius ** 2) - 1)).toBeLessThan((2 * tolerance) / radius);
}

describe.each(each)('contour on the %s', (_, evaluator) => {
  test.each(SOLIDS)('finds a closed sphere in %s cells, with its normals and fields', async (kind) => {
    const fields = { r2: squared(CENTRE), place: (x) => x };
    const mesh = await contour(evaluator, modelOf(gridCells(kind, 2), { fields, fieldDegree: 2 }), {
      field: 'r2',
      value: 0.16,
      tolerance: 5e-3,
    });
    expectSphere(mesh, CENTRE, 0.4, 5e-3);
    let worst = 0;
    for (let i = 0; i < mesh.positions.length; i++) {
      const normal = Math.abs(mesh.normals[i] - (mesh.positions[i] - 0.5) / 0.4);
      worst = Math.max(worst, normal, Math.abs(mesh.fields.place[i] - mesh.positions[i]));
    }
    expect(worst).toBeLessThan(1e-4);
    expect(mesh.fields.r2.every((value) => Math.abs(value - 0.16) < 1e-6)).toBe(true);
  });

  test('has no crack between shapes in a curved, mirrored mesh far from the origin', async () => {
    const bend = ([x, y, z]) => [1e6 - x, y + 0.02 * x * x, z];
    // An ellipsoid that is bent with the mesh, which keeps its volume.
    const level = ([x, y, z]) => ((1e6 - x - 1) / 4.2) ** 2 + (y - 0.02 * (1e6 - x) ** 2 - 0.55) ** 2 + (z - 0.5) ** 2;
    const model = modelOf(mixedCells(), { degree: 2, bend, fields: { level } });
    const mesh = await contour(evaluator, model, { field: 'level', value: 0.16, tolerance: 2e-2, locations: true });
    expect(openEdges(mesh, (vertex) => vertexOf(mesh, vertex).join())).toEqual([]);
    expect(volumeOf(mesh, [1e6, 0, 0]) / ((4 / 3) * Math.PI * 4.2 * 0.4 ** 3)).toBeCloseTo(0.98, 1);
    expect(piecesOf(mesh).every((corners) => new Set(corners.map((v) => mesh.patchIds[v])).size === 1)).toBe(true);
    expect(new Set(mesh.cellIds).size).toBeGreaterThan(12);
    expect(mesh.points.length).toBe(4 * mesh.patchIds.length);
  });

  test.each(['triangle', 'quad'])('finds a circle on %s cells, with the higher side on its left', async (kind) => {
    const model = modelOf(gridCells(kind, 2), { fields: { r2: squared([0.5, 0.5, 0]) }, fieldDegree: 2 });
    const mesh = await contour(evaluator, model, { field: 'r2', value: 0.09, tolerance: 1e-4 });
    const lines = piecesOf(mesh, 2);
    expect(mesh.indices.length).toBe(0);
    expect(lines.map(([from]) => from).sort()).toEqual(lines.map(([, to]) => to).sort());
    expect(furthestFrom(mesh, offSphere([0.5, 0.5, 0], 0.3), 2)).toBeLessThan(1e-4);
    expect(lengthOf(mesh)).toBeCloseTo(0.6 * Math.PI, 3);
    for (const [from, to] of lines) {
      const [x, y] = minus(vertexOf(mesh, to), vertexOf(mesh, from));
      expect(dot([-y, x, 0], mesh.normals.subarray(3 * from)) / Math.hypot(x, y)).toBeGreaterThan(0.99);
    }
  });

  test.each(SOLIDS)('slices %s cells through faces, edges and vertices exactly once', async (kind) => {
    const model = modelOf(gridCells(kind, 2));
    const cuts = [
      [CENTRE, [0, 0, 3], 1],
      [[0, 0, 0], [0, 0, 1], 1],
      [[0, 0, 1], [0, 0, 1], 1],
      [[0.25, 0, 0], [-1, 0, 0], 1],
      [CENTRE, [1, -1, 0], Math.SQRT2],
      [CENTRE, [1, 1, 1], (3 * Math.sqrt(3)) / 4],
      [[0, 0, 0], [1, 1, 1], 0],
      [[0, 0, 2], [0, 0, 1], 0],
    ];
    for (const [point, normal, area] of cuts) {
      const mesh = await slice(evaluator, model, { point, normal, tolerance: 1e-3 });
      const unit = normal.map((x) => x / Math.hypot(...normal));
      expect(areaOf(mesh)).toBeCloseTo(area, 5);
      expect(volumeOf(mesh, minus(point, unit))).toBeCloseTo(area / 3, 5);
      expect(mesh.normals.every((x, i) => Math.abs(x - unit[i % 3]) < 1e-6)).toBe(true);
      const onSide = (vertex) => vertexOf(mesh, vertex).some((x) => Math.abs(Math.abs(x - 0.5) - 0.5) < 1e-6);
      expect(openEdges(mesh).flat().every(onSide)).toBe(true);
    }
  });
});

describe('contour', () => {
  test.each(SOLIDS)('finds a bubble that no node of its %s sees', async (kind) => {
    const random = seededRandom(7);
    for (let trial = 0; trial < 4; trial++) {
      const centre = [0, 1, 2].map(() => 0.1 + 0.8 * random());
      const model = modelOf(cubeCells(kind), { fields: { r2: squared(centre) }, fieldDegree: 2 });
      const mesh = await contour(cpu, model, { field: 'r2', value: 6e-4 ** 2, tolerance: 1e-3 });
      expect(mesh.indices.length).toBeGreaterThan(0);
      expect(openEdges(mesh)).toEqual([]);
      expect(furthestFrom(mesh, offSphere(centre, 6e-4))).toBeLessThan(1e-3);
    }
  });

  test("follows a vector's length, or one component", async () => {
    const model = modelOf(gridCells('tetrahedron', 2), { fields: { v: (x) => minus(x, CENTRE) } });
    expectSphere(await contour(cpu, model, { field: 'v', value: 0.3, tolerance: 5e-3 }), CENTRE, 0.3, 5e-3);
    const plane = await contour(cpu, model, { field: 'v', component: 1, value: 0.3, tolerance: 5e-3, fields: [] });
    expect(furthestFrom(plane, ([, y]) => y - 0.8)).toBeLessThan(1e-6);
    expect([areaOf(plane), plane.fields]).toEqual([expect.closeTo(1, 6), {}]);
  });

  test('finds the wall where a velocity vanishes', async () => {
    const model = modelOf(gridCells('hex', 2), { fields: { v: ([, , z]) => [z * (2 - z), 0, 0] }, fieldDegree: 2 });
    const wall = await contour(cpu, model, { field: 'v', value: 0, tolerance: 1e-2 });
    expect([areaOf(wall), furthestFrom(wall, ([, , z]) => z)]).toEqual([expect.closeTo(1, 6), 0]);
  });

  test('keeps its tolerance in layers a millionth as thick as they are wide', async () => {
    const cells = [0, 1, 2].flatMap((layer) => cubeCells('tetrahedron', [0, 0, layer]));
    const fields = { r2: ([x, y]) => (x - 0.4) ** 2 + (y - 0.5) ** 2 };
    const model = modelOf(cells, { bend: ([x, y, z]) => [x, y, 1e-6 * z], fields, fieldDegree: 2 });
    const mesh = await contour(cpu, model, { field: 'r2', value: 0.09, tolerance: 1e-2 });
    expect(furthestFrom(mesh, ([x, y]) => Math.hypot(x - 0.4, y - 0.5) - 0.3)).toBeLessThan(1e-2);
    expect(areaOf(mesh)).toBeGreaterThan(0.95 * 0.6 * Math.PI * 3e-6);
  });

  test('has no crack where cells were rounded to Float32 one by one, and the set runs through nodes', async () => {
    const random = seededRandom(3);
    const model = modelOf(gridCells('tetrahedron', 4), { fields: { r2: squared(CENTRE) }, fieldDegree: 2 });
    const [block] = model.blocks;
    for (const { coefficients } of [block.geometry, block.fields.r2])
      coefficients.forEach((x, i) => (coefficients[i] = Math.fround(x * (1 + 1e-7 * (random() - 0.5)))));
    delete block.vertexIds;
    expectSphere(
      await contour(cpu, model, { field: 'r2', value: 0.125, tolerance: 1e-2 }),
      CENTRE,
      Math.sqrt(0.125),
      1e-2,
    );
  });

  test('leaves the jumps of a discontinuous field as they are', async () => {
    const model = modelOf([...cubeCells('hex'), ...cubeCells('hex', [1, 0, 0])], { fields: { f: ([, , z]) => z } });
    model.blocks[0].fields.f.coefficients.forEach((z, i, all) => (all[i] = i < 8 ? z : z + 0.25));
    const mesh = await contour(cpu, model, { field: 'f', value: 0.5, tolerance: 1e-3 });
    expect(areaOf(mesh)).toBeCloseTo(2, 6);
    expect(new Set(mesh.positions.filter((_, i) => i % 3 === 2))).toEqual(new Set([0.25, 0.5]));
  });

  test('is empty out of range, and where the field is constant at the value', async () => {
    const model = modelOf(gridCells('prism', 2), { fields: { one: () => 0.7, r2: squared(CENTRE) }, fieldDegree: 3 });
    for (const [field, value] of [
      ['one', 0.7],
      ['r2', -1],
      ['r2', 0.8],
    ]) {
      const mesh = await contour(cpu, model, { field, value, tolerance: 1e-5 });
      expect([mesh.positions.length, mesh.indices.length, mesh.fields.r2.length]).toEqual([0, 0, 0]);
    }
  });

  const ball = modelOf(gridCells('tetrahedron', 2), { fields: { r2: squared(CENTRE) }, fieldDegree: 2 });
  const sphere = { field: 'r2', value: 0.16, tolerance: 1e-2 };

  test.each([
    [{ field: 'toString' }, /field: .*"r2".*"toString"/],
    [{ value: NaN }, /value: .*NaN/],
    [{ component: 1 }, /component: expected less than 1/],
    [{ tolerance: 0 }, /tolerance/],
    [{ tolerance: 1e-12 }, /tolerance, a mesh of at least \d+ triangles would need .*B/],
    [{ fields: ['p'] }, /fields: .*"p"/],
    [{ fieldTolerance: { p: 1 } }, /fieldTolerance: .*"p"/],
    [{ fieldTolerance: { r2: 1e-14 } }, /a mesh of at least \d+ triangles would need .*B/],
  ])('refuses %o', (fault, message) => expect(contour(cpu, ball, { ...sphere, ...fault })).rejects.toThrow(message));

  test('reports rising progress, and stops on a signal', async () => {
    const seen = [];
    await contour(cpu, ball, { ...sphere, onProgress: (fraction) => seen.push(fraction) });
    expect([seen.at(-1), seen]).toEqual([1, seen.toSorted((a, b) => a - b)]);
    const stopped = contour(cpu, ball, { ...sphere, tolerance: 1e-5, signal: AbortSignal.timeout(1) });
    await expect(stopped).rejects.toMatchObject({ code: 'aborted' });
  });
});

describe('slice', () => {
  /** A quarter of a pipe with the radii 1 and 2 and the length 1, exactly. */
  const pipe = createPatches({
    shape: 'hex',
    degrees: [2, 1, 1],
    components: 3,
    coefficients: [
      [1, 0],
      [1, 1],
      [0, 1],
    ].flatMap(([x, y]) => [1, 2].flatMap((r) => [0, 1].flatMap((z) => [r * x, r * y, z]))),
    weights: [1, Math.SQRT1_2, 1].flatMap((weight) => new Array(4).fill(weight)),
  });

  test('follows the rim of a rational solid', async () => {
    const mesh = await slice(cpu, pipe, { point: [0, 0, 0.3], normal: [0, 0, 1], tolerance: 1e-3 });
    const rim = { ...mesh, lines: new Uint32Array(openEdges(mesh).flat()) };
    const offRim = ([x, y]) => Math.min(x, y, Math.abs(Math.abs(Math.hypot(x, y) - 1.5) - 0.5));
    expect(furthestFrom(rim, offRim, 2)).toBeLessThan(1e-3);
    expect(areaOf(mesh)).toBeCloseTo(0.75 * Math.PI, 2);
  });

  test('keeps the rim of a grazing cut within the tolerance', async () => {
    const point = [1.999 * Math.SQRT1_2, 1.999 * Math.SQRT1_2, 0];
    const mesh = await slice(cpu, pipe, { point, normal: [1, 1, 0], tolerance: 1e-2 });
    expect(Math.abs(areaOf(mesh) - 2 * Math.sqrt(4 - 1.999 ** 2))).toBeLessThan(2e-2);
  });

  test('follows a field to `fieldTolerance`, and keeps its jumps between cells', async () => {
    const model = modelOf(gridCells('tetrahedron', 1), { fields: { f: ([x, y]) => x * x * y }, fieldDegree: 3 });
    model.blocks[0].fields.id = createPatches({
      dimension: 3,
      degree: 0,
      components: 1,
      coefficients: [0, 1, 2, 3, 4, 5],
    });
    const mesh = await slice(cpu, model, {
      point: CENTRE,
      normal: [1, 2, 3],
      tolerance: 1,
      fieldTolerance: { f: 1e-2 },
    });
    for (const corners of piecesOf(mesh)) {
      const mean = (values, stride, at) => corners.reduce((sum, v) => sum + values[v * stride + at] / 3, 0);
      const [x, y] = [0, 1].map((axis) => mean(mesh.positions, 3, axis));
      expect(Math.abs(mean(mesh.fields.f, 1, 0) - x * x * y)).toBeLessThan(1e-2);
      expect(new Set(corners.map((v) => mesh.fields.id[v])).size).toBe(1);
    }
    expect(new Set(mesh.fields.id).size).toBe(6);
  });

  test('refuses a tolerance that f32 cannot keep, however small the mesh', () =>
    expect(slice(cpu, modelOf(cubeCells('hex')), { point: CENTRE, normal: CENTRE, tolerance: 1e-9 })).rejects.toThrow(
      /tolerance: f32/,
    ));

  test('gives triangles from volumes and lines from the surfaces beside them', async () => {
    const model = modelOf([...cubeCells('hex'), ...cubeCells('quad', [2, 0, 0])]);
    const mesh = await slice(cpu, model, { point: CENTRE, normal: [0, 1, 0], tolerance: 1e-3 });
    expect([areaOf(mesh), lengthOf(mesh)]).toEqual([1, 1]);
  });

  test.each([
    [{ normal: [0, 0, 0] }, /normal: expected a direction/],
    [{ point: [0, NaN, 0] }, /point\[1\]/],
    [{ normal: [1, 0] }, /normal: expected 3 numbers/],
  ])('refuses %o', (fault, message) =>
    expect(slice(cpu, pipe, { point: CENTRE, normal: CENTRE, tolerance: 1, ...fault })).rejects.toThrow(message),
  );
});
