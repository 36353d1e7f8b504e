import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { brotliDecompressSync } from 'node:zlib';

const root = fileURLToPath(new URL('../..', import.meta.url));

/** Unpacks one archive of the Chromium from npm, and returns its folder. */
function unpack(archive: string): string {
  const folder = join(root, '.cache', archive);
  if (!existsSync(folder)) {
    const packed = readFileSync(join(root, 'node_modules/@sparticuz/chromium/bin', `${archive}.tar.br`));
    mkdirSync(folder, { recursive: true });
    execFileSync('tar', ['-x', '-C', folder], { input: brotliDecompressSync(packed) });
  }
  return folder;
}

const withLibraries = (folder: string) => [process.env.LD_LIBRARY_PATH, folder].filter(Boolean).join(delimiter);

/** Settings that give Node's `webgpu` package SwiftShader and a Vulkan loader, with nothing installed. */
export function softwareAdapterEnvironment(): Record<string, string> {
  if (process.platform !== 'linux' || process.arch !== 'x64' || process.env.VK_ICD_FILENAMES) return {};
  const folder = unpack('swiftshader');
  return { VK_ICD_FILENAMES: join(folder, 'vk_swiftshader_icd.json'), LD_LIBRARY_PATH: withLibraries(folder) };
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
    LD_LIBRARY_PATH: join(unpack('al2023'), 'lib'),
    FONTCONFIG_PATH: join(dirname(executablePath), 'fonts'),
  };
  return { executablePath, headless: 'shell' as const, env: { ...env, ...libraries } };
}
