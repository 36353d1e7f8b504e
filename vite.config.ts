import { defineConfig } from 'vite';
import { sourceAliases } from './scripts/source-aliases.js';
import { wgsl } from './scripts/wgsl-plugin.js';
import { keepWorkerUrl } from './scripts/worker-url-plugin.js';

export default defineConfig({
  plugins: [wgsl(), keepWorkerUrl()],
  resolve: { alias: sourceAliases },
  build: {
    target: 'es2022',
    minify: false,
    lib: {
      formats: ['es'],
      entry: {
        index: 'src/index.ts',
        'io/index': 'src/io/index.ts',
        'three/index': 'src/three/index.ts',
        'cli/main': 'src/cli/main.ts',
        'chunks/worker': 'src/cpu/worker.ts',
      },
    },
    rolldownOptions: {
      external: (id) => !/^(\.|\/|\0|[A-Za-z]:|bernstein-gpu)/.test(id),
      // Few files, because Node loads one for each module three times as slowly. The worker lies beside its caller.
      output: { chunkFileNames: 'chunks/[name]-[hash].js' },
    },
  },
});
