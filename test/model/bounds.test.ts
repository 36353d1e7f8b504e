import { checkCells, createPatches, fieldRange, subdivide } from 'bernstein-gpu';
import { describe, expect, test } from 'vitest';
import { cellsOf, pointsIn, PRODUCTS, randomCells, valueAt } from '../math/algebra/products.js';
import { expectClose, expectRefusal } from '../support/oracle.js';
import { seededRandom } from '../support/random.js';
import { gridCells, modelOf } from '../support/solids.js';

const random = seededRandom(17);
const KINDS = ['triangle', 'quad', 'tetrahedron', 'hex', 'prism', 'pyramid'];
const CELLS = [...PRODUCTS, ...[1, 2, 3].map((dimension) => ({ dimension, degree: 3 }))];
const withField = (f) => ({
  blocks: [
    {
      geometry: { ...f, components: 3, coefficients: new Float64Array((3 * f.coefficients.length) / f.components) },
      cellIds: new Uint32Array(f.count),
      fields: { f },
    },
  ],
  warnings: [],
});

function expectRange({ min, max, gap }, c, low, high) {
  const [allowed, rounding] = [1e-6 * (high - low), 1e-14 * Math.max(-low, high)];
  for (const outside of [low - min[c], max[c] - high]) {
    expect(outside).toBeGreaterThanOrEqual(-rounding);
    expect(outside).toBeLessThanOrEqual(gap[c] + rounding);
  }
  expect(gap[c]).toBeLessThanOrEqual(allowed + rounding);
}

describe('fieldRange', () => {
  test.each(KINDS)('finds extremes between the nodes of a %s', (kind) => {
    const depth = kind === 'triangle' || kind === 'quad' ? 0 : 0.7;
    const f = ([x, y, z]) => [(x - 0.3) ** 2 + (y - 0.4) ** 2 + (z - depth) ** 2, 1e6 + x * (0.7 - x), -3];
    const v = ([x, y]) => [x - 0.3, 2 + y * (y - 0.6)];
    const model = modelOf(gridCells(kind, 2), { fields: { f, v }, fieldDegree: 2 });
    const range = fieldRange(model, 'f');
    expectRange(range, 0, 0, 0.85 + depth ** 2);
    expectRange(range, 1, 1e6 - 0.3, 1e6 + 0.1225);
    expectRange(range, 2, -3, -3);
    expectRange(fieldRange(model, 'v', { length: true }), 0, 1.91, 2.5);
  });

  test.each(CELLS)('holds every value of random patches, and little more: %o', (cell) => {
    for (const rational of [false, true]) {
      const f = randomCells(random, cell, { components: 2, rational });
      const values = pointsIn(random, cell, 100).map((u) => valueAt(f, 0, u));
      for (const length of [false, true]) {
        const { min, max } = fieldRange(withField(f), 'f', { length });
        const own = values.map((value) => (length ? Math.hypot(...value) : value[0]));
        expect(Math.min(...own)).toBeGreaterThanOrEqual(min[0]);
        expect(Math.max(...own)).toBeLessThanOrEqual(max[0]);
        const inPieces = fieldRange(withField(subdivide(f, 3)), 'f', { length });
        expectClose([...min, ...max], [...inPieces.min, ...inPieces.max], 2e-6);
      }
    }
  });

  test('follows a rational arc, at any size', () => {
    for (const r of [1, 1e300, 1e-300]) {
      const coefficients = [0.6, -0.8, 1 / 0.6, 0, 0.6, 0.8].map((x) => r * x);
      const arc = withField(
        createPatches({ dimension: 1, degree: 2, components: 2, coefficients, weights: [1, 0.6, 1] }),
      );
      expectRange(fieldRange(arc, 'f'), 0, 0.6 * r, r);
      const { min, max } = fieldRange(arc, 'f', { length: true });
      expectClose([min[0] / r, max[0] / r], [1, 1], 1e-12);
    }
  });

  test('settles an extreme along a whole curve, and a length that vanishes on one', () => {
    const f = ([x, y]) => (x * x + y * y - 0.5) ** 2;
    const model = modelOf(gridCells('triangle', 2), {
      fields: { f, g: ([x, y]) => x * x + y * y - 0.5 },
      fieldDegree: 4,
    });
    expectRange(fieldRange(model, 'f'), 0, 0, 2.25);
    expectRange(fieldRange(model, 'g', { length: true }), 0, 0, 1.5);
    expect(fieldRange(model, 'f', { tolerance: 0.01 }).gap[0]).toBeLessThan(0.0225);
  });

  test('settles a length that stays just off zero along a whole surface', () => {
    const f = cellsOf({ shape: 'hex', degrees: [2, 2, 2] }, ([x, y, z]) => [x * x + y * y + z * z - 0.4, 1e-3]);
    expectRange(fieldRange(withField(f), 'f', { length: true }), 0, 1e-3, Math.hypot(2.6, 1e-3));
  });

  test('names bad input, and stops on its signal', async () => {
    const model = modelOf(gridCells('quad', 1), { fields: { f: ([x]) => x } });
    expect(fieldRange(model, 'f')).toEqual({ min: [0], max: [1], gap: [0] });
    await expectRefusal(() => fieldRange(model, 'T'), 'invalid-argument', /"f".*"T"/);
    await expectRefusal(() => fieldRange(model, 'f', { tolerance: 0 }), 'invalid-argument', /tolerance/);
    for (const call of [(options) => fieldRange(model, 'f', options), (options) => checkCells(model, options)]) {
      const stop = new AbortController();
      await expectRefusal(() => call({ signal: stop.signal, onProgress: () => stop.abort() }), 'aborted', /cancelled/);
    }
  });
});

describe('checkCells', () => {
  /** The Jacobian is (x - 0.3)^2 + least, which no node sees. */
  const pinched =
    (least) =>
    ([x, y, z]) => [(x - 0.3) ** 3 / 3 + least * x, y, z];
  const turned = ([x, y, z]) => [1000 + 0.6 * x + 0.8 * z, y, 0.8 * x - 0.6 * z];

  test.each(KINDS)('finds the thinnest fold in a %s, mirrored and far out too', (kind) => {
    const cells = gridCells(kind, 2);
    const crossed = cells.flatMap(({ corners }, id) =>
      corners.some(([x]) => x < 0.3) && corners.some(([x]) => x > 0.3) ? id : [],
    );
    for (const place of [(x) => x, turned]) {
      const check = (least) => checkCells(modelOf(cells, { degree: 3, bend: (x) => place(pinched(least)(x)) }));
      const { tangled, undecided, quality } = check(-1e-3);
      expect([tangled, undecided]).toEqual([crossed, []]);
      expect(cells.flatMap((_, id) => (quality[id] < 0 ? id : []))).toEqual(crossed);
      const valid = check(0.01);
      expect([valid.tangled, valid.undecided]).toEqual([[], []]);
      cells.forEach(({ corners }, id) => {
        const values = corners.map(([x]) => (x - 0.3) ** 2 + 0.01);
        const truth = (crossed.includes(id) ? 0.01 : Math.min(...values)) / Math.max(...values);
        expect(valid.quality[id]).toBeLessThanOrEqual(truth + 1e-9);
        expect(valid.quality[id]).toBeGreaterThan(truth - 0.01);
      });
    }
  });

  test.each(KINDS)('rates a thin, straight %s as perfect', (kind) => {
    const { quality } = checkCells(modelOf(gridCells(kind, 1), { degree: 2, bend: ([x, y, z]) => [x, 1e-8 * y, z] }));
    expectClose(
      quality,
      quality.map(() => 1),
      1e-6,
    );
  });

  test('takes a collapsed face for no fault, and leaves a cell of no size undecided', () => {
    const wedge = ([u, v, w]) => [7.1 + u * (1 - w), v + 0.1 * u * u * (1 - w), w / 3];
    const flat = ([u, v, w]) => [u + w, v, (u + w) / 3];
    const { tangled, undecided, quality } = checkCells(cellsOf({ shape: 'hex', degrees: [3, 3, 3] }, wedge, flat));
    expect([tangled, undecided, [...quality]]).toEqual([[], [1], [0, 0]]);
  });

  test.each(CELLS)('agrees with differences on random rational cells: %o', (cell) => {
    const straight = cellsOf(cell, ([u, v = 0, w = 0]) => [u, v, w]);
    const { dimension } = straight;
    const verdicts = [0.02, 0.1, 1].map((size) => {
      const coefficients = straight.coefficients.map((x, i) => (i % 3 < dimension ? x + size * (2 * random() - 1) : 0));
      const patch = createPatches({
        ...straight,
        coefficients,
        weights: Array.from({ length: coefficients.length / 3 }, () => 1 + size * random()),
      });
      const values = pointsIn(random, cell, 60).map((u) => {
        const slope = (v) =>
          valueAt(patch, 0, u.with(v, u[v] + 1e-7)).map((x, c) => 1e7 * (x - valueAt(patch, 0, u)[c]));
        const [a, b, c] = [1, 2, 3].map((v) => (v <= dimension ? slope(v) : [0, 0, 0].with(v - 1, 1)));
        return a.reduce(
          (sum, x, i) => sum + x * (b[(i + 1) % 3] * c[(i + 2) % 3] - b[(i + 2) % 3] * c[(i + 1) % 3]),
          0,
        );
      });
      const { tangled, quality } = checkCells(patch);
      const [least, most] = [Math.min(...values), Math.max(...values)];
      if (least < 0 && most > 0) expect(tangled).toEqual([0]);
      else if (tangled.length === 0)
        expect(quality[0]).toBeLessThanOrEqual(Math.min(least / most, most / least) + 1e-5);
      return quality[0] > 0.4;
    });
    expect(verdicts[0]).toBe(true);
  });

  test('takes a tight rim for no fold', () => {
    const rim = ([u, v]) => {
      const radius = 1.4 + 0.1 * v * v * (3 - 2 * v) - 0.2 * v * (1 - v) ** 2;
      return [radius * Math.cos(1.5 * u), radius * Math.sin(1.5 * u), 0.4 * v * (1 - v)];
    };
    expect(checkCells(cellsOf({ shape: 'quad', degrees: [4, 3] }, rim))).toMatchObject({ tangled: [], undecided: [] });
  });

  test('lets a surface or curve turn as far as it likes, but not double back', () => {
    const around =
      (angleOf) =>
      ([u, v = 0]) => [Math.cos(angleOf(u)), Math.sin(angleOf(u)), v];
    for (const cell of [
      { shape: 'quad', degrees: [9, 1] },
      { dimension: 2, degree: 9 },
      { dimension: 1, degree: 9 },
    ]) {
      const { tangled, undecided, quality } = checkCells(
        cellsOf(
          cell,
          around((u) => 5 * u),
          around((u) => 4 * (u - 0.5) ** 2),
        ),
      );
      expect([tangled, undecided]).toEqual([[1], []]);
      expect(quality[0]).toBeGreaterThan(0.85);
      expect(quality[0]).toBeLessThan(1);
    }
  });
});
