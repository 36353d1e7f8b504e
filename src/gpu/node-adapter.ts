// Loaded in Node only. It names its modules at run time, so that a browser's bundler has nothing to resolve.
import { messageOf } from '../base/errors.js';
import { offerSwiftShader } from './node-swiftshader.js';

const PACKAGE = 'webgpu';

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

export async function findNodeAdapter(allowSoftware: boolean): Promise<{ adapter: GPUAdapter; host: GPU }> {
  const { create } = await loadPackage();
  if (allowSoftware) offerSwiftShader();
  const host = sharedHost?.deref() ?? create([]);
  const adapter = await host.requestAdapter({ powerPreference: 'high-performance' });
  if (!adapter) {
    throw new Error(
      'WebGPU found no adapter. Install a graphics driver or, for a software adapter on Linux, run ' +
        '"npm install @sparticuz/chromium" or set VK_ICD_FILENAMES to a vk_swiftshader_icd.json',
    );
  }
  sharedHost = new WeakRef(host);
  return { adapter, host };
}
