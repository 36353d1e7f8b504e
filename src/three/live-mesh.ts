import { BufferAttribute, BufferGeometry, Matrix4, Mesh, Vector2, type Camera, type Material } from 'three';
import type { WebGPURenderer } from 'three/webgpu';
import { createEvaluator } from '../evaluator/create.js';
import { checkObject } from '../base/checks.js';
import { BernsteinError } from '../base/errors.js';
import { isGpuBuffer } from '../gpu/resources.js';
import type { Patches } from '../math/patches.js';
import { toModel, type Model } from '../model/model.js';
import { prepareTessellation } from '../tessellation/job.js';
import type { PrepareTessellationOptions, TessellationJob } from '../tessellation/types.js';
import { attributeNameOf } from './geometry.js';
import { TrueShape } from './true-shape.js';

export interface LiveMeshOptions extends Omit<PrepareTessellationOptions, 'camera'> {
  material?: Material;
}

/** A curved model in a three.js scene. A Raycaster hits its true surface; it cannot be drawn as a wireframe. */
export interface LiveMesh {
  /** Placed at the model's origin. Move it as any other object. */
  readonly mesh: Mesh;
  /** For new control points, and for the status. */
  readonly job: TessellationJob;
  /** Tessellates for this camera. Call it before each render. */
  update(camera: Camera): void;
  /** Frees the geometry and the job, but not the material. */
  dispose(): void;
}

/** three.js has no public way to adopt a GPUBuffer. It makes none for an attribute whose record here has one. */
interface Backend {
  device?: GPUDevice;
  get(attribute: BufferAttribute): { buffer?: GPUBuffer };
}

function adoptBuffers(backend: Backend, { buffers }: TessellationJob): BufferGeometry {
  const adopt = (
    buffer: GPUBuffer,
    Type: typeof Float32Array | typeof Uint32Array,
    itemSize: number,
  ): BufferAttribute => {
    // The array only tells the type, and that there is something to draw.
    const attribute = new BufferAttribute(new Type(3 * itemSize), itemSize);
    backend.get(attribute).buffer = buffer;
    return attribute;
  };
  const geometry = new BufferGeometry().setIndex(adopt(buffers.indices, Uint32Array, 1));
  geometry.setAttribute('position', adopt(buffers.positions, Float32Array, 3));
  geometry.setAttribute('normal', adopt(buffers.normals, Float32Array, 3));
  for (const [name, buffer] of Object.entries(buffers.fields)) {
    geometry.setAttribute(
      attributeNameOf(name),
      adopt(buffer, Float32Array, (3 * buffer.size) / buffers.positions.size),
    );
  }
  return geometry.setIndirect(adopt(buffers.indirect, Uint32Array, 5) as Parameters<BufferGeometry['setIndirect']>[0]);
}

/** A mesh that draws the job's buffers, and whose bounds and hits follow the job's updates. */
function meshFor(backend: Backend, job: TessellationJob, model: Model | Patches, material?: Material): Mesh {
  const mesh = new Mesh(adoptBuffers(backend, job), material);
  const shape = new TrueShape(mesh, mesh.position.fromArray(job.origin).clone());
  shape.follow(toModel(model));
  const { update } = job;
  job.update = (source) => {
    update(source);
    shape.follow(isGpuBuffer(source) ? undefined : toModel(source));
  };
  return mesh;
}

/** Tessellates on the renderer's own device. By default the tolerance is half a pixel. */
export async function createLiveMesh(
  renderer: WebGPURenderer,
  model: Model | Patches,
  options: LiveMeshOptions = {},
): Promise<LiveMesh> {
  checkObject('renderer', renderer);
  await renderer.init?.();
  const backend = renderer.backend as unknown as Backend | undefined;
  const device = backend?.device;
  if (!device)
    throw new BernsteinError('no-gpu', 'renderer: it does not run on WebGPU; use tessellate and toBufferGeometry');
  const { material, ...given } = options;
  const { level, tolerance, cull, maxLevel, fieldTolerance } = given;
  const pixels = given.pixels ?? (level === undefined && tolerance === undefined ? 0.5 : undefined);
  const [matrix, size] = [new Matrix4(), new Vector2(1, 1)];
  const viewNow = (): object =>
    pixels === undefined ? {} : { pixels, camera: { viewProjection: matrix.elements, width: size.x, height: size.y } };

  const evaluator = await createEvaluator({ device });
  const { job, mesh } = await prepareTessellation(evaluator, model, { ...given, ...viewNow() })
    .then((made) => ({ job: made, mesh: meshFor(backend, made, model, material) }))
    .catch((error) => {
      evaluator.destroy();
      throw error;
    });
  const lessOrigin = new Matrix4().makeTranslation(mesh.position.clone().negate());
  return {
    mesh,
    job,
    update(camera) {
      if (pixels !== undefined) {
        camera.updateWorldMatrix(true, false);
        mesh.updateWorldMatrix(true, false);
        matrix
          .multiplyMatrices(camera.projectionMatrix, camera.matrixWorldInverse)
          .multiply(mesh.matrixWorld)
          .multiply(lessOrigin);
        renderer.getDrawingBufferSize(size).clampScalar(1, Infinity);
        job.refine({ ...viewNow(), cull, maxLevel, fieldTolerance });
      }
      const encoder = device.createCommandEncoder();
      job.encode(encoder);
      device.queue.submit([encoder.finish()]);
    },
    dispose() {
      mesh.removeFromParent();
      mesh.geometry.dispose();
      evaluator.destroy();
    },
  };
}
