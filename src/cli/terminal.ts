/** Messages and progress go to standard error, so that standard output holds only data. */
const { stderr } = process;

const BAR_WIDTH = 30;
const MILLISECONDS_BETWEEN_BARS = 100;
let lastBar = performance.now();
let barShown = false;

export function clearProgress(): void {
  if (barShown) stderr.write('\r\x1b[K');
  barShown = false;
}

export function showProgress(fraction: number): void {
  if (!stderr.isTTY || performance.now() - lastBar < MILLISECONDS_BETWEEN_BARS) return;
  lastBar = performance.now();
  barShown = true;
  stderr.write(`\r[${'#'.repeat(Math.round(fraction * BAR_WIDTH)).padEnd(BAR_WIDTH)}] ${Math.floor(100 * fraction)}%`);
}

/** Text from a file cannot break a line or steer the terminal. */
export function printable(text: string): string {
  return text
    .replace(/\s*\n\s*/g, ' ')
    .replace(/\p{Cc}/gu, (mark) => `\\u${mark.charCodeAt(0).toString(16).padStart(4, '0')}`);
}

export function tell(message: string): void {
  clearProgress();
  stderr.write(`${printable(message)}\n`);
}

export function warn(message: string): void {
  tell(`warning: ${message}`);
}

export const formatCount = (count: number): string => count.toLocaleString('en');
