import type { LineReadings, Readings } from '../analyst/readings.js';
import { channelAt, type Channel } from '../common/channels.js';
import { byId, element, formatNumber } from '../page/dom.js';
import { showPlot } from '../page/plot.js';

/** A position far from the origin needs more digits. */
const format = (value: number): string =>
  formatNumber(value, Math.min(15, Math.max(7, Math.ceil(Math.log10(Math.abs(value))) + 5)));

export function showPoint(point: Readings | undefined): void {
  const list = (values: ArrayLike<number>): string => Array.from(values, format).join(', ');
  const rows = point
    ? [
        ['Cell', Number.isNaN(point.cellIds[0]) ? 'none here' : String(point.cellIds[0])],
        ['Position', list(point.positions)],
        ...Object.entries(point.fields).flatMap(([name, values]) =>
          Number.isNaN(values[0]) ? [] : [[name, list(values)]],
        ),
      ]
    : [];
  byId('picked').replaceChildren(...rows.flatMap(([name, text]) => [element('dt', '', name), element('dd', '', text)]));
}

/** The channel along the line, with gaps where the line is in no cell. */
export async function showLine(line: LineReadings | undefined, channel: Channel | undefined): Promise<void> {
  const frame = byId('plot');
  if (!line) return frame.replaceChildren();
  const x = Array.from(line.distances);
  const y = channel ? x.map((_, i) => channelAt(line.fields[channel.field] ?? [], i, channel)) : [];
  byId('length').value =
    `The line ${line.followsSurface ? 'follows the model, and ' : ''}is ${format(x[x.length - 1])} long.`;
  if (!channel || y.every(Number.isNaN) || y.every((value) => value === undefined))
    return frame.replaceChildren(element('p', 'note', 'The line meets no field to plot.'));
  await showPlot(frame, y, (plot) => ({
    x: { label: 'distance', ticks: 5 },
    y: { label: channel.label },
    marks: [plot.line(x, { x, y, stroke: 'var(--accent)', strokeWidth: 2 })],
  }));
}
