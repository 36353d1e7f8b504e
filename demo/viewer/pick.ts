import { createEvaluator, createPatches, type Model, type Patches } from 'bernstein-gpu';
import { byId, element, formatNumber } from '../page/dom.js';
import { DEPTH } from '../page/stage.js';
import { PICK_FORMAT } from './pipelines.js';
import type { Scene } from './scene.js';

const NOWHERE = 0xffffffff;

/** Draws the last frame's sites in place of its colours, and reads one pixel. */
async function siteAt(scene: Scene, x: number, y: number): Promise<{ patchId: number; u: number[] }> {
  const { device, canvas } = scene.stage;
  const ratio = canvas.width / canvas.clientWidth;
  const size = [canvas.width, canvas.height];
  const origin = [x, y].map((place, axis) => Math.max(0, Math.min(size[axis] - 1, Math.floor(place * ratio))));
  const usage = GPUTextureUsage.RENDER_ATTACHMENT | GPUTextureUsage.COPY_SRC;
  const [sites, depth] = [PICK_FORMAT, DEPTH.format].map((format) =>
    device.createTexture({ size, format: format as GPUTextureFormat, usage }),
  );
  const staging = device.createBuffer({ size: 16, usage: GPUBufferUsage.MAP_READ | GPUBufferUsage.COPY_DST });
  try {
    await scene.stage.submit((encoder) => {
      const pass = encoder.beginRenderPass({
        colorAttachments: [
          { view: sites.createView(), clearValue: [0, 0, 0, NOWHERE], loadOp: 'clear', storeOp: 'store' },
        ],
        depthStencilAttachment: {
          view: depth.createView(),
          depthClearValue: 1,
          depthLoadOp: 'clear',
          depthStoreOp: 'discard',
        },
      });
      pass.setScissorRect(origin[0], origin[1], 1, 1);
      scene.drawSurface(pass, 'pickSurface', 'pickCap');
      pass.end();
      encoder.copyTextureToBuffer({ texture: sites, origin }, { buffer: staging }, [1, 1]);
    });
    await staging.mapAsync(GPUMapMode.READ);
    const bytes = staging.getMappedRange();
    return { patchId: new Uint32Array(bytes)[3], u: [...new Float32Array(bytes, 0, 3)] };
  } finally {
    for (const part of [sites, depth, staging]) part.destroy();
  }
}

function onePatch(patches: Patches, patch: number): Patches {
  const own = (values: Float64Array): Float64Array =>
    values.subarray((patch * values.length) / patches.count, ((patch + 1) * values.length) / patches.count);
  return createPatches({
    ...patches,
    coefficients: own(patches.coefficients),
    weights: patches.weights && own(patches.weights),
  });
}

async function describeSite({ blocks }: Model, patchId: number, u: number[]): Promise<string[][]> {
  let patch = patchId;
  const block = blocks.find(({ geometry }) => patch < geometry.count || void (patch -= geometry.count));
  if (!block) return [['Cell', 'none here']];
  const cpu = await createEvaluator({ backend: 'cpu' });
  const points = [1 - u[0] - u[1] - u[2], ...u.slice(0, block.geometry.dimension)];
  const rows = [['Cell', String(block.cellIds[patch])]];
  for (const [name, patches] of [['Position', block.geometry] as const, ...Object.entries(block.fields)]) {
    const { values } = await cpu.evaluate(onePatch(patches, patch), { points });
    const digits = (value: number): number => Math.min(12, Math.max(5, Math.ceil(Math.log10(Math.abs(value))) + 3));
    rows.push([name, Array.from(values, (value) => formatNumber(value, digits(value))).join(', ')]);
  }
  cpu.destroy();
  return rows;
}

/** Shows the cell, the position and the fields under a point of the canvas, evaluated in f64. */
export async function showPick(scene: Scene, model: Model, x: number, y: number): Promise<void> {
  const { patchId, u } = await siteAt(scene, x, y);
  const rows = await describeSite(model, patchId, u);
  byId('picked').replaceChildren(...rows.flatMap(([name, text]) => [element('dt', '', name), element('dd', '', text)]));
}
