import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { appendFileSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Page } from 'puppeteer-core';
import type { Section } from '../../../src/bench/section.js';
import { launchBrowser } from '../../../test/support/browser.js';
import { writeBentCube } from '../meshes.js';

/** Runs in the page. Long tasks are those over 50 ms. */
function watchTasks(): void {
  new PerformanceObserver((list) => {
    const { dataset } = document.documentElement;
    for (const { duration } of list.getEntries())
      dataset.longest = String(Math.max(duration, Number(dataset.longest ?? 0)));
  }).observe({ type: 'longtask' });
}

/** A wave on the nodes of the bent cube. */
function appendField(path: string, cells: number): void {
  const row = 3 * Math.round(Math.cbrt(cells / 6)) + 1;
  const values = Array.from({ length: row ** 3 }, (_, node) => {
    const [x, y, z] = [1, row, row * row].map((stride) => (Math.floor(node / stride) % row) / row);
    return `${node + 1} ${(Math.sin(3 * x) * Math.cos(2 * y) + z * z).toFixed(8)}\n`;
  });
  appendFileSync(path, `$NodeData\n1\n"wave"\n1\n0\n3\n0\n1\n${row ** 3}\n${values.join('')}$EndNodeData\n`);
}

/** The seconds until the picture is still, and the longest task on the page meanwhile. */
async function time(page: Page, act: () => Promise<unknown>): Promise<number[]> {
  const start = performance.now();
  await act();
  await page.waitForSelector('canvas[aria-busy=false][data-sharp=true]', { timeout: 600_000 });
  const seconds = (performance.now() - start) / 1000;
  const problem = await page.$eval('#messages', ({ textContent }) => textContent);
  if (problem) throw new Error(`the viewer says: ${problem}`);
  const longest = await page.$eval('html', ({ dataset }) => {
    const found = Number(dataset.longest ?? 0);
    delete dataset.longest;
    return found;
  });
  return [seconds, longest];
}

const section: Section = async function* ({ quick }) {
  const folder = mkdtempSync(join(tmpdir(), 'bernstein-viewer-'));
  const path = join(folder, 'cube.msh');
  const cells = await writeBentCube(path, quick ? 3000 : 200_000);
  appendField(path, cells);
  const browser = await launchBrowser();
  const server = spawn(process.execPath, ['dist/cli/main.js', 'view', '--no-open'], {
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  try {
    const address = String((await once(server.stdout, 'data'))[0]).trim();
    const page = await browser.newPage();
    await page.setViewport({ width: 900, height: 560 });
    await page.evaluateOnNewDocument(watchTasks);
    await time(page, () => page.goto(`${address}?model=sphere`));
    const check = (id: string) => () => page.$eval(`input#${id}`, (box) => box.click());
    const actions = {
      'open the file': async () => (await page.$('input#file'))?.uploadFile(path),
      'another colour map': () => page.select('#map', 'diverging'),
      'another view': () => page.click('#views button'),
      'a cut': check('cut'),
      'an isosurface': () => page.select('#iso', 'wave'),
    };
    const rows: (string | number)[][] = [];
    for (const [name, act] of Object.entries(actions)) rows.push([name, ...(await time(page, act))]);
    yield {
      title: `The viewer, with ${cells.toLocaleString('en')} cubic tetrahedra and a field, from a text Gmsh file`,
      columns: ['action', 'seconds until drawn', 'longest task on the page, ms'],
      rows,
      notes: [
        'Chromium on SwiftShader, a software adapter, in a window of 900 by 560. A task under 50 ms counts as 0.',
      ],
    };
  } finally {
    server.kill();
    await browser.close();
    rmSync(folder, { recursive: true });
  }
};
export default section;
