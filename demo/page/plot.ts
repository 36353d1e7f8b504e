import type * as Plot from '@observablehq/plot';
import { formatNumber } from './dom.js';
import { digitsFor } from './legend.js';

/** Draws a small chart into `frame`. `values` are those on the vertical axis. The library is loaded at the first one. */
export async function showPlot(
  frame: HTMLElement,
  values: number[],
  describe: (plot: typeof Plot) => Plot.PlotOptions,
): Promise<void> {
  const plot = await import('@observablehq/plot');
  const finite = values.filter(Number.isFinite);
  const range = [Math.min(...finite), Math.max(...finite)];
  const tickFormat = (value: number): string => formatNumber(value, digitsFor(range) || 4);
  const { y, ...options } = describe(plot);
  const longest = Math.max(...range.map((end) => tickFormat(end).length));
  frame.replaceChildren(
    plot.plot({
      width: frame.clientWidth || 296,
      height: 180,
      marginLeft: 14 + 6 * longest,
      marginBottom: 32,
      y: { grid: true, nice: true, tickFormat, ...y },
      ...options,
    }),
  );
}
