import { Box3, Frustum, Group, Matrix4, PerspectiveCamera, Raycaster, Vector3 } from 'three';
import { expect, test, vi } from 'vitest';
import { createLiveMesh } from 'bernstein-gpu/three';
import { Engine } from '../../src/evaluator/engine.js';
import { bothBackends } from '../support/evaluators.js';
import { expectClose } from '../support/oracle.js';
import { sphere } from '../support/shapes.js';

const { gpu } = await bothBackends();
/** All that a live mesh asks of a renderer, on a real device. three.test.ts draws with the real one. */
const renderer = {
  backend: { device: gpu.device, get: () => ({}) },
  getDrawingBufferSize: (size) => size.set(400, 400),
};
const moved = (patches, shift) => ({ ...patches, coefficients: patches.coefficients.map((x, i) => x + shift[i % 3]) });

test('follows a camera that rides on a moving object', async () => {
  const live = await createLiveMesh(renderer, sphere());
  const camera = new PerspectiveCamera(60, 1, 0.1, 100);
  const rig = new Group().add(camera);
  const counts = [];
  for (const distance of [40, 3, 40]) {
    rig.position.z = distance;
    live.update(camera);
    counts.push((await live.job.status()).triangles);
  }
  expect(counts[1]).toBeGreaterThan(3 * counts[0]);
  expect(counts[2]).toBe(counts[0]);
  live.dispose();
});

test('frees its evaluator when preparing fails', async () => {
  const destroy = vi.spyOn(Engine.prototype, 'destroy');
  await expect(createLiveMesh(renderer, sphere(), { fields: ['none'] })).rejects.toThrow(/none/);
  const broken = { ...renderer, backend: { device: gpu.device, get: () => undefined } };
  await expect(createLiveMesh(broken, sphere())).rejects.toThrow();
  expect(destroy).toHaveBeenCalledTimes(2);
  destroy.mockRestore();
});

test('has bounds that follow its control points, and is not culled once those are on the GPU', async () => {
  const live = await createLiveMesh(renderer, moved(sphere(), [0, 5e6, 0]));
  const { mesh, job } = live;
  const expectAround = (centre) => {
    const { min, max } = new Box3().setFromObject(mesh);
    expectClose([...min, ...max], [...centre.map((x) => x - 1), ...centre.map((x) => x + 1)], 1e-6);
  };
  expectAround([0, 5e6, 0]);
  job.update(moved(sphere(), [7, 5e6, 0]));
  mesh.geometry.computeBoundingBox();
  expectAround([7, 5e6, 0]);
  const sees = (x) => {
    const box = new Matrix4().makeOrthographic(x - 1, x + 1, 5e6 + 1, 5e6 - 1, -5, 5);
    return new Frustum().setFromProjectionMatrix(box).intersectsObject(mesh);
  };
  expect([mesh.frustumCulled, sees(0), sees(8.5)]).toEqual([true, false, true]);
  job.update(gpu.device.createBuffer({ size: 4 * sphere().coefficients.length, usage: 128 }));
  expect(mesh.frustumCulled).toBe(false);
  live.dispose();
});

test('answers a Raycaster on the true surface, wherever the object is put', async () => {
  const live = await createLiveMesh(renderer, moved(sphere(), [0, 5e6, 0]), { level: 1 });
  const { mesh } = live;
  mesh.position.set(1, 0, 0);
  mesh.scale.set(2, 2, 3);
  mesh.updateMatrixWorld();
  const cast = (x, near, far) =>
    new Raycaster(new Vector3(x, 0, 10), new Vector3(0, 0, -1), near, far).intersectObject(mesh);
  const [hit] = cast(2.2);
  expectClose([hit.distance, ...hit.point, ...hit.normal], [7.6, 2.2, 0, 2.4, 0.6, 0, 0.8], 1e-7);
  expect([hit.object, hit.cellId]).toEqual([mesh, hit.patchId]);
  expect(cast(2.2, 8)[0].distance).toBeCloseTo(12.4, 7);
  expect([cast(2.2, 0, 7.5), cast(3.01)]).toEqual([[], []]);
  live.job.update(moved(sphere(), [0, 5e6, 1]));
  expect(cast(2.2)[0].distance).toBeCloseTo(4.6, 7);
  live.dispose();
});
