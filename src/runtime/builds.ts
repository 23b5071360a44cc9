// Choosing between the two wasm builds, and compiling the choice.

import { decodeHex, unpackBuild } from "./binary.js";
import { XannError } from "./errors.js";
import { probe, relaxed, standard } from "./generated/binaries.js";
import type { Reservation } from "./memory.js";
import type { Settings, Simd } from "./options.js";

/** A signed weight and an unsigned input, four times over. These show saturation and either wrong sign. */
const EXTREME_PRODUCTS = [
  [-128, 255],
  [127, 255],
  [-128, 128],
];
const EMPTY_MODULE = [0, 0x61, 0x73, 0x6d, 1, 0, 0, 0];

const BUILDS = { standard, relaxed };
const compiled: Record<string, WebAssembly.Module> = {};

/** Before Node 22, relaxed SIMD is an experiment whose answers change as code tiers up. */
export function engineMayRelax(): boolean {
  return !(parseInt(globalThis.process?.versions?.node) < 22);
}

function relaxedDotIsExact(): boolean {
  try {
    const { exports } = new WebAssembly.Instance(new WebAssembly.Module(decodeHex(probe)));
    const dot = exports.relaxedDot as (weights: number, inputs: number) => number;
    const fourTimes = (byte: number): number => (byte & 0xff) * 0x01010101;
    return EXTREME_PRODUCTS.every(([weight, input]) => dot(fourTimes(weight), fourTimes(input)) === 4 * weight * input);
  } catch {
    return false;
  }
}

export function refuseRelaxed(): never {
  throw new XannError(
    "UNSUPPORTED_ENGINE",
    'the relaxed build needs an exact relaxed-SIMD dot product, which this engine or processor lacks; use simd: "auto" or the standard build',
  );
}

function chooseBuild({ simd }: Settings): Simd {
  if (simd !== "standard" && engineMayRelax() && relaxedDotIsExact()) return "relaxed";
  return simd === "relaxed" ? refuseRelaxed() : "standard";
}

/** A policy forbids even the empty module. An engine that takes that one can only object to the instructions. */
function explainFailure(error: unknown): never {
  let cause = "this engine lacks WebAssembly SIMD (it needs Node 20, Chrome 91, Firefox 89 or Safari 16.4)";
  try {
    new WebAssembly.Module(Uint8Array.from(EMPTY_MODULE));
  } catch {
    cause =
      "compiling WebAssembly is forbidden here: add 'wasm-unsafe-eval' to script-src in the Content Security Policy, or pass the option `module`";
  }
  if (error instanceof RangeError)
    cause = "the engine refuses to compile here: await createNN(), or pass the option `module`";
  throw new XannError("UNSUPPORTED_ENGINE", `${cause} (${String(error)})`);
}

export function compileSync(settings: Settings, { shared }: Reservation): WebAssembly.Module {
  const simd = chooseBuild(settings);
  try {
    return (compiled[`${simd} ${shared}`] ??= new WebAssembly.Module(unpackBuild(BUILDS[simd], shared)));
  } catch (error) {
    explainFailure(error);
  }
}

/** Engines compile functions as they are first called, so waiting for a thread would take longer than the work. */
export async function compile(settings: Settings, { shared }: Reservation): Promise<WebAssembly.Module> {
  const simd = chooseBuild(settings);
  const key = `${simd} ${shared}`;
  if (key in compiled) return compiled[key];
  const bytes = unpackBuild(BUILDS[simd], shared);
  try {
    compiled[key] = new WebAssembly.Module(bytes);
  } catch {
    // Older browsers refuse that on a page's main thread.
    compiled[key] = await WebAssembly.compile(bytes).catch(explainFailure);
  }
  return compiled[key];
}
