// The shared words through which threads divide a convolution.
//
// Each thread has a range of the parts, which keeps its data in its own cache from layer to layer, and then helps with
// the others' ranges. So a worker that is asleep, or dead, delays nobody unless it holds a part. A thread reads the
// job only after claiming a part of it: until that part is done, the caller cannot post another.

import type { Wasm } from "../generated/abi.js";

/** Words that different threads write are a cache line apart. */
const LINE = 16;

export const enum Slot {
  /** Rises with each job. */
  Generation = 0,
  Plan,
  Output,
  Input,
  Scratch,
  ScratchPerThread,
  Parts,
  Finished = LINE,
  Failed = LINE + 1,
  Sleepers = 2 * LINE,
  FirstRange = 3 * LINE,
}

/** A planned convolution. */
export interface Job {
  readonly plan: number;
  readonly parts: number;
  readonly scratchPerThread: number;
  /** Its time, in multiply-adds of the fastest loop. */
  readonly cost: number;
}

export function boardLength(threads: number): number {
  return Slot.FirstRange + threads * LINE;
}

export class Board {
  constructor(
    readonly words: Int32Array,
    private readonly threads: number,
    private readonly wasm: Wasm,
  ) {}

  post({ plan, parts, scratchPerThread }: Job, output: number, input: number, scratch: number): void {
    const { words } = this;
    words[Slot.Plan] = plan;
    words[Slot.Output] = output;
    words[Slot.Input] = input;
    words[Slot.Scratch] = scratch;
    words[Slot.ScratchPerThread] = scratchPerThread;
    words[Slot.Parts] = parts;
    words[Slot.Finished] = 0;
    for (let range = 0; range < this.threads; range++) {
      Atomics.store(words, Slot.FirstRange + range * LINE, this.startOf(range + 1) - this.startOf(range));
    }
    Atomics.add(words, Slot.Generation, 1);
    if (Atomics.load(words, Slot.Sleepers) > 0) Atomics.notify(words, Slot.Generation);
  }

  /** Runs parts until none is left to claim. */
  work(thread: number): void {
    const { words, threads } = this;
    let finished = 0;
    for (let turn = 0; turn < threads; turn++) {
      const range = (thread + turn) % threads;
      const unclaimed = Slot.FirstRange + range * LINE;
      for (let left = Atomics.load(words, unclaimed); left > 0; left = Atomics.load(words, unclaimed)) {
        if (Atomics.compareExchange(words, unclaimed, left, left - 1) !== left) continue;
        const part = this.startOf(range + 1) - left;
        const scratch = words[Slot.Scratch] + thread * words[Slot.ScratchPerThread];
        this.wasm.convolve(words[Slot.Plan], words[Slot.Output], words[Slot.Input], scratch, part, part + 1);
        finished++;
      }
    }
    if (finished > 0) Atomics.add(words, Slot.Finished, finished);
  }

  private startOf(range: number): number {
    return Math.ceil((this.words[Slot.Parts] * range) / this.threads);
  }
}
