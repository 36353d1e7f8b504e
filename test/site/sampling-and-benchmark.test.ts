import { afterAll, afterEach, expect, test } from 'vitest';
import { readPoints } from 'bernstein-gpu/io';
import { textOf } from '../io/samples.js';
import { triples } from '../support/shapes.js';
import { change, coverage, openSite } from '../support/site.js';

const site = await openSite();
afterAll(site.close);
let tab;
afterEach(async () => {
  await tab.close();
  expect(tab.errors).toEqual([]);
});

test('the sampling page draws, saves and probes, and recovers from a lost device', async () => {
  tab = await site.visit('sampling.html?model=sphere');
  await tab.settled();
  expect(await tab.text('#stats')).toMatch(/^200,000 points · [\d.]+ million a second/);
  const dense = coverage(await tab.pixels());
  await tab.set('count', '10000');
  const sparse = await tab.pixels();
  expect(coverage(sparse) * sparse.length).toBeGreaterThan(9000);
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

  await tab.drop('ball.msh', textOf('ball.msh'));
  await tab.waitForText('#legend', /temperature/);
  await tab.drop('sensors.csv', 'name;x;y;z\n<b>a;0;0;0,5\nb;3;0;0');
  await tab.waitForText('#probe-summary', /1 of 2 points/);
  expect(await tab.text('#probed tbody')).toMatch(/^<b>a0, 0, 0.5\d+21.5b3, 0, 0outside$/);
  await tab.drop('sensors.csv', 'x,y,z\n1,2,three');
  await tab.waitForText('#messages', /sensors.csv, line 2/);
  await tab.settled();
});

test('a quick benchmark runs to its end through a lost device, with charts and checked results', async () => {
  tab = await site.visit('benchmark.html?pointsPerThread=4');
  await tab.page.click('#run');
  await tab.waitForText('#stats', /\d of/);
  await tab.loseDevice();
  await tab.waitForText('#stats', /Finished|Failed/);
  expect(await tab.text('#stats')).toMatch(/^Finished .* 68 results/);
  expect(await tab.text('#adapter')).toMatch(/software/);
  expect(
    await tab.page.$$eval('figure svg', (charts) => charts.map((chart) => chart.querySelectorAll('circle').length)),
  ).toEqual([24, 16, 16, 16, 12, 16, 16]);
  const { adapter, settings, results } = JSON.parse(await tab.save('#save-json', 'benchmark.json'));
  expect([adapter.software, settings.pointsPerThread]).toEqual([true, '4']);
  for (const { timed, min, median, max, error } of results) {
    expect(min > 0 && min <= median && median <= max).toBe(true);
    expect(error).toBeLessThan(timed.startsWith('GPU') ? 1e-4 : 1e-12);
  }
  expect(
    String(await tab.save('#save-csv', 'benchmark.csv'))
      .trim()
      .split('\n'),
  ).toHaveLength(69);
});

test("without WebGPU the CPU's half runs; settings go to the address, and a run can be cancelled", async () => {
  tab = await site.visit('benchmark.html', { withoutWebGpu: true });
  await tab.waitForText('#messages', /only the CPU/);
  await tab.page.click('#run');
  await tab.waitForText('#stats', /Finished .* 21 results/);
  await tab.page.select('#size', 'full');
  expect(tab.page.url()).toMatch(/\?size=full&dimension=2/);
  await tab.page.click('#run');
  await tab.waitForText('#stats', /\d of/);
  await tab.page.click('#cancel');
  await tab.waitForText('#stats', /^Cancelled/);
});
