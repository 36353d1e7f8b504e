// Compares the public types with the reports in api/, or with --write brings those up to date. Build first.
import { mkdirSync } from 'node:fs';
import { resolve } from 'node:path';
import { Extractor, ExtractorConfig } from '@microsoft/api-extractor';

const ENTRIES = { core: 'dist/index.d.ts', io: 'dist/io/index.d.ts', three: 'dist/three/index.d.ts' };
const write = process.argv.includes('--write');
mkdirSync('api', { recursive: true });

for (const [name, entry] of Object.entries(ENTRIES)) {
  const compilerOptions = {
    target: 'ES2022',
    module: 'ESNext',
    moduleResolution: 'bundler',
    types: [],
    skipLibCheck: true,
  };
  const config = ExtractorConfig.prepare({
    packageJsonFullPath: resolve('package.json'),
    configObject: {
      projectFolder: resolve('.'),
      mainEntryPointFilePath: resolve(entry),
      compiler: { overrideTsconfig: { compilerOptions, files: [resolve(entry)] } },
      newlineKind: 'lf',
      apiReport: {
        enabled: true,
        reportFileName: name,
        reportFolder: 'api',
        reportTempFolder: '.cache',
        includeForgottenExports: true,
      },
      messages: {
        extractorMessageReporting: { default: { logLevel: 'none' } },
        tsdocMessageReporting: { default: { logLevel: 'none' } },
      },
    },
  });
  const messageCallback = (message) => (message.handled = message.logLevel !== 'error');
  const { apiReportChanged, errorCount } = Extractor.invoke(config, { localBuild: write, messageCallback });
  if (errorCount > 0 || (apiReportChanged && !write)) {
    console.error(
      `api/${name}.api.md is out of date. If the change is meant, run "npm run api" and commit the report.`,
    );
    process.exitCode = 1;
  }
}
