import { instantiateSync } from "@assemblyscript/loader";
import { unpackBinary } from "./binary.js";
import { refuse } from "./errors.js";
import type { Wasm } from "./generated/abi.js";
import { standard } from "./generated/binaries.js";
import { Heap } from "./heap.js";
import { reserveMemory } from "./memory.js";
import type { Rounding, Settings, Simd } from "./options.js";

/** One wasm instance with its memory: what stands behind an `nn`. */
export interface Runtime {
  readonly wasm: Wasm;
  readonly heap: Heap;
  readonly rounding: Rounding;
  readonly simd: Simd;
}

/** Registered, so that `xann/model` finds the runtime also when a program holds two copies of this package. */
export const RUNTIME = Symbol.for("xann.runtime");

export function runtimeOf(nn: object): Runtime {
  const runtime = (nn as { [RUNTIME]?: Runtime } | null | undefined)?.[RUNTIME];
  return runtime ?? refuse("nn", nn, "come from createNNSync() or await createNN()");
}

let compiled: WebAssembly.Module | undefined;

export function createRuntimeSync(settings: Settings): Runtime {
  const { memory, maxBytes, shared } = reserveMemory(settings.maxHeapBytes);
  compiled ??= new WebAssembly.Module(unpackBinary(standard, shared));
  const env = { memory, roundsTwice: Number(settings.rounding === "double") };
  const wasm = instantiateSync(compiled, { env }).instance.exports as unknown as Wasm;
  return { wasm, heap: new Heap(memory, wasm.heapStart(), maxBytes), rounding: settings.rounding, simd: "standard" };
}

export async function createRuntime(settings: Settings): Promise<Runtime> {
  return createRuntimeSync(settings);
}
