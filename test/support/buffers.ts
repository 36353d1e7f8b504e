const [MAP_READ, COPY_DST, STORAGE] = [0x1, 0x8, 0x80];

export function uploadFloats(device, values) {
  const buffer = device.createBuffer({ size: 4 * values.length, usage: STORAGE | COPY_DST });
  device.queue.writeBuffer(buffer, 0, new Float32Array(values));
  return buffer;
}

/** Submits what `job` records, and returns the bytes of one of its buffers. */
export async function runAndRead(device, job, buffer) {
  const staging = device.createBuffer({ size: buffer.size, usage: MAP_READ | COPY_DST });
  const encoder = device.createCommandEncoder();
  job.encode(encoder);
  encoder.copyBufferToBuffer(buffer, 0, staging, 0, buffer.size);
  device.queue.submit([encoder.finish()]);
  await staging.mapAsync(MAP_READ);
  const bytes = staging.getMappedRange().slice(0);
  staging.destroy();
  return bytes;
}

/** Follows the buffers that a real device makes, until the returned `stop`. */
export function watchBuffers(device) {
  const live = new Set();
  const watch = { live, made: 0, stop: () => delete device.createBuffer };
  const create = device.createBuffer.bind(device);
  const createBuffer = (descriptor) => {
    const buffer = create(descriptor);
    const destroy = buffer.destroy.bind(buffer);
    Object.defineProperty(buffer, 'destroy', { value: () => (live.delete(buffer), destroy()) });
    watch.made++;
    live.add(buffer);
    return buffer;
  };
  Object.defineProperty(device, 'createBuffer', { value: createBuffer, configurable: true });
  return watch;
}
