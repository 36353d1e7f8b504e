import { interpolateGreys, interpolateViridis } from 'd3-scale-chromatic';
import { validateBytes } from 'gltf-validator';
import { PNG } from 'pngjs';
import { preview } from 'vite';
import { afterAll, afterEach, beforeAll, describe, expect, test } from 'vitest';
import { writeModel } from 'bernstein-gpu/io';
import { dot } from '../../demo/common/space.js';
import { textOf } from '../io/samples.js';
import { rowsOf } from '../support/command.js';
import { temperatureAt } from '../support/shapes.js';
import { change, coverage, openSite } from '../support/site.js';
import { tangledCube, write, writeRun } from './fixtures.js';

const site = await openSite();
afterAll(site.close);
await writeRun(site.folder);
let tab;
afterEach(() => expect(tab.errors).toEqual([]));

async function visit(address: string, options = {}) {
  await tab?.close();
  tab = await site.visit(address, { width: 770, height: 330, ...options });
  if (!options.withoutWebGpu) await tab.settled();
}
const click = async (selector: string) => tab.click(selector).then(tab.settled);
const triangles = async () => Number((await tab.text('#stats')).match(/^[\d,]+/)[0].replaceAll(',', ''));
const picked = () =>
  tab.page.$$eval('#picked dd', (cells) => cells.map((cell) => cell.textContent.split(', ').map(Number)));
const isShown = (selector: string) => tab.page.$eval(selector, (found) => !found.closest('[hidden]'));
const limits = () => tab.page.$$eval('#legend .ticks span', (ends) => ends.map((end) => Number(end.textContent)));
const levels = (colour: string) =>
  colour[0] === '#' ? [...Buffer.from(colour.slice(1), 'hex')] : colour.match(/\d+/g).map(Number);
const gap = (a: number[], b: number[]) => Math.max(...a.map((level, c) => Math.abs(level - b[c])));

/** The camera stands at 1.12 times the distance from which the model's sphere would fill the height. */
const SLOPE = Math.tan(Math.PI / 12);
const distanceFor = (radius: number) => (1.12 * radius) / Math.sin(Math.PI / 12);
const discOf = (radius: number, distance: number, { length, width }) =>
  (Math.PI * (Math.tan(Math.asin(radius / distance)) / SLOPE / 2) ** 2 * length) / width ** 2;

describe('a run of three steps, opened by the command and seen from above', () => {
  const DISTANCE = distanceFor(Math.sqrt(3));
  /** In pixels of the canvas. */
  const placeOf = ([x, y, z]: number[], width: number, height: number) => {
    const scale = height / 2 / SLOPE / (DISTANCE - z);
    return [width / 2 + scale * x, height / 2 - scale * y];
  };
  const colourAt = (pixels, point: number[]) => {
    const [across, down] = placeOf(point, pixels.width, pixels.length / pixels.width).map(Math.floor);
    return pixels[down * pixels.width + across];
  };
  const clickAt = async (point: number[]) => {
    const { x, y, width, height } = await (await tab.page.$('canvas')).boundingBox();
    const [across, down] = placeOf(point, width, height);
    await tab.page.mouse.click(x + across, y + down);
    await tab.settled();
  };
  const ON_CUT = [
    [0.1, 0.1, 0.25],
    [-0.6, 0.3, 0.25],
    [0.8, -0.85, 0.25],
  ];
  const square = (point: number[]) => Math.hypot(...point) ** 2;
  /** A cut is not lit, so its pixels have the map's own colours. */
  async function expectCut(colourOf: (point: number[]) => string) {
    const pixels = await tab.pixels();
    for (const point of ON_CUT)
      expect(gap(colourAt(pixels, point), levels(colourOf(point))), `${point}`).toBeLessThan(9);
  }
  let address: string;
  beforeAll(async () => {
    address = await site.serve('run/flow.pvd');
    await visit(`${address}?isolines=0&edges=0`);
  });

  test('only what applies is offered, and the keys give the six views and fit', async () => {
    expect(await tab.text('#cells')).toBe('8 hexahedra of degree 2');
    expect(await limits()).toEqual([0, 3]);
    expect(await Promise.all(['#step', '#groups', '#value', '#animate'].map(isShown))).toEqual([
      true,
      true,
      false,
      false,
    ]);
    const seen = [];
    for (const key of '123465') {
      await tab.press(key);
      // The axes, from the farthest to the nearest.
      const names = await tab.text('#overlay');
      seen.push(Number(key) % 2 ? `+${names[2]}` : `-${names[0]}`);
    }
    expect(seen).toEqual(['+x', '-x', '+y', '-y', '-z', '+z']);
    const above = await tab.pixels();
    const side = above.length / above.width / SLOPE / (DISTANCE - 1);
    expect(coverage(above) * above.length).toBeCloseTo(side ** 2, -3);
    await tab.press('-');
    expect(coverage(await tab.pixels())).toBeLessThan(0.85 * coverage(above));
    await tab.press('f');
    expect(change(above, await tab.pixels())).toBe(0);
  });

  test('a cut has the field at every pixel, in each scale and map, and colours ask nothing of the analyst', async () => {
    await click('#cut');
    await click('[data-normal="0 0 1"]');
    await tab.set('at', 0.25);
    await expectCut((point) => interpolateViridis(square(point) / 3));
    await tab.page.evaluate(() => {
      const { postMessage } = Worker.prototype;
      globalThis.calls = new Set();
      Worker.prototype.postMessage = function (...given) {
        globalThis.calls.add(given[0].name);
        postMessage.apply(this, given);
      };
    });
    await tab.set('high', 2);
    await tab.set('map', 'grey');
    await expectCut((point) => interpolateGreys(0.9 - (0.72 * square(point)) / 2));
    await tab.set('map', 'perceptual');
    await tab.set('low', 0.002);
    await tab.set('log', true);
    expect(await tab.text('#legend')).toMatch(/logarithmic0.0022.*Values reach 0 to 3/);
    await expectCut((point) => interpolateViridis(Math.log10(square(point) / 0.002) / 3));
    await tab.set('log', false);
    await tab.press('f');
    expect(await tab.page.evaluate(() => [...globalThis.calls])).toEqual(['draw']);

    await tab.set('colour', 'stretch (length)');
    await expectCut(([x]) => interpolateViridis(Math.abs(x)));
    await tab.set('colour', 'stretch [0]');
    await tab.set('map', 'diverging');
    const pixels = await tab.pixels();
    expect(ON_CUT.slice(1).map((point) => colourAt(pixels, point)[0] > colourAt(pixels, point)[2])).toEqual([
      false,
      true,
    ]);
    await tab.set('map', 'perceptual');
    await tab.set('colour', 'square');
    expect(await tab.page.evaluate(() => [...globalThis.calls].sort())).toEqual(['change', 'draw', 'field', 'range']);
  });

  test('two clicks give a line, its plot and its CSV', async () => {
    await clickAt(ON_CUT[1]);
    const [, position, [value]] = await picked();
    expect(gap(position, ON_CUT[1])).toBeLessThan(0.02);
    expect(position[2]).toBe(0.25);
    expect(value).toBeCloseTo(square(position), 5);
    await clickAt(ON_CUT[2]);
    expect(await tab.page.$eval('#overlay .line', (line) => line.getTotalLength())).toBeGreaterThan(80);
    const heights = await tab.page.$eval('#plot [aria-label=line] path', (path) =>
      [...path.getAttribute('d').matchAll(/,([\d.]+)/g)].map(([, y]) => Number(y)),
    );
    const rows = rowsOf(String(await tab.save('#save-line', 'flow-line.csv')));
    expect(heights).toHaveLength(rows.length);
    const pixelsEach = (heights.at(-1) - heights[0]) / (rows.at(-1).square - rows[0].square);
    rows.forEach(({ x, y, z, distance, square: found }, i) => {
      expect(found).toBeCloseTo(square([x, y, z]), 9);
      expect(distance).toBeCloseTo(Math.hypot(x - rows[0].x, y - rows[0].y), 9);
      expect(heights[i]).toBeCloseTo(heights[0] + pixelsEach * (found - rows[0].square), 1);
    });
  });

  test('time steps hold the camera and the range, and the address restores it all', async () => {
    await tab.set('step', 2);
    expect([await tab.text('#time'), await limits()]).toEqual(['t = 1 · 3 of 3', [0, 3]]);
    await expectCut((point) => interpolateViridis((square(point) + 1) / 3));
    await click('#all-steps');
    expect(await limits()).toEqual([0, 4]);
    await tab.page.waitForFunction(() => location.search.includes('high=4'));
    const [before, values] = [await tab.pixels(), await picked()];
    await tab.page.reload();
    await tab.settled();
    expect([change(before, await tab.pixels()), await picked()]).toEqual([0, values]);
    await tab.press('Escape');
    await tab.click('#play');
    await tab.waitForText('#time', /1 of 3/);
    await tab.waitForText('#time', /2 of 3/);
    await tab.set('step', 0);
    expect([await tab.text('#play'), await tab.text('#picked')]).toEqual(['Play', '']);
  });

  test('a cut goes in any direction, and a normal of zero is refused', async () => {
    await tab.set('normal', '0 0 0');
    expect(await tab.page.$eval('#normal', (input) => input.validationMessage)).toMatch(/not all zero/);
    await tab.set('normal', '1, 2, 4');
    await tab.set('at', 0.1);
    await clickAt([0, 0, 0]);
    expect((await picked())[1][2]).toBeCloseTo((0.1 * Math.sqrt(21)) / 4, 2);
    await tab.press('Escape');
    await tab.set('cut', false);
  });

  test('an isosurface is a sphere of the right size, and a click reads it', async () => {
    await tab.set('iso', 'square');
    for (const value of [0.25, 0.81]) {
      await tab.set('value-slider', value);
      const pixels = await tab.pixels();
      const solid = pixels.filter((pixel) => gap(pixel, pixels[0]) > 60).length / pixels.length;
      expect(solid / discOf(Math.sqrt(value), DISTANCE, pixels)).toBeCloseTo(1, 1);
    }
    await clickAt([0.3, 0.2, 0]);
    expect(square((await picked())[1])).toBeCloseTo(0.81, 5);
    await tab.press('Escape');
    await tab.set('iso', '');
  });

  test('groups hide, a warp stretches, and arrows stand on the cut', async () => {
    const whole = await tab.pixels();
    expect(await tab.text('#groups')).toBe('left<b>right');
    await click('[name=hide][value$=right]');
    const half = await tab.pixels();
    expect(coverage(half) / coverage(whole)).toBeCloseTo(0.5, 1);
    expect(colourAt(half, [0.5, 0, 1])).toEqual(half[0]);
    await click('[name=hide][value$=right]');
    await tab.set('warp', 'stretch (length)');
    await tab.set('scale', 0.5);
    expect(coverage(await tab.pixels()) / coverage(whole)).toBeCloseTo(1.5, 1);

    const left = await site.serve('run/flow.pvd', '--group', 'left', '--step', '1');
    await visit(`${left}?cut=1&normal=0,0,1&edges=0&map=cold&camera=-1.5708,1.5708,${DISTANCE},0,0,0`);
    expect(await tab.text('#messages')).toMatch(/map=cold, which does not apply/);
    expect(await tab.text('#time')).toMatch(/2 of 3/);
    const bare = await tab.pixels();
    expect(colourAt(bare, [0.5, 0, 0])).toEqual(bare[0]);
    await tab.set('arrows', 'stretch (length)');
    // The field grows with the distance from the middle, and so do the arrows.
    const offsets = (await tab.pixels()).flatMap((pixel, i) => (gap(pixel, bare[i]) > 20 ? [i % bare.width] : []));
    const [middle] = placeOf([-0.5, 0, 0], bare.width, bare.length / bare.width);
    expect(offsets.length).toBeGreaterThan(150);
    expect(offsets.filter((x) => x < middle).length).toBeGreaterThan(0.7 * offsets.length);
  });

  test('tangled cells are named, painted and ringed', async () => {
    write(site.folder, 'tangled.vtu', await writeModel(tangledCube(), 'vtu'));
    await tab.drop('tangled.vtu');
    await tab.waitForText('#model', /tangled/);
    await tab.set('colour', 'Cell quality');
    await tab.press('6');
    expect(await tab.text('#legend')).toMatch(/1 tangled, in pink: cell 0$/);
    expect(await tab.page.$$('#overlay .tangled')).toHaveLength(1);
    const pixels = await tab.pixels();
    const pink = pixels.filter(([red, green, blue]) => red > 180 && green < 70 && blue > 80).length / pixels.length;
    expect(pink / coverage(pixels)).toBeCloseTo(0.25, 1);
  });
});

describe('dropped files', () => {
  test('a folder opens, and a missing piece is asked for by name', async () => {
    await tab.drop('run');
    await tab.waitForText('#time', /1 of 3/);
    await tab.settled();
    const shown = await tab.pixels();
    await tab.drop('run/flow.pvd');
    await tab.waitForText('#messages', /Drop 0.vtu here/);
    await tab.settled();
    expect(change(shown, await tab.pixels())).toBe(0);
    await tab.drop('run/steps/0.vtu');
    await tab.settled();
    await tab.set('step', 1);
    expect([await tab.text('#messages'), await tab.text('#time')]).toEqual([
      expect.stringMatching(/Drop 1.vtu here/),
      't = 0 · 1 of 3',
    ]);
  });

  test('a mesh takes its data, and a bad file is an error, as text, that leaves the model', async () => {
    const text = textOf('ball.msh');
    const [start, data] = [
      text.indexOf('$EndMeshFormat') + 15,
      text.search(/\$(Interpolation|NodeData|ElementNodeData)/),
    ];
    write(site.folder, 'ball.msh', text.slice(0, data));
    write(site.folder, 'solution.msh', text.slice(0, start) + text.slice(data));
    await tab.drop('solution.msh', 'ball.msh');
    await tab.waitForText('#cells', /150 tetrahedra/);
    await tab.settled();
    expect(await tab.text('#legend')).toMatch(/^temperature16.2\d*23.7/);
    await tab.press('Enter');
    const [, position, [temperature]] = await picked();
    expect(temperature).toBeCloseTo(temperatureAt(position), 3);

    const shown = await tab.pixels();
    write(site.folder, '<img src=x>.msh', text.slice(0, 4000));
    await tab.drop('<img src=x>.msh');
    await tab.waitForText('#messages', /<img src=x>.msh, line \d+/);
    expect([await tab.page.$('#messages img'), change(shown, await tab.pixels())]).toEqual([null, 0]);
  });

  test('an OBJ file that is inside out faces outward, with normals that agree across its edges', async () => {
    const corners = ['1 0 0', '0 1 0', '0 0 1', '-1 0 0', '0 -1 0', '0 0 -1'].map((corner) => `v ${corner}`);
    const faces = ['132', '234', '435', '531', '126', '246', '456', '516'];
    write(site.folder, 'gem.obj', [...corners, ...faces.map((face) => `f ${[...face].join(' ')}`), ''].join('\n'));
    await tab.drop('gem.obj');
    await tab.waitForText('#cells', /8 triangles/);
    await tab.set('format', 'obj');
    const lines = String(await tab.save('#save-mesh', 'gem.obj')).split('\n');
    const [positions, normals] = ['v ', 'vn '].map((start) =>
      lines.filter((line) => line.startsWith(start)).map((line) => line.split(' ').slice(1).map(Number)),
    );
    expect(normals.length).toBeGreaterThan(50);
    positions.forEach((position, i) => {
      expect(dot(position, normals[i])).toBeGreaterThan(0.5);
      expect(gap(normals[i], normals[positions.findIndex((other) => gap(other, position) < 1e-6)])).toBeLessThan(1e-5);
    });
    expect(await isShown('#colour')).toBe(false);
  });

  test('a slow read shows its progress, leaves the camera alive, and can be cancelled', async () => {
    const shown = await tab.pixels();
    // The worker of the next model never gets its first message.
    await tab.page.evaluate(() => {
      const { postMessage } = Worker.prototype;
      Worker.prototype.postMessage = function (...given) {
        if (given[0].name !== 'read') postMessage.apply(this, given);
      };
    });
    await tab.drop('tangled.vtu');
    await tab.waitForText('#tasks', /Reading tangled.vtu/);
    await tab.page.focus('canvas');
    await tab.page.keyboard.press('5');
    while (change(shown, await tab.pixels()) < 0.02);
    await click('.task button');
    expect([await tab.text('#tasks'), await tab.text('#messages'), await tab.text('#model :checked')]).toEqual([
      '',
      '',
      'gem.obj',
    ]);
  });
});

describe('the gallery', () => {
  test('it opens on an isosurface in a mixed mesh, and every exhibit draws something else', async () => {
    await visit('');
    expect(await tab.text('#cells')).toMatch(/tetrahedra.*hexahedra.*prisms.*pyramids/);
    expect(await tab.text('#adapter')).toMatch(/swiftshader.*software/i);
    let before = await tab.pixels();
    for (const name of ['elbow', 'membrane', 'ball', 'vase', 'torus', 'ripples', 'knot']) {
      expect(coverage(before), `before ${name}`).toBeGreaterThan(0.05);
      await tab.set('model', name);
      const pixels = await tab.pixels();
      expect(coverage(pixels), name).not.toBe(coverage(before));
      before = pixels;
      if (name !== 'membrane') continue;
      await tab.set('iso', 'height');
      const isIsoline = (pixel: number[]) => gap(pixel, [230, 26, 230]) < 30;
      expect([before.some(isIsoline), (await tab.pixels()).filter(isIsoline).length > 100]).toEqual([false, true]);
    }
    // The knot's curves have both ends of the map, and nothing to cut.
    for (const end of [0, 1])
      expect(before.some((pixel) => gap(pixel, levels(interpolateViridis(end))) < 12)).toBe(true);
    expect(await isShown('#cut')).toBe(false);
  });

  test('a click reads the true sphere through a coarse mesh, which can be drawn in several ways and saved', async () => {
    await tab.set('model', 'sphere');
    const [fine, plain] = [await triangles(), await tab.pixels()];
    expect(coverage(plain) / discOf(1, distanceFor(1), plain)).toBeCloseTo(1, 1);
    await tab.set('algorithm', 'vs');
    expect(change(plain, await tab.pixels())).toBeLessThan(0.001);
    for (const id of ['wireframe', 'stripes']) {
      await tab.set(id, true);
      expect(change(plain, await tab.pixels()), id).toBeGreaterThan(0.02);
      await tab.set(id, false);
    }
    await tab.set('pixels', 4);
    expect(await triangles()).toBeLessThan(fine / 4);
    await tab.press('Enter');
    expect(Math.hypot(...(await picked())[1])).toBeCloseTo(1, 6);
    await tab.set('mode', 'level');
    expect(await triangles()).toBe(16 * 8 * 8);
    const { info } = await validateBytes(new Uint8Array(await tab.save('#save-mesh', 'sphere.glb')));
    expect(info.totalTriangleCount).toBe(16 * 8 * 8 - 8 * 8);
    const { data, width } = PNG.sync.read(await tab.save('#save-picture', 'sphere.png'));
    expect([width, ...data.subarray(0, 4)]).toEqual([plain.width, ...plain[0], 255]);
  });

  test('the surface follows a dragged control point', async () => {
    await tab.set('model', 'star');
    const home = await tab.pixels();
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

  test('from any static server, on a dark phone, it recovers from a lost device and says so below the model', async () => {
    const server = await preview({
      configFile: false,
      base: '/some/path/',
      build: { outDir: 'dist/site' },
      preview: { host: '127.0.0.1', port: 0 },
    });
    await visit(`${server.resolvedUrls.local[0]}?model=sphere`, { width: 360, height: 640, dark: true });
    const before = await tab.pixels();
    expect(before[0]).toEqual([13, 15, 19]);
    expect(await tab.page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);
    for (const worker of tab.page.workers()) {
      await worker.evaluate(() => {
        const { createCommandEncoder } = GPUDevice.prototype;
        GPUDevice.prototype.createCommandEncoder = function () {
          GPUDevice.prototype.createCommandEncoder = createCommandEncoder;
          this.destroy();
          return this.createCommandEncoder();
        };
      });
    }
    await tab.press('f');
    await tab.set('edges', false);
    await tab.waitForText('#messages', /replaced/);
    await tab.set('edges', true);
    expect(change(before, await tab.pixels())).toBe(0);
    const [canvas, message] = await Promise.all(
      ['canvas', '#messages p'].map(async (own) => (await tab.page.$(own)).boundingBox()),
    );
    expect(message.y).toBeGreaterThanOrEqual(canvas.y + canvas.height);
    await server.close();
  });

  test('without WebGPU it says why, and what to do', async () => {
    await visit('index.html', { withoutWebGpu: true });
    await tab.waitForText('#messages', /needs WebGPU.*offers no WebGPU.*HTTPS/);
    expect(await tab.page.$eval('#controls', (controls) => controls.disabled)).toBe(true);
  });
});
