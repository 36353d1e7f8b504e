/** What a path starts with that ".." cannot leave: a URL's scheme and host, a server, a drive, or a slash. */
const ROOT = /^([a-z][a-z\d+.-]+:\/\/[^/]*\/?|\/\/[^/]+\/|[a-z]:\/|\/)/i;

const withSlashes = (path: string): string => path.replaceAll('\\', '/');

/** With forward slashes, and without the steps "." and ".." where they cancel. */
export function normalPath(path: string): string {
  const whole = withSlashes(path);
  const root = ROOT.exec(whole)?.[0] ?? '';
  const steps: string[] = [];
  for (const step of whole.slice(root.length).split('/')) {
    if (step === '' || step === '.') continue;
    if (step === '..' && (steps.at(-1) ?? '..') !== '..') steps.pop();
    else if (step !== '..' || !root) steps.push(step);
  }
  return root + steps.join('/');
}

/** The path of a file that the file at `base` names. */
export function resolvePath(base: string, path: string): string {
  if (ROOT.test(withSlashes(path))) return normalPath(path);
  const own = withSlashes(base).replace(/^(https?:[^?#]*).*/is, '$1');
  return normalPath(own.slice(0, own.lastIndexOf('/') + 1) + path);
}

export const baseName = (path: string): string => withSlashes(path).split('/').at(-1) as string;

/** The base name without its extension, and without ".gz" after that. */
export const stemOf = (path: string): string =>
  baseName(path)
    .replace(/(?<=.)\.gz$/i, '')
    .replace(/(?<=.)\.[^.]*$/, '');
