import { defineConfig } from 'vitest/config';
import { sourcePlugins } from './scripts/plugins.js';
import { sourceAliases } from './scripts/source-aliases.js';

export default defineConfig({
  plugins: sourcePlugins(),
  resolve: { alias: sourceAliases },
  test: {
    include: ['test/**/*.test.ts'],
    globalSetup: 'test/support/global-setup.ts',
    pool: 'forks',
    maxWorkers: 2,
    // The library is loaded, and warmed up, once for each worker and not for each file.
    isolate: false,
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});
