import benny from "benny";

/** One run of the thing to time. A promise is awaited. */
export type Contestant = () => unknown;

export interface RaceOptions {
  /** How often the contestants take turns. */
  rounds?: number;
  /** How long a turn lasts, at least. */
  turnSeconds?: number;
  /** How long each contestant runs before any is timed, so that the engine has optimized it. */
  warmUpSeconds?: number;
}

/** Long enough for the clock's cost and resolution not to matter, short enough to fall between interruptions. */
const SAMPLE_SECONDS = 0.001;

interface Sampler {
  readonly runs: number;
  readonly sample: () => void | Promise<void>;
}

function repeat(contestant: Contestant, isAsync: boolean, runs: number): Sampler["sample"] {
  if (isAsync) {
    return async () => {
      for (let i = 0; i < runs; i++) await contestant();
    };
  }
  return () => {
    for (let i = 0; i < runs; i++) contestant();
  };
}

function processorSeconds(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1e6;
}

/** Runs a contestant for `seconds` of processor time, which a busy machine cannot cut short, and sizes its samples. */
async function warmUp(contestant: Contestant, seconds: number): Promise<Sampler> {
  const end = processorSeconds() + seconds;
  const firstResult = contestant();
  const isAsync = firstResult instanceof Promise;
  await firstResult;
  let runs = 1;
  while (processorSeconds() < end) {
    const start = performance.now();
    await repeat(contestant, isAsync, runs)();
    if (performance.now() - start < 1000 * SAMPLE_SECONDS) runs *= 2;
  }
  return { runs, sample: repeat(contestant, isAsync, runs) };
}

/** benny announces each suite, and has no option not to. */
async function silently<T>(work: () => Promise<T>): Promise<T> {
  const { log } = console;
  console.log = () => {};
  try {
    return await work();
  } finally {
    console.log = log;
  }
}

/**
 * The best time of one run of each contestant, in seconds. They take short turns, so that a busy spell of the machine
 * slows all of them or none.
 */
export async function race(
  contestants: readonly Contestant[],
  { rounds = 5, turnSeconds = 0.05, warmUpSeconds = 0.2 }: RaceOptions = {},
): Promise<number[]> {
  const samplers: Sampler[] = [];
  for (const contestant of contestants) samplers.push(await warmUp(contestant, warmUpSeconds));

  const options = { delay: 0, minSamples: 1, minTime: SAMPLE_SECONDS / 4, maxTime: turnSeconds };
  // Bound, because benny would otherwise recompile the function from its text, without its variables.
  const turns = samplers.map(({ sample }, index) => benny.add(String(index), sample.bind(null), options));
  const best = samplers.map(() => Infinity);
  for (let round = 0; round < rounds; round++) {
    const { results } = await silently(() => benny.suite("race", ...turns));
    results.forEach(({ details }, index) => {
      best[index] = Math.min(best[index], details.min / samplers[index].runs);
    });
  }
  return best;
}
