import { execFileSync } from 'node:child_process';

export interface Footprint<Result> {
  seconds: number;
  /** The peak of resident memory above that after `setUp`. */
  megabytes: number;
  result: Result;
}

/** Takes an odd number of runs. */
export function medianOf<Run extends { seconds: number }>(runs: readonly Run[]): Run {
  return runs.toSorted((a, b) => a.seconds - b.seconds)[(runs.length - 1) / 2];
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
    // On Linux, maxRSS starts from the parent's.
    const status = process.platform === 'linux' && process.getBuiltinModule('node:fs').readFileSync('/proc/self/status', 'utf8');
    const kilobytes = status ? Number(/VmHWM:\\s*(\\d+)/.exec(status)[1]) : process.resourceUsage().maxRSS;
    console.log(JSON.stringify({ seconds, megabytes: (1024 * kilobytes - idle) / 1e6, result }));`;
  const node = 'Deno' in globalThis ? 'node' : process.execPath;
  return JSON.parse(
    execFileSync(node, ['--input-type=module', '-e', script], { encoding: 'utf8', stdio: ['ignore', 'pipe', 'pipe'] }),
  );
}
