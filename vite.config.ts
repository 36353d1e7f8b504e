import { chmod } from 'node:fs/promises';
import { defineConfig, type Plugin } from 'vite';
import { sourcePlugins } from './scripts/plugins.js';
import { sourceAliases } from './scripts/source-aliases.js';

/** npx marks the command when it first links a clone, and never again. */
const executable: Plugin = { name: 'executable', writeBundle: ({ dir }) => chmod(`${dir}/cli/main.js`, 0o755) };

export default defineConfig({
  plugins: [...sourcePlugins(), executable],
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
        'cli/program': 'src/cli/program.ts',
      },
    },
    rolldownOptions: {
      external: (id) => !/^(\.|\/|\0|[A-Za-z]:|bernstein-gpu)/.test(id),
      output: {
        // Few files, because Node loads one for each module three times as slowly.
        chunkFileNames: 'chunks/[name]-[hash].js',
        // The engine folds a `const` into hot loops, and not a `var`.
        topLevelVar: false,
      },
    },
  },
});
