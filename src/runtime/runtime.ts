import { instantiate, instantiateSync } from "@assemblyscript/loader";
import { compile, compileSync, engineMayRelax, refuseRelaxed } from "./builds.js";
import { XannError, refuse } from "./errors.js";
import type { Wasm } from "./generated/abi.js";
import { buildName } from "./generated/binaries.js";
import { Heap } from "./heap.js";
import { reserveMemory, type Reservation } from "./memory.js";
import type { Rounding, Settings, Simd } from "./options.js";
import { Pool } from "./threads/pool.js";
import type { Imports } from "./threads/spawn.js";

/** One wasm instance with its memory: what stands behind an `nn`. */
export interface Runtime {
  readonly wasm: Wasm;
  readonly heap: Heap;
  readonly rounding: Rounding;
  readonly simd: Simd;
  readonly pool?: Pool;
}

/** Registered, so that `xann/model` finds the runtime also when a program holds two copies of this package. */
export const RUNTIME = Symbol.for("xann.runtime");

export function runtimeOf(nn: object): Runtime {
  const runtime = (nn as { [RUNTIME]?: Runtime } | null | undefined)?.[RUNTIME];
  return runtime ?? refuse("nn", nn, "come from createNNSync() or await createNN()");
}

function importsFor(settings: Settings, { memory }: Reservation): Imports {
  return { memory, roundsTwice: Number(settings.rounding === "double") };
}

/** A module of another version would link, and then misread its arguments. */
function suppliedModule({ module }: Settings, { shared }: Reservation): WebAssembly.Module | undefined {
  if (!module) return undefined;
  if (WebAssembly.Module.customSections(module, buildName).length === 0) {
    refuse("the option module", module, "be this version's xann/standard.wasm or xann/relaxed.wasm");
  }
  if (!shared)
    throw new XannError("UNSUPPORTED_ENGINE", "the option module needs shared memory, which this engine lacks");
  return module;
}

/** The loader's own exports wrap every call, so we take the instance's. */
function assemble(instance: WebAssembly.Instance, settings: Settings, { memory, maxBytes }: Reservation): Runtime {
  const wasm = instance.exports as unknown as Wasm;
  const simd = wasm.isRelaxedBuild() ? "relaxed" : "standard";
  if (settings.simd !== "auto" && settings.simd !== simd)
    refuse("the option simd", settings.simd, `match the module, which is the ${simd} build`);
  if (simd === "relaxed" && !(engineMayRelax() && wasm.relaxedDotIsExact())) refuseRelaxed();
  return { wasm, heap: new Heap(memory, wasm.heapStart(), maxBytes), rounding: settings.rounding, simd };
}

export function createRuntimeSync(settings: Settings): Runtime {
  const reservation = reserveMemory(settings.maxHeapBytes);
  const module = suppliedModule(settings, reservation) ?? compileSync(settings, reservation);
  const { instance } = instantiateSync(module, { env: importsFor(settings, reservation) });
  return assemble(instance, settings, reservation);
}

export async function createRuntime(settings: Settings): Promise<Runtime> {
  const reservation = reserveMemory(settings.maxHeapBytes);
  const module = suppliedModule(settings, reservation) ?? (await compile(settings, reservation));
  const { instance } = await instantiate(module, { env: importsFor(settings, reservation) });
  const runtime = assemble(instance, settings, reservation);
  if (settings.threads === 1 || !reservation.shared) return runtime;
  // Fresh imports: the loader adds functions to its own, which cannot be sent.
  const pool = await Pool.start(
    settings.threads,
    module,
    importsFor(settings, reservation),
    runtime.wasm,
    runtime.heap,
  );
  return { ...runtime, pool };
}
