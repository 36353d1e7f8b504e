import { defineConfig } from 'vitest/config';
import { sourceAliases } from './scripts/source-aliases.js';
import { wgsl } from './scripts/wgsl-plugin.js';

export default defineConfig({
  plugins: [wgsl()],
  resolve: { alias: sourceAliases },
  test: {
    include: ['test/**/*.test.ts'],
    globalSetup: 'test/support/global-setup.ts',
    pool: 'forks',
    maxWorkers: 2,
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});
