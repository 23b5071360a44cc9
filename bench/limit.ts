import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import type { Simd } from "xann";
import { race } from "./timing.js";

const PASSES = 10_000;

/** The most multiply-adds a second that this engine's dot product gives. */
export async function measureLimit(simd: Simd): Promise<number> {
  const file = `build/dot-loop.${simd}.wasm`;
  const compiler = "node_modules/assemblyscript/bin/asc.js";
  execFileSync(process.execPath, [compiler, "bench/assembly/dot-loop.ts", "--target", simd, "--outFile", file]);
  const memory = new WebAssembly.Memory({ initial: 1, maximum: 1, shared: true });
  const { instance } = await WebAssembly.instantiate(readFileSync(file), { env: { memory } });
  const dotLoop = instance.exports.dotLoop as (passes: number) => number;
  const [seconds] = await race([() => dotLoop(PASSES)]);
  return dotLoop(PASSES) / seconds;
}
