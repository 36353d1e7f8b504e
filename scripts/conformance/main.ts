// Checks the built package against a folder of reference cases: npm run conformance -- FOLDER [--only NAME] [--deno]
import { basename } from 'node:path';
import { parseArgs } from 'node:util';
import { createEvaluator } from 'bernstein-gpu';
import type { CheckSuite } from './check.js';

const { values: flags, positionals } = parseArgs({ allowPositionals: true, options: { only: { type: 'string' } } });
if (positionals.length !== 1) throw new Error('usage: npm run conformance -- FOLDER [--only NAME] [--deno]');

const suites = import.meta.glob<CheckSuite>('./checks/*.ts', { eager: true, import: 'default' });
const evaluators = [await createEvaluator({ backend: 'cpu' }), await createEvaluator({ backend: 'gpu' })];
console.log(`adapter: ${evaluators[1].adapter?.name}`);

let passed = 0;
let failed = 0;
for (const [path, suite] of Object.entries(suites)) {
  const suiteName = basename(path, '.ts');
  if (flags.only && !flags.only.split(',').includes(suiteName)) continue;
  const [before, start] = [passed, performance.now()];
  await suite({
    folder: positionals[0],
    evaluators,
    async check(name, body) {
      try {
        await body();
        passed++;
      } catch (error) {
        failed++;
        console.log(`FAILED ${suiteName}: ${name}: ${error instanceof Error ? error.message : error}`);
      }
    },
  });
  console.log(`${suiteName}: ${passed - before} checks hold, in ${Math.round((performance.now() - start) / 1000)} s`);
}
for (const evaluator of evaluators) evaluator.destroy();
console.log(`conformance: ${passed} passed, ${failed} failed`);
process.exitCode = failed > 0 || passed === 0 ? 1 : 0;
