import type { Workload } from './workload.js';
import source from './yardsticks.wgsl?raw';

// GPUBufferUsage is not a global in Node.
const [MAP_READ, COPY_SRC, COPY_DST, STORAGE] = [0x1, 0x4, 0x8, 0x80];

export interface Yardstick {
  encode(encoder: GPUCommandEncoder): void;
  /** What the last run stored. */
  read(): Promise<Float32Array>;
  destroy(): void;
}

function padToFour(values: Float64Array, width: number): Float32Array {
  const padded = new Float32Array((values.length / width) * 4);
  values.forEach((value, i) => (padded[4 * Math.floor(i / width) + (i % width)] = value));
  return padded;
}

export async function createYardstick(
  device: GPUDevice,
  entryPoint: 'storeOnly' | 'looped',
  workload: Workload,
): Promise<Yardstick> {
  const { patches, points, patchIds, items } = workload;
  const { dimension, degree, coefficients, count } = patches;
  const sizes = {
    DIMENSION: dimension,
    DEGREE: degree,
    SIZE: coefficients.length / (3 * count),
    ITEMS: items,
    POINTS: points.length / (dimension + 1),
  };
  const constants = Object.entries(sizes).map(([name, value]) => `const ${name} = ${value}u;`);
  const module = device.createShaderModule({
    code: `${constants.join('')} const SCATTERED = ${Boolean(patchIds)};\n${source}`,
  });
  const pipeline = await device.createComputePipelineAsync({ layout: 'auto', compute: { module, entryPoint } });
  const inputs = [padToFour(coefficients, 3), padToFour(points, dimension + 1), patchIds ?? new Uint32Array(1)];
  const buffers = inputs.map((data) => {
    const buffer = device.createBuffer({ size: data.byteLength, usage: STORAGE | COPY_DST });
    device.queue.writeBuffer(buffer, 0, data.buffer);
    return buffer;
  });
  const values = device.createBuffer({ size: 12 * items, usage: STORAGE | COPY_SRC });
  const entries = [...buffers, values].map((buffer, binding) => ({ binding, resource: { buffer } }));
  const layout = pipeline.getBindGroupLayout(0);
  const bindGroup = device.createBindGroup({ layout, entries: entryPoint === 'looped' ? entries : entries.slice(-1) });
  const rows = Math.ceil(items / 64 / 65535);
  return {
    encode(encoder) {
      const pass = encoder.beginComputePass();
      pass.setPipeline(pipeline);
      pass.setBindGroup(0, bindGroup);
      pass.dispatchWorkgroups(Math.ceil(items / 64 / rows), rows);
      pass.end();
    },
    async read() {
      const staging = device.createBuffer({ size: values.size, usage: MAP_READ | COPY_DST });
      const encoder = device.createCommandEncoder();
      encoder.copyBufferToBuffer(values, 0, staging, 0, values.size);
      device.queue.submit([encoder.finish()]);
      await staging.mapAsync(MAP_READ);
      const copy = new Float32Array(staging.getMappedRange().slice(0));
      staging.destroy();
      return copy;
    },
    destroy: () => [...buffers, values].forEach((buffer) => buffer.destroy()),
  };
}
