import { face, lagrangeValues, measure, pnTriangles } from 'bernstein-gpu';
import { BoxGeometry, ConeGeometry, CylinderGeometry, IcosahedronGeometry, SphereGeometry, TorusGeometry } from 'three';
import { expect, test } from 'vitest';
import { eachPoint } from '../math/algebra/support.js';
import { expectClose, expectRefusal } from '../support/oracle.js';
import { seededRandom } from '../support/random.js';

function inputOf({ attributes, index }) {
  return { positions: attributes.position.array, normals: attributes.normal.array, indices: index?.array };
}

const geometryOf = (input) => pnTriangles(input).blocks[0].geometry;

/** Every edge's control points, bit for bit, occur as often backwards as forwards. */
function expectClosed(geometry) {
  const edges = (pairs) => pairs.flatMap((pair) => eachPoint(face(geometry, pair).coefficients, 11).map(String)).sort();
  expect(edges([0, 1, 2].map((v) => [v, (v + 1) % 3]))).toEqual(edges([0, 1, 2].map((v) => [(v + 1) % 3, v])));
}

test.each([
  ['sphere', new SphereGeometry(1, 9, 5)],
  ['box', new BoxGeometry(1, 2, 3, 2, 2, 2)],
  ['cylinder', new CylinderGeometry(1, 1, 2, 7)],
  ['cone', new ConeGeometry(1, 2, 7)],
  ['torus', new TorusGeometry(2, 0.5, 5, 7)],
  ['icosahedron', new IcosahedronGeometry(1, 1)],
])('a %s has no cracks with its own, computed or random normals', (_, mesh) => {
  const input = inputOf(mesh);
  const bare = { ...input, normals: undefined };
  const random = seededRandom(1);
  const cornerNormals = Array.from({ length: 9 * geometryOf(bare).count }, () => random() - 0.5);
  for (const variant of [input, bare, { ...bare, creaseAngle: 0.6 }, { ...bare, cornerNormals }]) {
    expectClosed(geometryOf(variant));
  }
});

test('gives the published control points', () => {
  const corners = [1, 0, 0, 0, 1, 0, 0, 0, 1];
  const thirds = [3, 0, 0, 3, 1, 0, 3, 0, 1, 1, 3, 0, 1.5, 1.5, 1.5, 1, 0, 3, 0, 3, 0, 0, 3, 1, 0, 1, 3, 0, 0, 3];
  const { coefficients } = geometryOf({ positions: corners, normals: corners.map((x) => 5 * x) });
  expectClose(
    coefficients,
    thirds.map((x) => x / 3),
    1e-15,
  );
});

test('rounds a sphere, with given or computed normals', () => {
  const input = inputOf(new IcosahedronGeometry(1, 2));
  for (const variant of [input, { positions: input.positions }]) {
    for (const point of eachPoint(lagrangeValues(geometryOf(variant)), 2)) {
      expect(Math.abs(Math.hypot(...point) - 1)).toBeLessThan(4e-3);
    }
  }
});

test('keeps creases: a box stays a box, and a cylinder has flat caps with round rims', () => {
  const box = inputOf(new BoxGeometry(1, 2, 3));
  expect(measure(pnTriangles(box)).area).toBeCloseTo(22, 12);
  expect(measure(pnTriangles({ ...box, normals: undefined, creaseAngle: 1 })).area).toBeCloseTo(22, 12);
  const points = eachPoint(lagrangeValues(geometryOf(inputOf(new CylinderGeometry(1, 1, 2, 16)))), 2);
  for (const [x, y, z] of points.slice(0, 320)) {
    expect(Math.abs(y) <= 1 + 1e-15 && Math.abs(Math.hypot(x, z) - 1) < 2e-3).toBe(true);
  }
  for (const [, y] of points.slice(320)) expect(Math.abs(y)).toBeCloseTo(1, 14);
});

test('welds vertex numbers, and lets fields jump across the seam', () => {
  const positions = [0, 0, 0, 1, 0, 0, 0, 1, 0, -0, 1, 1e-9, 1, 0, 0, 1, 1, 0];
  const uv = Array.from({ length: 12 }, (_, i) => i);
  const [block] = pnTriangles({ positions, fields: { ['__proto__']: uv } }).blocks;
  expect([...block.vertexIds]).toEqual([0, 1, 2, 2, 1, 5]);
  expect(Object.entries(block.fields)).toEqual([
    ['__proto__', { dimension: 2, degree: 1, components: 2, count: 2, coefficients: new Float64Array(uv) }],
  ]);
  expect([...pnTriangles({ positions, weldTolerance: 0 }).blocks[0].vertexIds]).toEqual([0, 1, 2, 3, 1, 5]);
});

test('degenerate triangles and zero normals add no area', () => {
  const positions = [1, 0, 0, 0, 1, 0, 0, 0, 1];
  const area = (indices, normals) => measure(pnTriangles({ positions, indices, normals })).area;
  expect(area([0, 1, 2, 0, 0, 1, 2, 1, 1, 2, 2, 2], positions)).toBeCloseTo(area([0, 1, 2], positions), 12);
  expect(area([0, 1, 2], new Array(9).fill(0))).toBeCloseTo(Math.sqrt(3) / 2, 14);
  expect(measure(pnTriangles({ positions: [0, 0, 0, 1, 1, 1, 3, 3, 3] })).area).toBeLessThan(1e-14);
  expect(geometryOf({ positions: [] }).count).toBe(0);
});

test('refuses bad input', async () => {
  const positions = [1, 0, 0, 0, 1, 0, 0, 0, 1];
  for (const [fault, message] of [
    [{ indices: [0, 1, 3] }, 'indices[2]'],
    [{ normals: [0, 0, 1] }, 'normals: expected 9'],
    [{ normals: positions, creaseAngle: 1 }, 'at most one'],
    [{ creaseAngle: 30 }, 'radians'],
    [{ fields: { uv: [1, 2, 3, 4] } }, 'fields["uv"]'],
    [{ positions: [0, 0, 0] }, '3 vertices a triangle'],
    [{ uvs: [] }, 'uvs'],
  ]) {
    await expectRefusal(() => pnTriangles({ positions, ...fault }), 'invalid-argument', message);
  }
});

test('quadratic normals take the given ones at the corners, agree along an edge, and follow an inflection', () => {
  const positions = [0, 0, 0, 1, 0, 0, 0, 1, 0, 1, -1, 0.3];
  const normals = [3, 0, 4, 3, 0, 4, 0, 1, 1, 0, -1, 2];
  const input = { positions, normals, indices: [0, 1, 2, 1, 0, 3], quadraticNormals: true };
  const net = pnTriangles(input).blocks[0].fields.normal.coefficients;
  const at = (triangle, rank) => [...net.subarray(18 * triangle + 3 * rank, 18 * triangle + 3 * rank + 3)];
  expect([at(0, 0), at(0, 1), at(0, 3)]).toEqual([at(1, 3), at(1, 1), at(1, 0)]);
  expect(at(0, 0)).toEqual([0.6, 0, 0.8]);
  expect(at(0, 1)).toEqual([-0.6, 0, 0.8].map((x) => expect.closeTo(x, 15)));
  expect(() => pnTriangles({ ...input, fields: { normal: normals } })).toThrow('quadraticNormals');
});
