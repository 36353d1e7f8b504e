import { spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { PNG } from 'pngjs';
import type { Page } from 'puppeteer-core';
import { launchBrowser } from './browser.js';

/** Runs before a page's own scripts, so that a test can reach the devices that it makes. */
function keepDevices() {
  const { requestDevice } = GPUAdapter.prototype;
  globalThis.devices = [];
  GPUAdapter.prototype.requestDevice = async function (...given) {
    return globalThis.devices[globalThis.devices.push(await requestDevice.apply(this, given)) - 1];
  };
}

/** A worker has a navigator of its own, so its script is served behind a line that takes WebGPU from it. */
async function hideFromWorkers(page: Page) {
  await page.setRequestInterception(true);
  page.on('request', async (request) => {
    if (!/\/worker-[^/]*\.js$/.test(request.url())) return request.continue();
    const body = `delete WorkerNavigator.prototype.gpu;${await (await fetch(request.url())).text()}`;
    return request.respond({ contentType: 'text/javascript', body });
  });
}

/** Opens Chromium on the site that the built package's `bernstein view` serves. */
export async function openSite() {
  const folder = mkdtempSync(join(tmpdir(), 'bernstein-site-'));
  const servers: ChildProcess[] = [];
  /** Starts the command in `folder`, and gives its address. */
  async function serve(...words: string[]): Promise<string> {
    const line = [resolve('dist/cli/main.js'), 'view', '--no-open', ...words];
    const server = spawn(process.execPath, line, { cwd: folder, stdio: ['ignore', 'pipe', 'inherit'] });
    servers.push(server);
    return String((await once(server.stdout, 'data'))[0]).trim();
  }
  const [gallery, browser] = await Promise.all([serve(), launchBrowser()]);

  /** A relative address is one of the gallery's server. */
  async function visit(address: string, { width = 900, height = 560, withoutWebGpu = false, dark = false } = {}) {
    const url = new URL(address, gallery);
    const downloads = mkdtempSync(join(folder, 'downloads-'));
    const context = await browser.createBrowserContext({
      downloadBehavior: { policy: 'allow', downloadPath: downloads },
    });
    const page = await context.newPage();
    const errors: string[] = [];
    // Chromium reports WebGPU's validation errors as warnings.
    page.on(
      'console',
      (message) =>
        (message.type() === 'error' || /While (calling|validating|encoding)|WGSL/.test(message.text())) &&
        errors.push(message.text()),
    );
    page.on('pageerror', (error) => errors.push(String(error)));
    page.on(
      'request',
      (request) =>
        /^https?:/.test(request.url()) &&
        !request.url().startsWith(url.origin) &&
        errors.push(`loaded ${request.url()}`),
    );
    page.setDefaultTimeout(90_000);
    await page.setViewport({ width, height });
    await page.emulateMediaFeatures([
      { name: 'prefers-color-scheme', value: dark ? 'dark' : 'light' },
      { name: 'prefers-reduced-motion', value: 'reduce' },
    ]);
    await page.evaluateOnNewDocument(withoutWebGpu ? 'delete Navigator.prototype.gpu' : keepDevices);
    if (withoutWebGpu) await hideFromWorkers(page);
    await page.goto(url.href);
    const text = (selector: string) => page.$eval(selector, (found) => found.textContent);
    const settled = () =>
      page.waitForFunction(
        () =>
          document.querySelector('canvas[aria-busy=false]:not([data-sharp=false])') &&
          document.querySelector('#stats').textContent,
      );
    /** Unfolds the control's group first. */
    async function click(selector: string) {
      await page.$eval(selector, (control) => control.closest('details')?.setAttribute('open', ''));
      await page.click(selector);
    }
    return {
      page,
      errors,
      text,
      settled,
      close: () => context.close(),
      waitForText: (selector: string, pattern: RegExp) =>
        page.waitForFunction(
          (own, source) => new RegExp(source).test(document.querySelector(own).textContent),
          {},
          selector,
          pattern.source,
        ),
      /** Sets a control as a visitor would, and waits for the picture. */
      async set(id: string, value) {
        await page.$eval(
          `#${id}`,
          (control, given) => {
            control[typeof given === 'boolean' ? 'checked' : 'value'] = given;
            for (const type of ['input', 'change']) control.dispatchEvent(new Event(type, { bubbles: true }));
          },
          value,
        );
        await settled();
      },
      /** Drops files and folders of `folder` on the page, as the system does. */
      async drop(...names: string[]) {
        const session = await page.createCDPSession();
        const data = { items: [], files: names.map((name) => join(folder, name)), dragOperationsMask: 1 };
        for (const type of ['dragEnter', 'dragOver', 'drop'] as const)
          await session.send('Input.dispatchDragEvent', { type, x: 20, y: 20, data });
      },
      click,
      async press(key) {
        await page.focus('canvas');
        await page.keyboard.press(key);
        await settled();
      },
      /** The canvas as a list of [red, green, blue], without the captions on it. */
      async pixels() {
        const style = await page.addStyleTag({
          content: '.stage > :not(canvas) { visibility: hidden } canvas { outline: none !important }',
        });
        const picture = await (
          await page.$('canvas')
        ).screenshot({ optimizeForSpeed: true, captureBeyondViewport: false });
        const { data, width: across } = PNG.sync.read(Buffer.from(picture));
        await style.evaluate((tag) => tag.remove());
        return Object.assign(
          Array.from({ length: data.length / 4 }, (_, i) => [...data.subarray(4 * i, 4 * i + 3)]),
          { width: across },
        );
      },
      async save(button: string, name: string) {
        await click(button);
        while (!readdirSync(downloads).includes(name)) await new Promise((resolve) => setTimeout(resolve, 50));
        return readFileSync(join(downloads, name));
      },
      loseDevice: () => page.evaluate(() => globalThis.devices.at(-1).destroy()),
    };
  }
  return {
    folder,
    serve,
    visit,
    async close() {
      await browser.close();
      for (const server of servers) server.kill();
      rmSync(folder, { recursive: true });
    },
  };
}

const differ = (a, b) => a.some((level, c) => Math.abs(level - b[c]) > 12);

/** The share of a picture that is not its background. */
export const coverage = (pixels) => pixels.filter((pixel) => differ(pixel, pixels[0])).length / pixels.length;

/** The share of two pictures that differs. */
export const change = (before, after) => before.filter((pixel, i) => differ(pixel, after[i])).length / before.length;
