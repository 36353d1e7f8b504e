import { BernsteinError, messageOf } from '../base/errors.js';

export interface AdapterInfo {
  /** The vendor, architecture and description, as far as the host reveals them. */
  name: string;
  /** True where shaders run on the CPU, so that timings say nothing about a GPU. */
  software: boolean;
}

export interface OwnedDevice {
  device: GPUDevice;
  adapter: AdapterInfo;
  /** In Node the device works only while this is held. */
  host: GPU;
}

export interface FoundAdapter {
  adapter: GPUAdapter;
  host: GPU;
}

export function describeAdapter(info: Partial<GPUAdapterInfo> | undefined): AdapterInfo {
  const parts = [info?.vendor, info?.architecture, info?.device, info?.description].filter(Boolean);
  const name = [...new Set(parts)].join(' ') || 'unknown adapter';
  const software =
    info?.isFallbackAdapter === true || /swiftshader|llvmpipe|lavapipe|basic render|software/i.test(name);
  return { name, software };
}

async function findAdapter(allowSoftware: boolean): Promise<FoundAdapter> {
  const host = globalThis.navigator?.gpu;
  if (!host && globalThis.process?.versions?.node) {
    return (await import('./node-adapter.js')).findNodeAdapter(allowSoftware);
  }
  if (!host) {
    throw new Error(
      'this browser offers no WebGPU here. Use a current one, on a page served over HTTPS or from localhost',
    );
  }
  const adapter =
    (await host.requestAdapter({ powerPreference: 'high-performance' })) ??
    (await host.requestAdapter({ featureLevel: 'compatibility' }));
  if (!adapter)
    throw new Error('WebGPU found no adapter. Turn on hardware acceleration, or update the graphics driver');
  return { adapter, host };
}

/** A new device, with the adapter's own buffer limits. Fails with 'no-gpu', saying what to do. */
export async function requestDevice(allowSoftware: boolean): Promise<OwnedDevice> {
  try {
    const { adapter, host } = await findAdapter(allowSoftware);
    const info = describeAdapter(adapter.info);
    if (info.software && !allowSoftware) throw new Error(`the only adapter is software (${info.name})`);
    const { maxBufferSize, maxStorageBufferBindingSize } = adapter.limits;
    const requiredLimits = { maxBufferSize, maxStorageBufferBindingSize };
    return { device: await adapter.requestDevice({ label: 'bernstein-gpu', requiredLimits }), adapter: info, host };
  } catch (cause) {
    throw new BernsteinError('no-gpu', `no GPU: ${messageOf(cause)}; or use backend 'cpu'`, { cause });
  }
}
