// Uses all three entries, with every part that they load on demand. Nothing exported can be shaken out.
import * as core from 'bernstein-gpu';
import * as io from 'bernstein-gpu/io';
import * as three from 'bernstein-gpu/three';
import { PerspectiveCamera, Scene, WebGPURenderer } from 'three/webgpu';
import './page.js';

window.entries = { core, io, three };

async function run() {
  const open = async (name) => io.openModel(await (await fetch(name)).arrayBuffer(), { name });
  const [plain, ...packed] = await Promise.all(
    ['cells-ascii.vtu', 'cells-base64-lzma.vtu', 'cells-appended-lz4.vtu'].map(open),
  );
  const unpacked = packed.every((model) => Math.abs(core.measure(model).area / core.measure(plain).area - 1) < 1e-6);

  const triangle = await io.openModel('v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3');
  const mesh = await core.tessellate(await core.createEvaluator({ backend: 'cpu' }), triangle, { level: 2 });
  const table = [];
  for await (const part of io.writePoints(mesh, 'csv')) table.push(part);
  const { positions } = await io.readPoints(new Blob(table));
  const glb = new TextDecoder().decode((await io.writeMesh(mesh, 'glb')).subarray(0, 4));

  const renderer = new WebGPURenderer();
  const live = await three.createLiveMesh(renderer, triangle, { level: 3 });
  const camera = new PerspectiveCamera().translateZ(3);
  live.update(camera);
  renderer.render(new Scene().add(live.mesh), camera);
  const triangles = [three.toBufferGeometry(mesh).index.count / 3, (await live.job.status()).triangles];
  return { unpacked, points: positions.length / 3, glb, triangles };
}

window.outcome = window.outcome.then(async (first) => ({ ...first, ...(await run()) }));
