import { existsSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { unpackFromNpmChromium } from '../../src/gpu/node-swiftshader.js';

/** Settings that give Node's `webgpu` package SwiftShader alone, so that tests meet one adapter on every machine. */
export function softwareAdapterEnvironment(): Record<string, string> {
  if (process.platform !== 'linux' || process.arch !== 'x64' || process.env.VK_ICD_FILENAMES) return {};
  const folder = unpackFromNpmChromium('swiftshader');
  const libraries = [process.env.LD_LIBRARY_PATH, folder].filter(Boolean).join(delimiter);
  return { VK_ICD_FILENAMES: join(folder, 'vk_swiftshader_icd.json'), LD_LIBRARY_PATH: libraries };
}

function installedChromium(): string | undefined {
  const folders = (process.env.PATH ?? '').split(delimiter);
  return ['chromium', 'chromium-browser', 'google-chrome']
    .flatMap((name) => folders.map((folder) => join(folder, name)))
    .concat('/Applications/Google Chrome.app/Contents/MacOS/Google Chrome')
    .find((path) => existsSync(path));
}

/** The browser that CHROMIUM names ('npm' for the one from npm), else an installed one, else the one from npm. */
export async function findChromium() {
  const named = process.env.CHROMIUM;
  const path = named === 'npm' ? undefined : named || installedChromium();
  if (path && !existsSync(path)) throw new Error(`CHROMIUM names ${path}, which does not exist.`);
  // The browser brings its own SwiftShader and loader.
  const env = { ...process.env, VK_ICD_FILENAMES: undefined, LD_LIBRARY_PATH: undefined };
  if (path) return { executablePath: path, headless: true, env };
  if (process.platform !== 'linux' || process.arch !== 'x64') {
    throw new Error('No Chromium found. Install Chromium or Chrome, or set CHROMIUM to its path.');
  }
  const executablePath = await (await import('@sparticuz/chromium')).default.executablePath();
  const libraries = {
    LD_LIBRARY_PATH: join(unpackFromNpmChromium('al2023'), 'lib'),
    FONTCONFIG_PATH: join(dirname(executablePath), 'fonts'),
  };
  return { executablePath, headless: 'shell' as const, env: { ...env, ...libraries } };
}
