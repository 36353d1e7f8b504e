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

/** A browser's clock may tick only once a millisecond, so a shorter run is repeated. */
const LEAST_MILLISECONDS = 10;
/** Compilers of JavaScript and WebAssembly optimise only what has run a while. */
const WARM_UP = { runs: 24, milliseconds: 400 };

/**
 * Warms each contender up, then times them in turn, round after round, so that a noisy spell on the machine hits all
 * of them and their ratios survive it.
 */
export async function timeInTurn(contenders: readonly (() => unknown)[], rounds = 5): Promise<Timing[]> {
  const seconds = contenders.map((): number[] => []);
  for (const run of contenders) {
    for (
      let runs = 0, start = performance.now();
      runs < WARM_UP.runs && performance.now() - start < WARM_UP.milliseconds;
      runs++
    )
      await run();
  }
  for (let round = 0; round < rounds; round++) {
    for (const [i, run] of contenders.entries()) {
      const start = performance.now();
      let runs = 0;
      for (; runs === 0 || performance.now() - start < LEAST_MILLISECONDS; runs++) await run();
      seconds[i].push((performance.now() - start) / 1000 / runs);
    }
  }
  return seconds.map(summarise);
}
