import { describe, expect, test } from "vitest";
import { XannError, createNN, createNNSync } from "xann";

const SMALL = { maxHeapBytes: 2 ** 20 };

/** 1 * 0.5 * 0.5 rounds to 1 in two steps, and to 0 in one. */
function quarterOfOne(nn) {
  const output = new Int8Array(1);
  expect(nn.xa_nn_elm_requantize_asym8s_asym8s(output, Int8Array.of(1), 0, 0, -1, 2 ** 30, 1)).toBe(0);
  return output[0];
}

describe("createNN", () => {
  test("has the documented defaults", async () => {
    const nn = await createNN();
    expect([nn.rounding, nn.threads, nn.heapBytes, nn.lastError]).toEqual(["double", 1, 0, null]);
    expect(["standard", "relaxed"]).toContain(nn.simd);
  });

  test("gives each instance its own rounding", () => {
    const [single, double] = [createNNSync({ ...SMALL, rounding: "single" }), createNNSync(SMALL)];
    expect([quarterOfOne(single), quarterOfOne(double), quarterOfOne(single)]).toEqual([0, 1, 0]);
  });

  test("takes undefined for a default, and can force the standard build", () => {
    const nn = createNNSync({ ...SMALL, rounding: undefined, simd: "standard" });
    expect([nn.rounding, nn.simd]).toEqual(["double", "standard"]);
  });

  test.each([
    [{ rounding: "half" }, /rounding is "half", but must be "double" or "single"/],
    [{ simd: "avx" }, /simd is "avx"/],
    [{ strict: 1 }, /strict is 1, but must be false or true/],
    [{ throwOnError: "yes" }, /throwOnError is "yes"/],
    [{ threads: 0 }, /threads is 0/],
    [{ threads: 1.5 }, /threads is 1.5/],
    [{ maxHeapBytes: 1000 }, /maxHeapBytes is 1000/],
    [{ maxHeapBytes: 2 ** 33 }, /maxHeapBytes is 8589934592/],
    [{ module: new Uint8Array(8) }, /module is a Uint8Array/],
    [{ roundng: "single" }, /"roundng", but must be one of rounding/],
    [null, /options is null/],
    ["single", /options is "single"/],
  ])("refuses the options %j", async (options, message) => {
    const refusal = { name: "XannError", code: "INVALID_ARGUMENT", message: expect.stringMatching(message) };
    expect(() => createNNSync(options)).toThrow(expect.objectContaining(refusal));
    await expect(createNN(options)).rejects.toMatchObject(refusal);
  });
});

describe("a bad call", () => {
  const MESSAGE = "xa_nn_elm_dequantize_asym8s_f32: inp_zero_bias is 128, but must be an integer in -128..127";
  const dequantize = (nn, zeroPoint, output = new Float32Array(1)) =>
    nn.xa_nn_elm_dequantize_asym8s_f32(output, Int8Array.of(4), zeroPoint, 0.5, 1);

  test("leaves its reason with its own instance, until the next bad one", () => {
    const [nn, other] = [createNNSync(SMALL), createNNSync(SMALL)];
    expect([dequantize(nn, 128), dequantize(nn, 0)]).toEqual([-1, 0]);
    expect([nn.lastError, other.lastError]).toEqual([MESSAGE, null]);
  });

  test("throws under throwOnError, writes nothing, and the next call works", () => {
    const nn = createNNSync({ ...SMALL, throwOnError: true });
    const output = Float32Array.of(7);
    expect(() => dequantize(nn, 128, output)).toThrow(new XannError("INVALID_ARGUMENT", MESSAGE));
    expect([output[0], nn.lastError]).toEqual([7, MESSAGE]);
    expect([dequantize(nn, 0, output), output[0]]).toEqual([0, 2]);
  });

  test("is answered alike by a function that was taken off its instance", () => {
    const nn = createNNSync(SMALL);
    expect([dequantize({ ...nn }, 128), nn.lastError]).toEqual([-1, MESSAGE]);
  });
});
