import workerThreads from "node:worker_threads";
import { afterEach, describe, expect, test, vi } from "vitest";
import { createNN, createNNSync } from "xann";
import { Board } from "../../src/runtime/threads/board.js";
import { runLayer, type Layer } from "../kernels/engine/harness.js";
import { runNode } from "../support/node.js";

const window3 = { taps: 3, step: 1, dilation: 1, padding: 1 };
const large = { rows: window3, columns: window3, values: "any", seed: 5 };
const LAYERS = [
  { ...large, arithmetic: "int8", depthwise: false, input: [25, 27, 9], output: [25, 27, 20] },
  { ...large, arithmetic: "int8", depthwise: true, input: [30, 31, 20], output: [30, 31, 20] },
  { ...large, arithmetic: "int16Wide", depthwise: false, input: [25, 27, 5], output: [25, 27, 21], planarOutput: true },
  { ...large, arithmetic: "float", depthwise: true, input: [30, 31, 10], output: [30, 31, 20] },
] as Layer[];

/** Starts an instance whose workers run `change(source)`, and hands them over. */
async function withWorkers(change: (source: string) => string) {
  const workers: workerThreads.Worker[] = [];
  const { Worker } = workerThreads;
  vi.spyOn(workerThreads, "Worker").mockImplementation(function (source, options) {
    workers.push(new Worker(change(source), options));
    return workers.at(-1);
  });
  return { nn: await createNN({ threads: 2 }), workers };
}

/** A worker whose wasm does `action` in place of a part. */
const failing = (action: string) => (source: string) =>
  `WebAssembly.Instance = class { exports = { convolve() { ${action} } } };${source}`;

function expectExact(nn, layer: Layer) {
  const { actual, expected } = runLayer(nn, layer);
  expect(Buffer.from(actual.buffer).equals(Buffer.from(expected.buffer))).toBe(true);
}

afterEach(() => vi.restoreAllMocks());

describe("threads", () => {
  test.each([2, 5])("%i give the same bytes", async (threads) => {
    const nn = await createNN({ threads });
    expect(nn.threads).toBe(threads);
    const post = vi.spyOn(Board.prototype, "post");
    for (const layer of LAYERS) expectExact(nn, layer);
    expect(post).toHaveBeenCalledTimes(LAYERS.length);
  });

  test("workers can do a whole layer, in memory that grew after they started", async () => {
    const nn = await createNN({ threads: 2, rounding: "single" });
    nn.alloc(Int8Array, 2 ** 22);
    vi.spyOn(Board.prototype, "work").mockImplementation(() => {});
    expectExact(nn, LAYERS[0]);
  });

  test("a small layer stays on the calling thread", async () => {
    const post = vi.spyOn(Board.prototype, "post");
    expectExact(await createNN({ threads: 2 }), { ...LAYERS[0], output: [5, 5, 20] });
    expect(post).not.toHaveBeenCalled();
  });

  test("createNNSync has one", () => {
    expect(createNNSync({ threads: 4 }).threads).toBe(1);
  });

  test("a worker that cannot start leaves one", async () => {
    const { nn } = await withWorkers(() => "throw new Error()");
    expect(nn.threads).toBe(1);
    expectExact(nn, LAYERS[0]);
  });

  test("a worker that dies while idle is done without", async () => {
    const { nn, workers } = await withWorkers((source) => source);
    await workers[0].terminate();
    expect(nn.threads).toBe(1);
    expectExact(nn, LAYERS[0]);
  });

  test.each([
    ["throws", "throw new Error()"],
    ["vanishes", "process.exit(1)"],
  ])("a worker that %s in a part gives an error, and leaves the instance usable", async (_, action) => {
    const { nn } = await withWorkers(failing(action));
    vi.spyOn(Board.prototype, "work").mockImplementationOnce(() => {});
    let now = Date.now();
    vi.spyOn(Date, "now").mockImplementation(() => (now += 10));
    expect(() => runLayer(nn, LAYERS[0])).toThrow(expect.objectContaining({ code: "WORKER_FAILED" }));
    expect(nn.threads).toBe(1);
    expectExact(nn, LAYERS[0]);
  });

  test("workers do not keep a process alive", () => {
    expect(runNode([], "console.log((await createNN({ threads: 3 })).threads)")).toBe("3");
  });
});
