// npm runs this on install and on pack, which must build, and before every npx in a clone, which need not.
import { execSync } from 'node:child_process';
import { existsSync } from 'node:fs';

const isBuilt = existsSync('dist/cli/main.js');
if (!isBuilt || process.env.npm_command !== 'exec') execSync('npm run build', { stdio: 'inherit' });
