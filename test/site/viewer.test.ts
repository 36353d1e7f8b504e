import { validateBytes } from 'gltf-validator';
import { PNG } from 'pngjs';
import { afterAll, afterEach, expect, test } from 'vitest';
import { textOf } from '../io/samples.js';
import { temperatureAt } from '../support/shapes.js';
import { change, coverage, openSite } from '../support/site.js';

const site = await openSite();
afterAll(site.close);
let tab;
afterEach(async () => {
  await tab.close();
  expect(tab.errors).toEqual([]);
});

const visit = async (address, options = {}) => {
  tab = await site.visit(address, { width: 780, height: 400, ...options });
  if (!options.withoutWebGpu) await tab.settled();
};
const triangles = async () => Number((await tab.text('#stats')).match(/^[\d,]+/)[0].replaceAll(',', ''));
const picked = () =>
  tab.page.$$eval('#picked dd', (cells) => cells.map((cell) => cell.textContent.split(', ').map(Number)));
const middle = async () => {
  const { x, y, width, height } = await (await tab.page.$('canvas')).boundingBox();
  return [x + width / 2, y + height / 2];
};

test('it opens on a model, and every exhibit draws something else', async () => {
  await visit('');
  let before = await tab.pixels();
  expect(coverage(before)).toBeGreaterThan(0.15);
  expect(await tab.text('#adapter')).toMatch(/swiftshader.*software/i);
  await tab.set('animate', false);
  for (const name of ['sphere', 'torus', 'star', 'ripples', 'ball']) {
    await tab.set('model', name);
    const pixels = await tab.pixels();
    expect(coverage(pixels), name).toBeGreaterThan(0.1);
    expect(change(before, pixels), name).toBeGreaterThan(0.1);
    before = pixels;
  }
  await tab.set('cut', 0.7);
  expect(change(before, await tab.pixels())).toBeGreaterThan(0.1);
});

test('the controls change the mesh and the picture, and both can be saved', async () => {
  await visit('index.html?model=sphere');
  const fine = await triangles();
  await tab.set('pixels', 4);
  expect(await triangles()).toBeLessThan(fine / 4);
  await tab.set('mode', 'level');
  expect(await triangles()).toBe(16 * 8 * 8);
  const plain = await tab.pixels();
  // The silhouette of a sphere, seen from 1.12 times the distance at which it would fill the height.
  const radius = Math.tan(Math.asin(Math.sin(Math.PI / 12) / 1.12)) / Math.tan(Math.PI / 12) / 2;
  expect(coverage(plain)).toBeCloseTo((Math.PI * radius ** 2 * plain.length) / plain.width ** 2, 1);
  await tab.set('algorithm', 'vs');
  expect(change(plain, await tab.pixels())).toBeLessThan(0.001);
  for (const id of ['wireframe', 'stripes', 'net']) {
    await tab.set(id, true);
    expect(change(plain, await tab.pixels()), id).toBeGreaterThan(0.02);
    await tab.set(id, false);
  }
  expect(
    (await validateBytes(new Uint8Array(await tab.save('#save-mesh', 'sphere.glb')))).info.totalTriangleCount,
  ).toBe(16 * 8 * 8 - 8 * 8);
  const { data, width } = PNG.sync.read(await tab.save('#save-picture', 'sphere.png'));
  expect([width, ...data.subarray(0, 4)]).toEqual([plain.width, ...plain[0], 255]);
});

test('the camera follows the keyboard and the mouse, and the surface follows a control point', async () => {
  await visit('index.html?model=star');
  const home = await tab.pixels();
  await tab.page.focus('canvas');
  for (const [key, moves] of [
    ['ArrowLeft', true],
    ['Home', false],
    ['-', true],
    ['Home', false],
  ]) {
    await tab.page.keyboard.press(key);
    await tab.settled();
    expect(change(home, await tab.pixels()) > 0.02, key).toBe(moves);
  }
  await tab.set('net', true);
  const withNet = await tab.pixels();
  const top = withNet.findIndex(([red, green, blue]) => red > 220 && green < 140 && blue < 60);
  const [x, y] = [top % withNet.width, 52 + Math.floor(top / withNet.width) + 3];
  await tab.page.mouse.move(x, y);
  await tab.page.mouse.down();
  await tab.page.mouse.move(x + 150, y + 10);
  await tab.page.mouse.up();
  await tab.set('net', false);
  const moved = change(home, await tab.pixels());
  expect(moved).toBeGreaterThan(0.003);
  expect(moved).toBeLessThan(0.1);
});

test('a dropped file is shown with its field, inside and out; a bad one is an error, as text', async () => {
  await visit('index.html?model=sphere');
  await tab.drop('ball.msh', textOf('ball.msh'));
  await tab.waitForText('#about', /150 tetrahedra/);
  await tab.settled();
  expect(await tab.text('#legend')).toMatch(/^temperature16.2\d*23.7/);
  for (const [axis, isOnSurface] of [
    ['1', false],
    ['none', true],
  ]) {
    await tab.set('axis', axis);
    await tab.page.$eval('#picked', (list) => list.replaceChildren());
    await tab.page.mouse.click(...(await middle()));
    await tab.waitForText('#picked', /temperature/);
    const [, position, [temperature]] = await picked();
    expect(temperature).toBeCloseTo(temperatureAt(position), 2);
    expect(Math.abs(Math.hypot(...position) - 1) < 0.01).toBe(isOnSurface);
  }
  const shown = await tab.pixels();
  await tab.drop('<img src=x onerror=alert(1)>.msh', textOf('ball.msh').slice(0, 4000));
  await tab.waitForText('#messages', /<img src=x onerror=alert\(1\)>.msh, line \d+/);
  expect([await tab.page.$('#messages img'), change(shown, await tab.pixels())]).toEqual([null, 0]);
  await tab.drop('cells.vtu', textOf('formats/cells-ascii.vtu'));
  await tab.waitForText('#messages', /cells.vtu: skipped/);
  await tab.settled();
});

test('it recovers from a lost device, in the dark and on a phone', async () => {
  await visit('index.html?model=sphere', { width: 360, height: 640, dark: true });
  const before = await tab.pixels();
  expect(before[0]).toEqual([13, 15, 19]);
  expect(await tab.page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);
  await tab.loseDevice();
  await tab.waitForText('#messages', /replaced/);
  await tab.settled();
  expect(change(before, await tab.pixels())).toBe(0);
});

test('without WebGPU it says why, and what to do', async () => {
  await visit('index.html', { withoutWebGpu: true });
  await tab.waitForText('#messages', /needs WebGPU.*offers no WebGPU.*HTTPS/);
  expect(await tab.page.$eval('#controls', (controls) => controls.disabled)).toBe(true);
});
