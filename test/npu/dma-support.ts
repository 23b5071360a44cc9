import { expect } from "vitest";
import { DmaEngine, type DmaOptions } from "xann/npu";
import { randomBytes, thrownBy } from "../model/builders.js";

export const PAD = 0x1000_0000;

/** An engine with random bytes in DRAM, and one empty scratchpad at `PAD`. */
export function setUp(dramBytes = 0x4000, padBytes = 0x4000, options: Partial<DmaOptions> = {}) {
  const dram = new Uint8Array(dramBytes);
  const noise = randomBytes(Math.min(dramBytes, 65521), 1);
  for (let at = 0; at < dramBytes; at += noise.length) dram.set(noise.subarray(0, dramBytes - at), at);
  const pad = new Uint8Array(padBytes);
  const engine = new DmaEngine({
    dram,
    scratchpads: [{ name: "pad", address: PAD, bytes: pad }],
    trace: true,
    ...options,
  });
  const run = (chain, laps?: number) => {
    const table = engine.submit(chain, laps);
    engine.run();
    return table;
  };
  /** The error of a chain that must be refused, and change nothing. */
  const refusal = (chain) => {
    const before = Buffer.concat([dram, pad]);
    const error = thrownBy(() => run(chain));
    expect([engine.step(), engine.counters.descriptors, before.equals(Buffer.concat([dram, pad]))]).toEqual([
      false,
      0,
      true,
    ]);
    return error;
  };
  return { dram, pad, engine, run, refusal, bursts: () => engine.trace.flatMap((entry) => entry.bursts) };
}

export function linear(source: number, destination: number, bytes: number, fields = {}) {
  return { source, destination, extension: { mode: "strided", rowBytes: bytes } as const, ...fields };
}

/** `valueAt` for every index of `shape`, last index fastest. */
export function enumerate(shape: number[], valueAt: (...index: number[]) => number, index: number[] = []): number[] {
  if (index.length === shape.length) return [valueAt(...index)];
  return Array.from({ length: shape[index.length] }, (_, i) => enumerate(shape, valueAt, [...index, i])).flat();
}

/** `actual` starts with `expected`, and holds nothing after it. */
export function expectArrived(actual: ArrayLike<number>, expected: ArrayLike<number>) {
  const wrong = Array.prototype.findIndex.call(actual, (value, i) => value !== (expected[i] ?? 0));
  expect(wrong, `element ${wrong} is ${actual[wrong]}, not ${expected[wrong]}`).toBe(-1);
  expect(actual.length).toBeGreaterThanOrEqual(expected.length);
}
