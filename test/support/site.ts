import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { PNG } from 'pngjs';
import { build, preview } from 'vite';
import { launchBrowser } from './browser.js';

/** Runs before a page's own scripts, so that a test can reach the devices that it makes. */
function keepDevices() {
  const { requestDevice } = GPUAdapter.prototype;
  globalThis.devices = [];
  GPUAdapter.prototype.requestDevice = async function (...given) {
    return globalThis.devices[globalThis.devices.push(await requestDevice.apply(this, given)) - 1];
  };
}

/** Builds the static site, serves it from a sub-path, and opens Chromium. */
export async function openSite() {
  const folder = mkdtempSync(join(tmpdir(), 'bernstein-site-'));
  const config = {
    configFile: 'demo/vite.config.ts',
    logLevel: 'error',
    build: { outDir: join(folder, 'site') },
  } as const;
  await build(config);
  const server = await preview({ ...config, base: '/some/path/', preview: { host: '127.0.0.1', port: 0 } });
  const root = server.resolvedUrls.local[0];
  const browser = await launchBrowser();

  async function visit(address: string, { width = 900, height = 560, withoutWebGpu = false, dark = false } = {}) {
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
        /^https?:/.test(request.url()) && !request.url().startsWith(root) && errors.push(`loaded ${request.url()}`),
    );
    page.setDefaultTimeout(90_000);
    await page.setViewport({ width, height });
    await page.emulateMediaFeatures([{ name: 'prefers-color-scheme', value: dark ? 'dark' : 'light' }]);
    await page.evaluateOnNewDocument(withoutWebGpu ? 'delete Navigator.prototype.gpu' : keepDevices);
    await page.goto(root + address);
    const text = (selector: string) => page.$eval(selector, (found) => found.textContent);
    const settled = () =>
      page.waitForFunction(
        () =>
          document.querySelector('canvas[aria-busy=false]:not([data-sharp=false])') &&
          document.querySelector('#stats').textContent,
      );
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
      drop: (name: string, content: string) =>
        page.evaluate(
          (own, bytes) => {
            const dataTransfer = new DataTransfer();
            dataTransfer.items.add(new File([bytes], own));
            document.body.dispatchEvent(new DragEvent('drop', { dataTransfer, bubbles: true, cancelable: true }));
          },
          name,
          content,
        ),
      /** The canvas as a list of [red, green, blue], without the captions on it. */
      async pixels() {
        const style = await page.addStyleTag({
          content: '.stage > :not(canvas) { visibility: hidden } canvas { outline: none !important }',
        });
        const { data, width: across } = PNG.sync.read(Buffer.from(await (await page.$('canvas')).screenshot()));
        await style.evaluate((tag) => tag.remove());
        return Object.assign(
          Array.from({ length: data.length / 4 }, (_, i) => [...data.subarray(4 * i, 4 * i + 3)]),
          { width: across },
        );
      },
      async save(button: string, name: string) {
        await page.click(button);
        while (!readdirSync(downloads).includes(name)) await new Promise((resolve) => setTimeout(resolve, 50));
        return readFileSync(join(downloads, name));
      },
      loseDevice: () => page.evaluate(() => globalThis.devices.at(-1).destroy()),
    };
  }
  return {
    visit,
    async close() {
      await browser.close();
      await server.close();
      rmSync(folder, { recursive: true });
    },
  };
}

const differ = (a, b) => a.some((level, c) => Math.abs(level - b[c]) > 12);

/** The share of a picture that is not its background. */
export const coverage = (pixels) => pixels.filter((pixel) => differ(pixel, pixels[0])).length / pixels.length;

/** The share of two pictures that differs. */
export const change = (before, after) => before.filter((pixel, i) => differ(pixel, after[i])).length / before.length;
