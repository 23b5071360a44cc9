// Starting a worker, in Node or in a browser.

/** Of a wasm instance. */
export type Imports = { memory: WebAssembly.Memory; roundsTwice: number };

/** All that a worker is ever sent. */
export interface Assignment {
  readonly module: WebAssembly.Module;
  readonly env: Imports;
  /** Of the board's words. */
  readonly address: number;
  readonly length: number;
  readonly thread: number;
  readonly threads: number;
}

export interface WorkerHandle {
  terminate(): unknown;
}

const START_DEADLINE_MS = 10_000;

/** Not an import, which would break bundlers that build for the browser. */
// eslint-disable-next-line @typescript-eslint/consistent-type-imports
export function nodeWorkerThreads(): typeof import("node:worker_threads") | undefined {
  return globalThis.process?.getBuiltinModule?.("node:worker_threads");
}

function launch(source: string, assignment: Assignment, onReady: () => void, onEnd: () => void): WorkerHandle {
  const node = nodeWorkerThreads();
  if (node) {
    // The parent's flags might name loaders, or make `source` a module.
    const worker = new node.Worker(source, { eval: true, execArgv: [] });
    worker.once("message", onReady).once("error", onEnd).once("exit", onEnd).postMessage(assignment);
    worker.unref();
    return worker;
  }
  const url = URL.createObjectURL(new Blob([source], { type: "text/javascript" }));
  const worker = new Worker(url);
  URL.revokeObjectURL(url);
  worker.onmessage = onReady;
  worker.onerror = onEnd;
  worker.postMessage(assignment);
  return worker;
}

/** Whether a shared memory may be sent to a worker. Asking first keeps a page's console quiet. */
export function canSpawn(): boolean {
  return nodeWorkerThreads() !== undefined || (globalThis.crossOriginIsolated && typeof Worker === "function");
}

/** Adds a worker to `live` for as long as it runs. Resolves when it is ready, or has failed to start. */
export function spawn(source: string, assignment: Assignment, live: Set<WorkerHandle>): Promise<void> {
  return new Promise((resolve) => {
    let worker: WorkerHandle | undefined;
    const settle = (isReady: boolean): void => {
      clearTimeout(deadline);
      if (worker && isReady) live.add(worker);
      else if (worker) {
        live.delete(worker);
        worker.terminate();
      }
      resolve();
    };
    // The timer also keeps Node alive until then.
    const deadline = setTimeout(() => settle(false), START_DEADLINE_MS);
    try {
      worker = launch(
        source,
        assignment,
        () => settle(true),
        () => settle(false),
      );
    } catch {
      settle(false);
    }
  });
}
