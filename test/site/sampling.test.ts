import { afterAll, expect, test } from 'vitest';
import { readPoints } from 'bernstein-gpu/io';
import { textOf } from '../io/samples.js';
import { triples } from '../support/shapes.js';
import { change, coverage, openSite } from '../support/site.js';
import { write } from './fixtures.js';

const site = await openSite();
afterAll(site.close);

test('the sampling page draws, estimates, saves and probes, and recovers from a lost device', async () => {
  const tab = await site.visit('sampling.html?model=sphere', { width: 780, height: 400 });
  await tab.settled();
  expect(await tab.text('h1')).toMatch(/spread evenly/);
  expect(await tab.text('#stats')).toMatch(/^200,000 points · [\d.]+ million a second/);
  // The mean of z over the unit sphere is 0, and its deviation the root of a third.
  const estimate = async () => (await tab.text('#estimate')).match(/give (\S+)\. Quadrature gives (\S+)/).slice(1);
  const [mean, exact] = (await estimate()).map(Number);
  expect(exact).toBeCloseTo(0, 4);
  expect(Math.abs(mean)).toBeLessThan(4 * Math.sqrt(1 / 3 / 2e5));
  const heights = await tab.page.$eval('#convergence [aria-label=line] path', (path) =>
    [...path.getAttribute('d').matchAll(/,([\d.]+)/g)].map(([, y]) => Number(y)),
  );
  const spread = (some: number[]) => Math.max(...some) - Math.min(...some);
  expect(spread(heights.slice(-10))).toBeLessThan(spread(heights.slice(0, 20)) / 10);

  const dense = coverage(await tab.pixels());
  await tab.set('count', '10000');
  const sparse = await tab.pixels();
  expect(coverage(sparse) * sparse.length).toBeGreaterThan(8000);
  expect(coverage(sparse)).toBeLessThan(dense / 5);
  await tab.set('seed', 2);
  const reseeded = await tab.pixels();
  expect(change(sparse, reseeded)).toBeGreaterThan(coverage(sparse));
  await tab.loseDevice();
  await tab.waitForText('#messages', /replaced/);
  await tab.settled();
  expect(change(reseeded, await tab.pixels())).toBe(0);

  await tab.set('format', 'csv');
  const radii = triples((await readPoints(await tab.save('#save-points', 'sphere.csv'))).positions).map((point) =>
    Math.hypot(...point),
  );
  expect([radii.length, radii.every((radius) => Math.abs(radius - 1) < 1e-5)]).toEqual([10000, true]);

  const drop = (name: string, content: string) => {
    write(site.folder, name, content);
    return tab.drop(name);
  };
  await drop('ball.msh', textOf('ball.msh'));
  await tab.waitForText('#legend', /temperature/);
  await drop('sensors.csv', 'name;x;y;z\n<b>a;0;0;0,5\nb;3;0;0');
  await tab.waitForText('#probe-summary', /1 of 2 points/);
  expect(await tab.text('#probed tbody')).toMatch(/^<b>a0, 0, 0.5\d+21.5b3, 0, 0outside$/);
  await drop('bad.csv', 'x,y,z\n1,2,three');
  await tab.waitForText('#messages', /bad.csv, line 2/);
  await tab.settled();
  expect(tab.errors).toEqual([]);
});
