// Runs in the page.
import {
  Color,
  MeshBasicMaterial,
  MeshNormalMaterial,
  PerspectiveCamera,
  Scene,
  WebGPURenderer,
  LinearSRGBColorSpace,
} from 'three/webgpu';
import { createLiveMesh } from 'bernstein-gpu/three';
import { sphere } from '../../demo/models/revolve.js';

const renderer = new WebGPURenderer();
renderer.outputColorSpace = LinearSRGBColorSpace;
renderer.setSize(200, 200);
document.body.append(renderer.domElement);
const scene = new Scene();
scene.background = new Color(0);
const camera = new PerspectiveCamera(90, 1, 0.1, 100);
let live;

const far = (patches) => ({
  ...patches,
  coefficients: patches.coefficients.map((x, i) => (i % 3 === 1 ? x + 5e6 : x)),
});

export async function create(shaded) {
  live?.dispose();
  live = await createLiveMesh(renderer, far(sphere()), {
    material: shaded ? new MeshNormalMaterial() : new MeshBasicMaterial({ color: 0xffffff }),
    pixels: 0.25,
  });
  // The user moves it from its survey coordinates to the middle of the scene.
  live.mesh.position.set(0, 0, 0);
  scene.add(live.mesh);
}

export async function draw(distance) {
  camera.position.set(0, 0, distance);
  live.update(camera);
  renderer.render(scene, camera);
  await new Promise(requestAnimationFrame);
  return (await live.job.status()).triangles;
}
