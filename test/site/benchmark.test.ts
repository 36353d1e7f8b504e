import { afterAll, afterEach, expect, test } from 'vitest';
import { openSite } from '../support/site.js';

const site = await openSite();
afterAll(site.close);
let tab;
afterEach(async () => {
  await tab.close();
  expect(tab.errors).toEqual([]);
});

const rateOf = ({ points, median }) => points / median / 1e6;

test('it leads with its answer, and a quick run ends, through a lost device, with charts of checked results', async () => {
  tab = await site.visit('benchmark.html?pointsPerThread=4');
  const sentence =
    /^On this software adapter, VS evaluates ([\d.,]+) million cubic points a second, ([\d.,]+) times this CPU\.$/;
  await tab.waitForText('#headline', sentence);
  expect(await tab.page.$eval('#software', (badge) => badge.checkVisibility())).toBe(true);
  await tab.page.click('#run');
  await tab.waitForText('#stats', /\d of/);
  await tab.loseDevice();
  await tab.page.waitForFunction('/Finished|Failed/.test(document.querySelector("#stats").textContent)', {
    timeout: 0,
  });
  expect(await tab.text('#stats')).toMatch(/^Finished .* 91 results/);

  const marks = await tab.page.$$eval('figure svg', (charts) =>
    charts.map((chart) => chart.querySelectorAll('circle, rect').length),
  );
  expect(marks).toEqual([12, 12, 21, 15, 15, 12, 15, 15, 12]);
  const readings = await tab.page.$$eval('#charts h2', (all) => all.map((each) => each.nextSibling.textContent));
  expect(readings).toEqual(new Array(4).fill(expect.stringMatching(/^(Longer|Higher|Lower) is /)));
  expect(await tab.text('#charts figure')).toMatch(/Quads.*Prisms.*Hexahedra.*Rows: /);

  const { adapter, settings, results } = JSON.parse(await tab.save('#save-json', 'benchmark.json'));
  expect([adapter.software, settings.pointsPerThread]).toEqual([true, '4']);
  for (const { timed, min, median, max, error } of results) {
    expect(min > 0 && min <= median && median <= max).toBe(true);
    expect(error).toBeLessThan(timed.startsWith('GPU') ? 1e-4 : 1e-12);
  }
  const [kernel, , ...cpu] = results.filter(({ study }) => study === 'headline').map(rateOf);
  const [rate, ratio] = sentence
    .exec(await tab.text('#headline'))
    .slice(1)
    .map((text) => Number(text.replace(',', '')));
  expect([rate / kernel, (ratio * Math.max(...cpu)) / kernel]).toEqual([expect.closeTo(1, 1), expect.closeTo(1, 1)]);
  expect(
    String(await tab.save('#save-csv', 'benchmark.csv'))
      .trim()
      .split('\n'),
  ).toHaveLength(92);
}, 300_000);

test('under Advanced, a button finds a tuning, which the controls and the address then hold', async () => {
  tab = await site.visit('benchmark.html?dimension=quad');
  expect(await tab.page.$eval('#find-tuning', (button) => button.checkVisibility())).toBe(false);
  await tab.page.click('#advanced summary');
  await tab.page.click('#find-tuning');
  await tab.waitForText('#stats', /^Finished|^Failed/);
  expect(await tab.text('#verdict')).toMatch(/VS on quads is [\d.]+ times as fast/);
  const [, entries] = /^createEvaluator\(\{ tuning: \{ (.*) \} \}\)$/.exec(await tab.text('#tuning'));
  expect(entries).toMatch(/workgroupSize: \d+/);
  expect(tab.page.url()).toContain(entries.replaceAll(': ', '=').replaceAll(', ', '&'));
});

test("without WebGPU the CPU's half runs; settings go to the address, and a run can be cancelled", async () => {
  tab = await site.visit('benchmark.html', { withoutWebGpu: true });
  await tab.waitForText('#messages', /only the CPU/);
  await tab.waitForText('#headline', /^On this CPU, \w+ evaluates [\d.,]+ million cubic points a second\.$/);
  await tab.page.select('#size', 'full');
  expect(tab.page.url()).toMatch(/\?size=full&dimension=2$/);
  await tab.page.click('#run');
  await tab.waitForText('#charts', /Every shape.*CPU end to end/);
  await tab.page.click('#cancel');
  await tab.waitForText('#stats', /^Cancelled/);
  expect(await tab.text('#charts')).not.toMatch(/GPU kernel/);
});
