import { expect, onTestFinished, test, vi } from 'vitest';
import { createPatches, face, prepareTessellation, tessellate } from 'bernstein-gpu';
import { cameraAbove, inspectMesh } from '../../scripts/mesh-checks.js';
import { GpuContext } from '../../src/gpu/context.js';
import { runAndRead, uploadFloats, watchBuffers } from '../support/buffers.js';
import { bothBackends } from '../support/evaluators.js';
import { expectClose, expectRefusal } from '../support/oracle.js';
import { fixture, modelOf, moved, sphere, torus } from '../support/shapes.js';
import { gridCells, modelOf as modelOfCells } from '../support/solids.js';

const { cpu, gpu, each } = await bothBackends();
const ball = await fixture('ball.msh');

test('a frame in which the camera moves makes no buffer, and writes the draw arguments', async () => {
  const job = await prepareTessellation(gpu, torus(), { pixels: 1, camera: cameraAbove(40) });
  const far = new Uint32Array(await runAndRead(gpu.device, job, job.buffers.indirect));
  const watch = watchBuffers(gpu.device);
  job.refine({ pixels: 1, camera: cameraAbove(5) });
  job.encode(gpu.device.createCommandEncoder());
  watch.stop();
  expect(watch.made).toBe(0);
  const near = new Uint32Array(await runAndRead(gpu.device, job, job.buffers.indirect));
  const { triangles, coarsening, capped } = await job.status();
  expect([...near.subarray(0, 5), coarsening, capped]).toEqual([3 * triangles, 1, 0, 0, 0, 1, false]);
  expect(near[0]).toBeGreaterThan(4 * far[0]);
  expect(near[5]).toBeGreaterThan(far[5]);
});

test.each(each)('control points change from an array on the %s', async (_, evaluator) => {
  const job = await prepareTessellation(evaluator, ball, { level: 2 });
  job.update(moved(ball, [1, 2, 3]));
  expectClose(
    (await job.read()).positions,
    (await tessellate(cpu, moved(ball, [1, 2, 3]), { level: 2 })).positions,
    4e-6,
  );
  await expectRefusal(() => job.update(sphere()), 'invalid-argument', /blocks, as before/);
  job.destroy();
  await expectRefusal(() => job.refine({ level: 1 }), 'destroyed', /job/);
});

test('control points change from a GPUBuffer, for faces, mixed degrees and weights', async () => {
  const parts = [moved(ball, [5, 0, 0]).blocks.at(-1).geometry, sphere(), face(torus(), [0, 1])];
  const stretched = parts.map((part) =>
    createPatches({ ...part, coefficients: part.coefficients.map((x, i) => (i % 3 ? x : 2 * x)) }),
  );
  const job = await prepareTessellation(gpu, modelOf(...parts), { level: 3 });
  job.update(
    uploadFloats(
      gpu.device,
      stretched.flatMap((part) => [...part.coefficients]),
    ),
  );
  const [mesh, expected] = [await job.read(), await tessellate(cpu, modelOf(...stretched), { level: 3 })];
  expectClose(mesh.positions, expected.positions, 2e-5);
  expectClose(mesh.lines, expected.lines, 0);
  job.refine({ tolerance: 0.02 });
  expect(inspectMesh(await job.read())).toMatchObject({ unpaired: 0, euler: 4 });
});

test('control points that pass a binding are split, also those that come from a GPUBuffer', async () => {
  const cells = [...gridCells('prism', 3), ...gridCells('hex', 3, [1, 0, 0])];
  const [model, bent] = [0, 0.2].map((rise) =>
    modelOfCells(cells, { degree: 2, bend: ([x, y, z]) => [x, y, z + rise * x * y * y] }),
  );
  const limit = vi.spyOn(GpuContext.prototype, 'maxBindingBytes', 'get').mockReturnValue(2560);
  onTestFinished(() => limit.mockRestore());
  const job = await prepareTessellation(gpu, model, { level: 2 });
  expectClose((await job.read()).positions, (await tessellate(cpu, model, { level: 2 })).positions, 2e-6);
  job.update(
    uploadFloats(
      gpu.device,
      bent.blocks.flatMap(({ geometry }) => [...geometry.coefficients]),
    ),
  );
  expectClose((await job.read()).positions, (await tessellate(cpu, bent, { level: 2 })).positions, 2e-6);
  job.refine({ tolerance: 1e-3 });
  expect(inspectMesh(await job.read())).toMatchObject({ unpaired: 0, euler: 2, badNormals: 0 });
});

test('a frame over its budget is coarsened as far as a mesh is, whatever the step', async () => {
  const job = await prepareTessellation(gpu, torus(), { level: 1, maxTriangles: 5000 });
  for (const level of [12, 13, 41, 45, 50, 700, 1e5, 1e9]) {
    job.refine({ level });
    const [mesh, expected] = [await job.read(), await tessellate(cpu, torus(), { level, maxTriangles: 5000 })];
    expect([mesh.coarsening, mesh.indices.length]).toEqual([expected.coarsening, expected.indices.length]);
  }
});

test.each(['vs', 'de-casteljau'])('the vertex kernel evaluates by %s', async (algorithm) => {
  const mesh = await (await prepareTessellation(gpu, torus(), { level: 4, algorithm })).read();
  const expected = await tessellate(cpu, torus(), { level: 4 });
  expectClose(mesh.positions, expected.positions, 3e-6);
  expectClose(mesh.normals, expected.normals, 2e-5);
});
