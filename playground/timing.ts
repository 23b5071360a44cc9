/** The mean time of `work` in microseconds, over at least `milliseconds`. A browser's clock is too coarse for one run. */
export function timeEach(work: () => unknown, milliseconds: number): number {
  const start = performance.now();
  let runs = 0;
  let elapsed;
  do {
    work();
    runs++;
    elapsed = performance.now() - start;
  } while (elapsed < milliseconds);
  return (1000 * elapsed) / runs;
}

/** The best mean of any millisecond among `milliseconds`, which leaves out the machine's other work. */
export function bestTime(work: () => unknown, milliseconds: number): number {
  let best = Infinity;
  timeEach(() => (best = Math.min(best, timeEach(work, 1))), milliseconds);
  return best;
}
