import puppeteer, { type Browser } from 'puppeteer-core';
import { createServer } from 'vite';
import { sourcePlugins } from '../../scripts/plugins.js';
import { sourceAliases } from '../../scripts/source-aliases.js';
import { findChromium } from './chromium.js';

const SOFTWARE_WEBGPU = [
  '--enable-unsafe-webgpu',
  '--use-webgpu-adapter=swiftshader',
  '--enable-features=Vulkan',
  '--use-vulkan=swiftshader',
  '--use-angle=swiftshader',
];
const OFFLINE = ['--disable-quic', '--disable-background-networking', '--disable-component-update', '--disable-sync'];

export async function launchBrowser() {
  const sandbox = process.getuid?.() === 0 ? ['--no-sandbox'] : [];
  return puppeteer.launch({ ...(await findChromium()), args: [...SOFTWARE_WEBGPU, ...OFFLINE, ...sandbox] });
}

/** A new tab on `url`, with the list of its console errors and uncaught exceptions so far. */
export async function openPage(browser: Browser, url: string) {
  const page = await browser.newPage();
  const errors: string[] = [];
  page.on('console', (message) => message.type() === 'error' && errors.push(message.text()));
  page.on('pageerror', (error) => errors.push(String(error)));
  await page.goto(url);
  return { page, errors };
}

/** Chromium on an empty page that is served the project's source. `call` runs an export of `entry` in the page. */
export async function openSourcePage(entry: string) {
  const server = await createServer({
    configFile: false,
    logLevel: 'error',
    plugins: sourcePlugins(),
    resolve: { alias: sourceAliases },
    cacheDir: `.cache/vite-${entry.replace(/\W/g, '-')}`,
    optimizeDeps: { entries: [entry] },
    server: { host: '127.0.0.1', port: 0, watch: null },
  });
  await server.listen();
  const browser = await launchBrowser();
  const { page, errors } = await openPage(browser, `${server.resolvedUrls?.local[0]}test/support/empty.html`);
  return {
    page,
    errors,
    // As text, because Vitest rewrites import() inside a function.
    call: (name: string, ...args: unknown[]) =>
      page.evaluate(
        `import(${JSON.stringify(`/${entry}`)}).then((module) => module.${name}(...${JSON.stringify(args)}))`,
      ),
    async close() {
      await browser.close();
      await server.close();
    },
  };
}
