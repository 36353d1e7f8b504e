import type { EstimateRequest } from '../analyst/estimate.js';
import type { Analyst } from '../analyst/worker.js';
import { Task } from '../page/busy.js';
import { byId, formatCount, formatNumber } from '../page/dom.js';
import { showPlot } from '../page/plot.js';

/** The estimate is made again on the CPU, from the first points of the same stream. */
const MOST_POINTS = 1e6;

let running: Task | undefined;

/** Plots the running mean against the number of points, around the true mean. */
export async function showConvergence(
  analyst: Analyst,
  label: string,
  { options, of }: EstimateRequest,
): Promise<void> {
  running?.cancel();
  const task = (running = new Task());
  const request = { options: { ...options, count: Math.min(options.count, MOST_POINTS) }, of };
  const [frame, caption] = ['convergence', 'estimate'].map(byId);
  await task.run(async () => {
    const run = task.phase('Estimating');
    const estimates = await analyst.call('estimates', request, run);
    const exact = await analyst.call('mean', request, run);
    const last = estimates.at(-1);
    if (!last) {
      frame.replaceChildren();
      caption.textContent = `These cells have no ${label}.`;
      return;
    }
    const [low, high] = [-2, 2].map((errors) => estimates.map(({ mean, error }) => mean + errors * error));
    await showPlot(frame, [...low, ...high], (plot) => ({
      x: { type: 'log', label: 'points' },
      y: { label },
      marks: [
        plot.areaY(estimates, { x: 'count', y1: low, y2: high, fill: 'var(--accent)', fillOpacity: 0.18 }),
        plot.ruleY(exact === undefined ? [] : [exact], { strokeDasharray: '4 3' }),
        plot.line(estimates, { x: 'count', y: 'mean', stroke: 'var(--accent)', strokeWidth: 2 }),
      ],
    }));
    // As many digits as the points can tell, and two more.
    const place = Math.floor(Math.log10(last.error || 1e-6 * Math.abs(last.mean) || 1)) - 2;
    const format = (value: number): string => value.toFixed(Math.max(0, Math.min(100, -place)));
    caption.textContent = [
      `${formatCount(last.count)} points give ${format(last.mean)}.`,
      exact !== undefined &&
        `Quadrature gives ${format(exact)} (dashed), ${formatNumber(Math.abs(last.mean - exact), 2)} away.`,
      options.distribution === 'parametric'
        ? 'These points favour small cells, so they need not converge to the true mean.'
        : 'The band is two standard errors of random points; low-discrepancy points do better.',
    ]
      .filter(Boolean)
      .join(' ');
  });
}
