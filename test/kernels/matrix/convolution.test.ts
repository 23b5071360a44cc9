import fc from "fast-check";
import { expect, test } from "vitest";
import { createNNSync } from "xann";
import { between } from "../../support/arbitraries.js";
import { UNIT_WINDOW, setUpConvolution, type Geometry } from "./convolutions.js";
import { Trial, anyDraw, expectElements, kernelsMatching, type Draw } from "./trial.js";

const KERNELS = kernelsMatching(/conv(?!.*getsize)/);
const TRANSPOSED = "xa_nn_transpose_conv_sym8sxsym16s";

const pair = (...choices: number[]) => fc.tuple(fc.constantFrom(...choices), fc.constantFrom(...choices));

/** Around the tile of 4 positions by 8 filters, and 16 lanes. */
const anyChannels = fc.constantFrom(1, 2, 3, 4, 5, 7, 8, 9, 15, 16, 17);

const geometries = (window: object) =>
  fc.record<Geometry>({
    input: fc.tuple(between(1, 6), between(1, 7), anyChannels),
    output: fc.tuple(between(1, 5), between(1, 6), anyChannels),
    taps: pair(1, 2, 3, 3, 4),
    stride: pair(1, 1, 2, 3, 5),
    padding: pair(0, 1, 1, 2, 6),
    dilation: pair(1, 2, 3),
    multiplier: fc.constantFrom(1, 1, 2, 3),
    inputFormat: fc.constantFrom(0, 1),
    outputFormat: fc.constantFrom(0, 1),
    ...window,
  });

function check(name: string, geometry: Geometry, draw: Draw, nn?) {
  const trial = new Trial(name, draw, nn);
  const { output, expected } = setUpConvolution(trial, geometry);
  trial.run();
  expectElements(output, expected);
}

function checkAll(name: string, window: object, numRuns: number) {
  fc.assert(
    fc.property(geometries(window), anyDraw, (geometry, draw) => check(name, geometry, draw)),
    { numRuns },
  );
}

test.each(KERNELS)("%s matches the reference", (name) => checkAll(name, {}, name === TRANSPOSED ? 150 : 30));

test.each(kernelsMatching(/conv2d_(std|depthwise)(?!.*getsize)/))("%s, 3x3 with a step of 1", (name) => {
  const square = (size: number) => fc.tuple(fc.constant(size), fc.constant(size), fc.constantFrom(8, 9, 16));
  const window = { taps: pair(3), stride: pair(1), padding: pair(1), dilation: pair(1), multiplier: fc.constant(1) };
  checkAll(name, { ...window, input: square(6), output: square(6) }, 4);
});

test.each(KERNELS.filter((name) => !name.includes("pointwise")))("%s takes huge steps and paddings", (name) => {
  const huge = [2 ** 30, 2 ** 31 - 2, 2 ** 31 - 1];
  const window = { stride: pair(1, ...huge), padding: pair(0, ...huge), dilation: pair(1, ...huge) };
  checkAll(name, window, name === TRANSPOSED ? 100 : 12);
});

const FORMATS = { multiplier: 1, inputFormat: 0, outputFormat: 0 };

test.each(KERNELS.filter((name) => !name.includes("depthwise")))(
  "%s sums a long depth of the largest products",
  (name) => {
    const geometry: Geometry = { ...UNIT_WINDOW, ...FORMATS, taps: [2, 1], input: [2, 1, 1100], output: [2, 1, 3] };
    check(name, geometry, { values: "largest", rounding: "double", seed: 1 });
  },
);

test("a transposed convolution with a phase for every output needs little memory", () => {
  const nn = createNNSync({ maxHeapBytes: 2 ** 20 });
  const window = { ...UNIT_WINDOW, taps: [3, 3], stride: [1000, 1000], padding: [990, 990] } as const;
  check(
    TRANSPOSED,
    { ...window, ...FORMATS, input: [2, 2, 4], output: [100, 100, 1] },
    { values: "any", rounding: "double", seed: 1 },
    nn,
  );
  expect(nn.heapBytes).toBe(0);
});

test.each([
  ["xa_nn_conv2d_std_per_chan_sym8sxasym8s", "p_out_multiplier", -1],
  ["xa_nn_conv2d_pointwise_per_chan_sym8sxsym16s", "p_out_shift", 32],
  [TRANSPOSED, "output_shift", -32],
])("%s checks each element of %s that it uses, and no other", (name, list, bad) => {
  for (let index = 0; index < 8; index++) {
    const trial = new Trial(name, { values: "any", rounding: "double", seed: 1 });
    setUpConvolution(trial, { ...UNIT_WINDOW, ...FORMATS, input: [1, 1, 1], output: [1, 1, 6] });
    trial.set({ [list]: Int32Array.of(...trial.args[list], 0, 0).fill(bad, index, index + 1) });
    expect(trial.call()).toBe(index < 6 ? -1 : 0);
    if (index < 6) expect(trial.nn.lastError).toContain(`${list}[${index}] is ${bad}`);
  }
});

test("only the uint8 depthwise convolution rounds twice in single mode", () => {
  // 1 * 0.25 is 0 when rounded once. Rounded twice it is first 0.5, so 1, and then 0.5 again.
  const results = ["depthwise", "std"].map((kind) => {
    const trial = new Trial(`xa_nn_conv2d_${kind}_asym8uxasym8u`, { values: "any", rounding: "single", seed: 1 });
    const { output } = setUpConvolution(trial, { ...UNIT_WINDOW, ...FORMATS, input: [1, 1, 2], output: [1, 1, 2] });
    trial.set({ p_inp: new Uint8Array(2), input_zero_bias: 0, p_bias: Int32Array.of(1, 1) });
    trial.set({ out_multiplier: 2 ** 30, out_shift: -1, out_zero_bias: 0 });
    trial.run();
    return output[0];
  });
  expect(results).toEqual([1, 0]);
});
