import { readFileSync } from "node:fs";
import { describe, expect, test, vi } from "vitest";
import { createNN, createNNSync } from "xann";
import { runtimeOf } from "../../src/runtime/runtime.js";
import { runLayer, type Layer } from "../kernels/engine/harness.js";
import { instances } from "../support/instances.js";
import { runNode } from "../support/node.js";

const isNode20 = process.versions.node.startsWith("20.");
const compiled = (build: string) => new WebAssembly.Module(readFileSync(`build/${build}.wasm`));
const window3 = { taps: 3, step: 1, dilation: 1, padding: 1 };
const layer = (depthwise: boolean) =>
  ({
    arithmetic: "int8",
    depthwise,
    input: [5, 5, 9],
    output: [5, 5, 9],
    rows: window3,
    columns: window3,
    values: "extreme",
    seed: 1,
  }) as Layer;

describe("choosing a build", () => {
  test("the standard one can always be forced", async () => {
    expect((await createNN({ simd: "standard" })).simd).toBe("standard");
  });

  test("the relaxed one can be forced exactly where it is chosen", () => {
    const force = () => createNNSync({ simd: "relaxed" }).simd;
    if (instances.double.simd === "relaxed") expect(force()).toBe("relaxed");
    else expect(force).toThrow(expect.objectContaining({ code: "UNSUPPORTED_ENGINE" }));
  });

  test.runIf(isNode20)("Node 20 never takes it, even with its experimental flag", () => {
    expect(runNode(["--experimental-wasm-relaxed-simd"], "console.log((await createNN()).simd)")).toBe("standard");
  });

  test.runIf(!isNode20)("a relaxed loop is exact even if the probe was wrong", () => {
    // No check at start-up: this is what a later compiler tier with another dot product would see.
    const runtime = runtimeOf(createNNSync({ simd: "standard" }));
    const env = { memory: runtime.heap.memory, roundsTwice: 1 };
    const wasm = new WebAssembly.Instance(compiled("relaxed"), { env }).exports;
    const nn = { rounding: "double", [Symbol.for("xann.runtime")]: { ...runtime, wasm, simd: "relaxed" } };
    for (const depthwise of [false, true]) {
      const { actual, expected } = runLayer(nn, layer(depthwise));
      expect(actual).toEqual(expected);
    }
  });
});

describe("the option module", () => {
  test("is used in place of compiling", async () => {
    const module = compiled("standard");
    const instantiate = vi.spyOn(WebAssembly, "instantiate");
    const nn = await createNN({ module });
    expect(instantiate.mock.calls[0][0]).toBe(module);
    instantiate.mockRestore();
    const { actual, expected } = runLayer(nn, layer(false));
    expect(actual).toEqual(expected);
  });

  test("must be this version's, and the build that is asked for", () => {
    const empty = new WebAssembly.Module(Uint8Array.of(0, 0x61, 0x73, 0x6d, 1, 0, 0, 0));
    expect(() => createNNSync({ module: empty })).toThrow("must be this version's xann/standard.wasm");
    expect(() => createNNSync({ module: compiled("standard"), simd: "relaxed" })).toThrow("must match the module");
  });
});

describe("a lesser engine", () => {
  const report = "await createNN().catch((error) => console.log(error.code, error.message))";

  test("without shared memory gets a fixed heap and one thread", () => {
    const refuseSharing = `const { Memory } = WebAssembly;
      WebAssembly.Memory = function (descriptor) { if (descriptor.shared) throw new TypeError(); return new Memory(descriptor); };`;
    const program = `const nn = await createNN({ threads: 2 });
      const early = nn.alloc(Int8Array, 3).fill(5);
      const late = nn.alloc(Float32Array, 2 ** 22);
      nn.xa_nn_elm_dequantize_asym8s_f32(late, early, 1, 0.5, 3);
      console.log(nn.threads, early.buffer.constructor.name, late.slice(0, 4).join());`;
    expect(runNode([], program, refuseSharing)).toBe("1 ArrayBuffer 2,2,2,0");
  });

  test.runIf(process.arch === "x64")("without SIMD is told so", () => {
    expect(runNode(["--no-enable-sse4-1"], report)).toMatch(/^UNSUPPORTED_ENGINE this engine lacks WebAssembly SIMD/);
  });

  test("that compiles only in the background, and has no Buffer, still starts", () => {
    const limit = `delete globalThis.Buffer; delete Uint8Array.fromHex;
      WebAssembly.Module = new Proxy(WebAssembly.Module, { construct() { throw new RangeError(); } });`;
    expect(runNode([], "console.log((await createNN()).simd)", limit)).toBe("standard");
  });

  test("without WebAssembly is told so", () => {
    expect(runNode([], report, "delete globalThis.WebAssembly;")).toBe(
      "UNSUPPORTED_ENGINE this engine lacks WebAssembly",
    );
  });
});
