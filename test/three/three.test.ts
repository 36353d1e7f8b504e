import { PNG } from 'pngjs';
import { afterAll, expect, test } from 'vitest';
import { createEvaluator, tessellate } from 'bernstein-gpu';
import { toBufferGeometry } from 'bernstein-gpu/three';
import { openSourcePage } from '../support/browser.js';
import { expectClose } from '../support/oracle.js';
import { modelOf, sphere } from '../support/shapes.js';

const browser = await openSourcePage('test/three/in-browser.ts');
afterAll(browser.close);

const picture = async () => PNG.sync.read(Buffer.from(await (await browser.page.$('canvas')).screenshot())).data;

test('a geometry has the mesh and its fields, which never hide its own attributes', async () => {
  const mesh = await tessellate(
    await createEvaluator({ backend: 'cpu' }),
    modelOf({ geometry: sphere(), fields: { normal: sphere() } }),
    { level: 8 },
  );
  const geometry = toBufferGeometry(mesh);
  geometry.computeBoundingSphere();
  expect(geometry.boundingSphere.radius).toBeCloseTo(1, 5);
  expect([geometry.index.array, geometry.attributes.normal.array, geometry.attributes.field_normal.itemSize]).toEqual([
    mesh.indices,
    mesh.normals,
    3,
  ]);
});

test('the live mesh draws a whole sphere of the right size, finer when nearer, with its normals', async () => {
  await browser.call('create', false);
  const counts = [];
  for (const distance of [8, 2]) {
    counts.push(await browser.call('draw', distance));
    const pixels = await picture();
    const radius = 100 / Math.sqrt(distance ** 2 - 1);
    const wrong = [...Array(200 * 200).keys()].filter((at) => {
      const beyond = Math.hypot((at % 200) - 99.5, Math.floor(at / 200) - 99.5) - radius;
      return Math.abs(beyond) > 0.5 && pixels[4 * at] !== (beyond < 0 ? 255 : 0);
    });
    expect(wrong).toEqual([]);
  }
  expect(counts[1]).toBeGreaterThan(2 * counts[0]);
  await browser.call('create', true);
  await browser.call('draw', 2);
  const [red, green, blue] = (await picture()).subarray(4 * (100 * 200 + 100));
  expectClose([red, blue], [green, 255], 3);
  expect(browser.errors).toEqual([]);
});
