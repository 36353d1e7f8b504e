import type { Plugin } from 'vite';

const PLACEHOLDER = '__WORKER_URL__';

/** Keeps `new Worker(new URL(...))` as it is in the package, for the user's own bundler to find. */
export function keepWorkerUrl(): Plugin {
  const url = (extension: string): string => `new URL('./worker.${extension}', import.meta.url)`;
  return {
    name: 'keep-worker-url',
    enforce: 'pre',
    transform: (code) => (code.includes(url('ts')) ? code.replace(url('ts'), PLACEHOLDER) : undefined),
    renderChunk: (code) => (code.includes(PLACEHOLDER) ? code.replace(PLACEHOLDER, url('js')) : undefined),
  };
}
