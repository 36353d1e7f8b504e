import { afterAll, afterEach, expect, test } from 'vitest';
import { openSourcePage } from '../support/browser.js';
import { expectClose } from '../support/oracle.js';

const browser = await openSourcePage('test/gpu/in-browser.ts');
afterAll(browser.close);
afterEach(() => expect(browser.errors).toEqual([]));
const { call } = browser;

test.each([
  ['core', 256],
  ['compatibility', 128],
])('every job runs in Chromium within the %s limits', async (level, threads) => {
  const found = await call('everyJob', level);
  expect(found.threads).toBe(threads);
  for (const [name, gap] of Object.entries(found.gaps)) expect(gap, name).toBeLessThan(16 * 2 ** -23);
  expect(found.mesh).toMatchObject({ unpaired: 0, euler: 2, badNormals: 0 });
  expect(found.mean[0]).toBeCloseTo(20, 1);
  expect(found.probeGap).toBeLessThan(1e-4);
});

test('20 million points are split at the default limits', async () => {
  const { gaps, binding } = await call('twentyMillionPoints');
  expect(binding).toBe(2 ** 27);
  for (const [count, gap] of gaps) {
    expect(count).toBeGreaterThan(20e6);
    expect(gap).toBeLessThan(16 * 2 ** -23);
  }
});

test('coefficients are split at the default limits', async () => {
  const { patchIds, scattered, allRight } = await call('tableInPages');
  expect(scattered).toEqual(patchIds);
  expect(allRight).toBe(true);
});

test('workers run without cross-origin isolation', async () => {
  const { gap, replies, isolated } = await call('workersAgree');
  expect([gap, isolated]).toEqual([0, false]);
  expect(replies).toBeGreaterThan(0);
});

test("generated WGSL runs in a caller's shader", async () => {
  expectClose(await call('ownShader'), [1.75, 3, 220, 78], 1e-4);
});
