import { expect, test } from 'vitest';
import { generateWgsl } from 'bernstein-gpu';
import helpers from '../../shaders/shared/simplex.wgsl';
import { patchFunction } from '../../src/gpu/wgsl/patch-function.js';
import { shapeOf } from '../../src/math/shapes/shape.js';
import { expectedAt, lattice, randomParameters } from '../evaluator/oracle.js';
import { runAndRead, uploadFloats } from '../support/buffers.js';
import { bothBackends } from '../support/evaluators.js';
import { expectClose } from '../support/oracle.js';
import { randomPatches, seededRandom } from '../support/random.js';

const { device } = (await bothBackends()).gpu;
const [COPY_SRC, STORAGE] = [0x4, 0x80];

/** Runs `fn jet`, which `code` declares, on the second of two patches of two components. */
async function expectJets(tag, code: string) {
  const random = seededRandom(3);
  const patches = randomPatches(random, { ...tag, components: 2, count: 2 });
  const list = [...lattice(patches, 2), ...randomParameters(random, patches, 8)];
  const entries = patches.dimension + 1;
  const module = device.createShaderModule({
    code: `${code}
    @group(0) @binding(0) var<storage> net: array<vec2f>;
    @group(0) @binding(1) var<storage> points: array<vec4f>;
    @group(0) @binding(2) var<storage, read_write> results: array<array<vec2f, ${entries}>>;
    fn load(at: u32) -> vec2f { return net[at]; }
    @compute @workgroup_size(1) fn main(@builtin(global_invocation_id) id: vec3u) {
      results[id.x] = jet(${shapeOf(patches).size}u, points[id.x]);
    }`,
  });
  const pipeline = device.createComputePipeline({ layout: 'auto', compute: { module } });
  const points = list.flatMap(([a, b = 0, c = 0]) => [1 - a - b - c, a, b, c]);
  const results = device.createBuffer({ size: 8 * entries * list.length, usage: STORAGE | COPY_SRC });
  const buffers = [uploadFloats(device, patches.coefficients), uploadFloats(device, points), results];
  const encode = (encoder) => {
    const pass = encoder.beginComputePass();
    const bound = buffers.map((buffer, binding) => ({ binding, resource: { buffer } }));
    pass.setPipeline(pipeline);
    pass.setBindGroup(0, device.createBindGroup({ layout: pipeline.getBindGroupLayout(0), entries: bound }));
    pass.dispatchWorkgroups(list.length);
    pass.end();
  };
  const expected = list.flatMap((point) => [0, 1].flatMap((order) => expectedAt(patches, [point], order, [1])));
  expectClose(new Float32Array(await runAndRead(device, { encode }, results)), expected, 2e-5);
}

test.each([
  { shape: 'quad', degrees: [2, 0] },
  { shape: 'prism', degrees: [2, 3] },
  { shape: 'hex', degrees: [4, 3, 5] },
  { shape: 'prism', degrees: [5, 4] },
  { dimension: 3, degree: 2 },
  { dimension: 2, degree: 17 },
])('every algorithm gives the value and the gradient on %j', async (tag) => {
  const options = { name: 'jet', components: 2, gradient: true };
  await expectJets(tag, generateWgsl({ ...options, ...tag, load: 'load' }));
  for (const algorithm of ['vs', 'de-casteljau']) {
    const code = patchFunction({ ...options, shape: shapeOf(tag), algorithm, load: (index) => `load(${index})` });
    await expectJets(tag, helpers.code + code);
  }
});

test('generateWgsl names degrees that do not fit the shape', () => {
  const options = { name: 'f', shape: 'hex', degrees: [2, 2], components: 1, load: 'g' };
  expect(() => generateWgsl(options)).toThrow('3 degrees for a hex');
});
