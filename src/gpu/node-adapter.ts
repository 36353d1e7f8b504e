// Loaded in Node only. It names its modules at run time, so that a browser's bundler has nothing to resolve.
import { messageOf } from '../math/errors.js';

const PACKAGE = 'webgpu';

/** Where Linux browsers keep SwiftShader, a Vulkan driver that runs on the CPU. */
const BROWSER_FOLDERS = [
  '/usr/lib/chromium',
  '/usr/lib/chromium-browser',
  '/usr/lib64/chromium-browser',
  '/opt/google/chrome',
];

/** Making a host is slow, so evaluators share one for as long as any holds it. */
let sharedHost: WeakRef<GPU> | undefined;

async function loadPackage(): Promise<{ create(flags: string[]): GPU }> {
  try {
    return await import(/* @vite-ignore */ /* webpackIgnore: true */ PACKAGE);
  } catch (cause) {
    const reason = messageOf(cause).split('\n')[0];
    throw new Error(`Node needs the package "${PACKAGE}" (${reason}). Run "npm install ${PACKAGE}"`, { cause });
  }
}

/** Adds an installed browser's SwiftShader to the drivers, unless the user has chosen them. Real GPUs still win. */
function offerSwiftShader(): void {
  const { env } = process;
  if (process.platform !== 'linux' || env.VK_ICD_FILENAMES || env.VK_DRIVER_FILES || env.VK_ADD_DRIVER_FILES) return;
  const { existsSync } = process.getBuiltinModule('node:fs');
  const driver = BROWSER_FOLDERS.map((folder) => `${folder}/vk_swiftshader_icd.json`).find((path) => existsSync(path));
  if (driver) env.VK_ADD_DRIVER_FILES = driver;
}

export async function findNodeAdapter(allowSoftware: boolean): Promise<{ adapter: GPUAdapter; host: GPU }> {
  const { create } = await loadPackage();
  if (allowSoftware) offerSwiftShader();
  const host = sharedHost?.deref() ?? create([]);
  const adapter = await host.requestAdapter({ powerPreference: 'high-performance' });
  if (!adapter) {
    throw new Error(
      'WebGPU found no adapter. Install a graphics driver or, for a software adapter on Linux, Chromium and the ' +
        'Vulkan loader (Debian: "apt install chromium libvulkan1"), or set VK_ICD_FILENAMES to a vk_swiftshader_icd.json',
    );
  }
  sharedHost = new WeakRef(host);
  return { adapter, host };
}
