import type { AdapterInfo } from 'bernstein-gpu';
import { byId, formatNumber } from '../page/dom.js';
import { rateOf, TIMINGS, type Result } from './plan.js';

const rounded = (value: number): string => Number(formatNumber(value, value < 100 ? 2 : 3)).toLocaleString('en');

/** Puts the answer at the top of the page, once the results hold it. */
export function showHeadline(results: readonly Result[], adapter: AdapterInfo | null): void {
  const [[kernel], [whole], [cpu]] = TIMINGS.map((timed) =>
    results.filter((each) => each.study === 'headline' && each.timed === timed).sort((a, b) => a.median - b.median),
  );
  if (!cpu) return;
  const cpuAlgorithm = cpu.algorithm === 'vs' ? 'VS' : cpu.algorithm;
  const [device, algorithm] = kernel ? [adapter?.software ? 'software adapter' : 'GPU', 'VS'] : ['CPU', cpuAlgorithm];
  const ratio = kernel ? `, ${rounded(rateOf(kernel) / rateOf(cpu))} times this CPU` : '';
  byId('headline').textContent =
    `On this ${device}, ${algorithm} evaluates ${rounded(rateOf(kernel ?? cpu))} million cubic points a second${ratio}.`;
  const comparison = kernel
    ? ` The results stay on the device; with upload and readback it is ${rounded(rateOf(whole))} million. ` +
      `The CPU reaches ${rounded(rateOf(cpu))} million with ${cpuAlgorithm}, the faster of VS and rows, in f64.`
    : '';
  byId('method').textContent = `The points lie on grids over cubic triangles, and have three components.${comparison}`;
}
