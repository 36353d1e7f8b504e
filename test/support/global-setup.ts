import { execSync } from 'node:child_process';
import { findChromium, softwareAdapterEnvironment } from './chromium.js';

export default async function setup() {
  // Unpacked here, once, so that test files do not race to do it. They inherit the environment.
  await findChromium();
  Object.assign(process.env, softwareAdapterEnvironment());
  // The command's tests run the built package. Vitest's NODE_ENV would make it a development build.
  execSync('npm run --silent build', { stdio: 'inherit', env: { ...process.env, NODE_ENV: undefined } });
}
