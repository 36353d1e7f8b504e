// Messages and progress go to standard error, by way of main.ts, so that standard output holds only data.
import { printable, type Report } from './reports.js';

const MILLISECONDS_BETWEEN_BARS = 100;
let lastBar = performance.now();

/** Resolves once it is on its way. */
export function report(news: Report): Promise<void> {
  return new Promise((resolve) => process.send?.(news, () => resolve()));
}

export function showProgress(progress: number): void {
  if (performance.now() - lastBar < MILLISECONDS_BETWEEN_BARS) return;
  lastBar = performance.now();
  void report({ progress });
}

export function tell(message: string): void {
  void report({ text: `${printable(message)}\n` });
}

const warned = new Set<string>();

/** Each warning is given once, however many steps cause it. */
export function warn(message: string): void {
  if (!warned.has(message)) tell(`warning: ${message}`);
  warned.add(message);
}

export const formatCount = (count: number): string => count.toLocaleString('en');

export const formatNumber = (value: number): string => String(Number(value.toPrecision(10)));

/** With the digits that hold of a range known to a millionth of its width. */
export function formatRange(min: number, max: number): string {
  const [size, width] = [Math.max(-min, max), max - min];
  if (!(width > 1e-13 * size)) return String(Number((min / 2 + max / 2).toPrecision(12)));
  const place = Math.floor(Math.log10(width)) - 4;
  return [min, max].map((end) => Number((Math.round(end / 10 ** place) * 10 ** place).toPrecision(15))).join(' to ');
}
