// A worker's whole program. The build bundles it into a string, so that there is no file to locate.

import type { Wasm } from "../generated/abi.js";
import { Board, Slot } from "./board.js";
import { nodeWorkerThreads, type Assignment } from "./spawn.js";

/** About a millisecond of looking for the next layer, before a sleep that takes much longer to end. */
const SPINS = 100_000;

function awaitJob(words: Int32Array, seen: number): void {
  for (let spin = 0; spin < SPINS; spin++) if (Atomics.load(words, Slot.Generation) !== seen) return;
  Atomics.add(words, Slot.Sleepers, 1);
  Atomics.wait(words, Slot.Generation, seen);
  Atomics.sub(words, Slot.Sleepers, 1);
}

function serve({ module, env, address, length, thread, threads }: Assignment, reportReady: () => void): void {
  const wasm = new WebAssembly.Instance(module, { env }).exports as unknown as Wasm;
  const board = new Board(new Int32Array(env.memory.buffer, address, length), threads, wasm);
  reportReady();
  try {
    for (;;) {
      const seen = Atomics.load(board.words, Slot.Generation);
      board.work(thread);
      awaitJob(board.words, seen);
    }
  } finally {
    Atomics.store(board.words, Slot.Failed, 1);
  }
}

const parent = nodeWorkerThreads()?.parentPort;
if (parent) parent.once("message", (assignment: Assignment) => serve(assignment, () => parent.postMessage(null)));
else self.onmessage = ({ data }: MessageEvent<Assignment>): void => serve(data, () => self.postMessage(null));
