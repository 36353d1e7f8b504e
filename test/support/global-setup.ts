import { build } from 'vite';
import { findChromium, softwareAdapterEnvironment } from './chromium.js';

export default async function setup() {
  // Unpacked here, once, so that test files do not race to do it. They inherit the environment.
  await findChromium();
  Object.assign(process.env, softwareAdapterEnvironment());
  // The command's tests run the built package.
  await build({ logLevel: 'warn' });
}
