import { execFileSync } from 'node:child_process';

export interface Footprint<Result> {
  seconds: number;
  /** The peak of resident memory above that after `setUp`. */
  megabytes: number;
  result: Result;
}

/** Runs JavaScript against the built package in a process of its own, where a peak of memory is its alone. */
export function inFreshProcess<Result>(setUp: string, work: string): Footprint<Result> {
  const script = `
    import * as library from 'bernstein-gpu';
    import * as io from 'bernstein-gpu/io';
    ${setUp}
    const [idle, start] = [process.memoryUsage.rss(), performance.now()];
    const result = await (async () => { ${work} })();
    const seconds = (performance.now() - start) / 1000;
    console.log(JSON.stringify({ seconds, megabytes: (1024 * process.resourceUsage().maxRSS - idle) / 1e6, result }));`;
  const node = 'Deno' in globalThis ? 'node' : process.execPath;
  return JSON.parse(
    execFileSync(node, ['--input-type=module', '-e', script], { encoding: 'utf8', stdio: ['ignore', 'pipe', 'pipe'] }),
  );
}
