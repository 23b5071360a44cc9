import { XannError } from "../errors.js";
import type { Wasm } from "../generated/abi.js";
import { workerSource } from "../generated/binaries.js";
import type { Heap } from "../heap.js";
import { Board, Slot, boardLength, type Job } from "./board.js";
import { canSpawn, spawn, type Imports, type WorkerHandle } from "./spawn.js";

/** A worker is given up after this long, plus the time of a part on an engine a hundred times slower than usual. */
const PATIENCE_MS = 3000;
const SLOWEST_COST_PER_MS = 100_000;
/** Spins between two looks at the clock. */
const SPINS = 20_000;

function terminateAll(workers: Set<WorkerHandle>): void {
  for (const worker of workers) worker.terminate();
  workers.clear();
}

let abandoned: FinalizationRegistry<Set<WorkerHandle>> | undefined;

/** Workers that share the parts of a convolution with the calling thread. They end when the pool is collected. */
export class Pool {
  private constructor(
    /** The threads that were asked for; each needs its own scratch. */
    readonly size: number,
    private readonly board: Board,
    private readonly workers: Set<WorkerHandle>,
  ) {}

  /** Undefined where no worker starts. */
  static async start(
    threads: number,
    module: WebAssembly.Module,
    env: Imports,
    wasm: Wasm,
    heap: Heap,
  ): Promise<Pool | undefined> {
    if (!canSpawn()) return undefined;
    const length = boardLength(threads);
    const address = heap.allocate(4 * length);
    const workers = new Set<WorkerHandle>();
    const assignments = Array.from({ length: threads - 1 }, (_, i) => ({
      module,
      env,
      address,
      length,
      thread: i + 1,
      threads,
    }));
    await Promise.all(assignments.map((assignment) => spawn(workerSource, assignment, workers)));
    if (workers.size === 0) return undefined;
    const pool = new Pool(threads, new Board(heap.view(Int32Array, address, length), threads, wasm), workers);
    (abandoned ??= new FinalizationRegistry(terminateAll)).register(pool, workers);
    return pool;
  }

  /** The caller's included. */
  get liveThreads(): number {
    return this.workers.size + 1;
  }

  /** Runs all parts of a job, and returns when they are done. */
  convolve(job: Job, output: number, input: number, scratch: number): void {
    const { words } = this.board;
    this.board.post(job, output, input, scratch);
    this.board.work(0);
    let deadline = Infinity;
    // The wait is shorter than a part, and a page's main thread may not sleep.
    for (let spin = 1; Atomics.load(words, Slot.Finished) !== job.parts; spin++) {
      if (spin % SPINS !== 0) continue;
      deadline = Math.min(deadline, Date.now() + PATIENCE_MS + job.cost / job.parts / SLOWEST_COST_PER_MS);
      if (Date.now() > deadline || Atomics.load(words, Slot.Failed) !== 0) this.giveUp();
    }
  }

  private giveUp(): never {
    terminateAll(this.workers);
    throw new XannError("WORKER_FAILED", "a worker thread stopped answering; this instance now runs on one thread");
  }
}
