// Runs in the page.
import {
  createEvaluator,
  createPatches,
  generateWgsl,
  prepareTessellation,
  probe,
  reduceField,
  sample,
} from 'bernstein-gpu';
import { readModel } from 'bernstein-gpu/io';
import { inspectMesh } from '../../scripts/mesh-checks.js';
import { runAndRead } from '../support/buffers.js';
import { randomPatches, seededRandom } from '../support/random.js';

async function borrow(options = {}) {
  const device = await (await navigator.gpu.requestAdapter(options)).requestDevice();
  return createEvaluator({ device });
}

function largestGap(a, b) {
  let largest = a.length === b.length ? 0 : Infinity;
  for (let i = 0; i < a.length; i++) largest = Math.max(largest, Math.abs(a[i] - b[i]));
  return largest;
}

/** Every job, on a device with the limits of a feature level. */
export async function everyJob(featureLevel) {
  const [gpu, cpu] = [await borrow({ featureLevel }), await createEvaluator({ backend: 'cpu' })];
  const gaps = {};
  for (const dimension of [1, 2, 3]) {
    const patches = randomPatches(seededRandom(dimension), {
      dimension,
      degree: 3,
      count: 60,
      rational: dimension === 1,
    });
    const expected = await cpu.evaluate(patches, { grid: 16 });
    for (const algorithm of ['vs', 'de-casteljau', 'horner']) {
      gaps[`${algorithm} ${dimension}`] = largestGap(
        (await gpu.evaluate(patches, { grid: 16 }, { algorithm })).values,
        expected.values,
      );
    }
    gaps[`extended ${dimension}`] =
      1e6 * largestGap((await gpu.evaluate(patches, { grid: 16 }, { precision: 'extended' })).values, expected.values);
  }
  const ball = await readModel(await (await fetch('/test/fixtures/ball.msh')).blob());
  const mesh = inspectMesh(await (await prepareTessellation(gpu, ball, { tolerance: 0.01 })).read());
  const { value: chunk } = await sample(gpu, ball, { count: 500 }).next();
  const probed = await probe(gpu, ball, chunk.positions, { gradients: true });
  const { mean } = await reduceField(gpu, ball, { field: 'temperature', count: 1e5 });
  return {
    gaps,
    mesh,
    mean,
    probeGap: largestGap(probed.fields.temperature, chunk.fields.temperature),
    threads: gpu.device.limits.maxComputeInvocationsPerWorkgroup,
  };
}

/** u1 + 2 u2 at the points of a grid is known without evaluating anything. */
export async function twentyMillionPoints() {
  const gpu = await borrow();
  const patches = createPatches({ dimension: 2, degree: 1, components: 3, coefficients: [0, 1, 0, 1, 1, 0, 2, 1, 1] });
  const grid = 6324;
  const job = await gpu.prepare(patches, { grid });
  const gaps = [];
  for (const run of [() => gpu.evaluate(patches, { grid }), job.read]) {
    const { values } = await run();
    let [largest, at] = [0, 0];
    for (let row = 0; row <= grid; row++) {
      for (let j = 0; j <= row; j++, at += 3) {
        largest = Math.max(
          largest,
          Math.abs(values[at] - (row + j) / grid),
          Math.abs(values[at + 1] - 1),
          Math.abs(values[at + 2] - j / grid),
        );
      }
    }
    gaps.push([values.length / 3, largest]);
  }
  gpu.device.destroy();
  return { gaps, binding: gpu.device.limits.maxStorageBufferBindingSize };
}

/** The coefficients of all the patches pass the limit of a binding. */
export async function tableInPages() {
  const gpu = await borrow();
  const count = 2_900_000;
  const coefficients = new Float64Array(6 * count).map((_, i) => Math.floor(i / 6));
  const patches = createPatches({ dimension: 1, degree: 1, components: 3, coefficients });
  const patchIds = [count - 1, 0, 2_796_196, 2_796_197, 7];
  const scattered = await gpu.evaluate(patches, { points: patchIds.flatMap(() => [0, 1]), patchIds });
  const { values } = await gpu.evaluate(patches, { points: [1, 0] });
  gpu.device.destroy();
  return {
    patchIds,
    scattered: [...scattered.values.filter((_, i) => i % 3 === 0)],
    allRight: values.every((x, i) => x === Math.floor(i / 3)),
  };
}

export async function workersAgree() {
  const started = [];
  const Real = Worker;
  globalThis.Worker = class extends Real {
    constructor(...given) {
      super(...given);
      this.addEventListener('message', ({ data }) => data && started.push(data.reach));
    }
  };
  const [one, two] = await Promise.all([1, 2].map((threads) => createEvaluator({ backend: 'cpu', threads })));
  const patches = randomPatches(seededRandom(1), { dimension: 2, degree: 9 });
  const expected = (await one.evaluate(patches, { grid: 1200 }, { algorithm: 'horner' })).values;
  let gap = 0;
  for (let round = 0; round < 200 && started.length === 0; round++)
    gap += largestGap((await two.evaluate(patches, { grid: 1200 }, { algorithm: 'horner' })).values, expected);
  two.destroy();
  return { gap, replies: started.length, isolated: crossOriginIsolated };
}

/** Two generated functions in one shader of the caller's, on the coefficients 0, 1, 2 and so on. */
export async function ownShader() {
  const { device } = await borrow();
  const code = `${generateWgsl({ name: 'low', dimension: 2, degree: 2, components: 1, load: 'rank', gradient: true })}
    ${generateWgsl({ name: 'high', dimension: 3, degree: 9, components: 1, load: 'rank' })}
    ${generateWgsl({ name: 'higher', dimension: 2, degree: 12, components: 1, load: 'rank' })}
    fn rank(at: u32) -> f32 { return f32(at); }
    @group(0) @binding(0) var<storage, read_write> results: vec4f;
    @compute @workgroup_size(1) fn main() {
      let jet = low(0u, vec4f(0.5, 0.25, 0.25, 0.0));
      results = vec4f(jet[0], jet[1], high(1u, vec4f(0.0, 0.0, 0.0, 1.0)), higher(0u, vec4f(0.0, 1.0, 0.0, 0.0)));
    }`;
  const pipeline = device.createComputePipeline({
    layout: 'auto',
    compute: { module: device.createShaderModule({ code }) },
  });
  const buffer = device.createBuffer({ size: 16, usage: GPUBufferUsage.STORAGE | GPUBufferUsage.COPY_SRC });

  const encode = (encoder) => {
    const pass = encoder.beginComputePass();
    pass.setPipeline(pipeline);
    pass.setBindGroup(
      0,
      device.createBindGroup({
        layout: pipeline.getBindGroupLayout(0),
        entries: [{ binding: 0, resource: { buffer } }],
      }),
    );
    pass.dispatchWorkgroups(1);
    pass.end();
  };
  return [...new Float32Array(await runAndRead(device, { encode }, buffer))];
}
