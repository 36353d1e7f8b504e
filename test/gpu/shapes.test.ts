import { expect, test } from 'vitest';
import cell from '../../shaders/shared/cell.wgsl';
import frames from '../../shaders/shared/shape.wgsl';
import { BoundPatches } from '../../src/cpu/bound-patches.js';
import { Runner } from '../../src/cpu/runner.js';
import { GpuContext } from '../../src/gpu/context.js';
import { Dispatch, recordPass } from '../../src/gpu/kernel.js';
import { ControlPages } from '../../src/gpu/pages.js';
import { generateShape } from '../../src/gpu/shapes.js';
import { Usage } from '../../src/gpu/usage.js';
import { shapeOf } from '../../src/math/shapes/shape.js';
import { expectedAt, lattice, randomParameters } from '../evaluator/oracle.js';
import { runAndRead, uploadFloats } from '../support/buffers.js';
import { bothBackends } from '../support/evaluators.js';
import { expectClose } from '../support/oracle.js';
import { randomPatches, seededRandom } from '../support/random.js';

const { device } = (await bothBackends()).gpu;

/** Thread c looks at patch 1 of a page, three quarters of the way from corner c to the centre. */
const shader = {
  name: 'trial',
  code: `${cell.code}${frames.code}
  @group(0) @binding(0) var<storage> controlPoints: array<vec4f>;
  @group(0) @binding(1) var<storage, read_write> results: array<mat3x4f>;
  @group(0) @binding(2) var<storage> corners: array<vec4f>;
  @compute @workgroup_size(WORKGROUP_SIZE) fn main(@builtin(global_invocation_id) id: vec3u) {
    if (id.x >= CORNER_COUNT) { return; }
    let u = mix(pointOf(corners[id.x].xyz), cellCentre(), 0.75);
    results[id.x] = mat3x4f(u, vec4f(frameAt(1u, u).position, depthAt(u)), vec4f(frameAt(1u, u).tangents[0], 0.0));
  }`,
  bindings: {
    controlPoints: { binding: 0, type: 'read-only-storage' },
    results: { binding: 1, type: 'storage' },
    corners: { binding: 2, type: 'read-only-storage' },
  },
};

test.each([
  [{ dimension: 1, degree: 2 }, 2],
  [{ dimension: 3, degree: 2, rational: true }, 4],
  [{ shape: 'quad', degrees: [2, 1] }, 2],
  [{ shape: 'prism', degrees: [1, 2], rational: true }, 3],
  [{ shape: 'hex', degrees: [1, 2, 1] }, 2],
])('a shader knows the cell %j, and finds its patches in pages', async (tag, vertices) => {
  const patches = randomPatches(seededRandom(1), { ...tag, count: 5 });
  const context = new GpuContext(device);
  Object.defineProperty(context, 'maxBindingBytes', { value: 256 + 2 * 16 * shapeOf(patches).size });
  const resources = context.createResources();
  const { pages } = new ControlPages(context, resources, patches);
  expect(pages.map(({ end }) => end)).toEqual([2, 4, 5]);
  const corners = lattice(patches, 1);
  const results = resources.storage('results', 48 * corners.length, Usage.COPY_SRC);
  const kernel = await context.kernel(shader, { generated: generateShape(patches) });
  const padded = uploadFloats(
    device,
    corners.flatMap(([a, b = 0, c = 0]) => [a, b, c, 0]),
  );
  const dispatch = new Dispatch(
    kernel,
    { controlPoints: pages[1].controlPoints, results, corners: padded },
    corners.length,
  );
  const found = await runAndRead(device, { encode: (encoder) => recordPass(encoder, '', [dispatch]) }, results);
  context.close();
  const expected = corners.flatMap((corner) => {
    const point = corner.map((u, v) => u / 4 + (0.75 * corners.reduce((sum, own) => sum + own[v], 0)) / corners.length);
    const [a, b = 0, c = 0] = point;
    const [value, slopes] = [0, 1].map((order) => expectedAt(patches, [point], order, [3]));
    return [1 - a - b - c, a, b, c, ...value, 0.75 / vertices, ...slopes.slice(0, 3), 0];
  });
  expectClose(new Float32Array(found), expected, 1e-5);
});

test('bound patches give the same results from a few patches at a time as from all of them', () => {
  const random = seededRandom(2);
  const patches = randomPatches(random, { shape: 'prism', degrees: [2, 2], count: 900, rational: true });
  const list = randomParameters(random, patches, 1000);
  const patchIds = Uint32Array.from(list, () => 900 * random()).fill(7, 3, 9);
  const points = Float64Array.from(list.flatMap(([a, b, c]) => [1 - a - b - c, a, b, c]));
  const bound = new BoundPatches(new Runner(), patches, 1);
  const expected = [0, 1].map((order) => expectedAt(patches, list, order, patchIds));
  for (const count of [800, 1000]) {
    bound
      .at(points.subarray(0, 4 * count), patchIds.subarray(0, count))
      .forEach((found, order) => expectClose(found, expected[order].slice(0, count * 3 ** (order + 1)), 1e-13));
  }
});
