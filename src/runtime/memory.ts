import { XannError } from "./errors.js";
import { PAGE_BYTES } from "./heap.js";

const DEFAULT_SHARED_BYTES = 2 ** 30;
/** Smaller, since an unshared memory takes all of its size at once. */
const DEFAULT_FIXED_BYTES = 2 ** 28;
const INITIAL_PAGES = 2;

export interface Reservation {
  readonly memory: WebAssembly.Memory;
  readonly maxBytes: number;
  readonly shared: boolean;
}

function tryMemory(descriptor: WebAssembly.MemoryDescriptor): WebAssembly.Memory | undefined {
  try {
    return new WebAssembly.Memory(descriptor);
  } catch {
    return undefined;
  }
}

function tryReserve(maxBytes: number, shared: boolean): Reservation | undefined {
  const maximum = Math.ceil(maxBytes / PAGE_BYTES);
  // Growing an unshared memory would detach every view of it, so that one starts at its full size.
  const memory = tryMemory(shared ? { initial: INITIAL_PAGES, maximum, shared } : { initial: maximum, maximum });
  if (!memory) return undefined;
  // An engine that has never heard of `shared` ignores it. The class itself is hidden from most pages.
  const isShared = Object.prototype.toString.call(memory.buffer) === "[object SharedArrayBuffer]";
  return isShared === shared ? { memory, maxBytes, shared } : undefined;
}

/** A memory whose views never detach: shared if the engine allows, else of fixed size. */
export function reserveMemory(maxHeapBytes: number | undefined): Reservation {
  if (typeof WebAssembly !== "object") throw new XannError("UNSUPPORTED_ENGINE", "this engine lacks WebAssembly");
  for (const shared of [true, false]) {
    const largest = maxHeapBytes ?? (shared ? DEFAULT_SHARED_BYTES : DEFAULT_FIXED_BYTES);
    for (let maxBytes = largest; maxBytes >= (maxHeapBytes ?? 2 ** 20); maxBytes /= 2) {
      const reservation = tryReserve(maxBytes, shared);
      if (reservation) return reservation;
    }
  }
  const wanted = maxHeapBytes === undefined ? "even 1 MiB" : `${maxHeapBytes} bytes (maxHeapBytes)`;
  throw new XannError("OUT_OF_MEMORY", `the engine does not grant a heap of ${wanted}`);
}
