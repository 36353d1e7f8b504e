/** Seconds for one run. */
export interface Timing {
  median: number;
  min: number;
  max: number;
}

export function summarise(seconds: readonly number[]): Timing {
  const sorted = seconds.toSorted((a, b) => a - b);
  const middle = (sorted.length - 1) / 2;
  const median = (sorted[Math.floor(middle)] + sorted[Math.ceil(middle)]) / 2;
  return { median, min: sorted[0], max: sorted[sorted.length - 1] };
}

/**
 * Warms each contender up, then times them in turn, round after round, so that a noisy spell on the machine hits all
 * of them and their ratios survive it.
 */
export async function timeInTurn(contenders: readonly (() => unknown)[], rounds = 5): Promise<Timing[]> {
  const seconds = contenders.map((): number[] => []);
  for (const run of contenders) await run();
  for (let round = 0; round < rounds; round++) {
    for (const [i, run] of contenders.entries()) {
      const start = performance.now();
      await run();
      seconds[i].push((performance.now() - start) / 1000);
    }
  }
  return seconds.map(summarise);
}
