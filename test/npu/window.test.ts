import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { WINDOW, runWindow } from "xann/npu";
import { featureAddress } from "../../src/npu/window/feature-ram.js";
import { planWindow } from "../../src/npu/window/plan.js";
import { randomBytes, thrownBy } from "../model/builders.js";
import { between } from "../support/arbitraries.js";
import { ROUNDINGS, instances } from "../support/instances.js";
import { layerOf } from "./arbitraries.js";

function convolutionOf(height, width, inputChannels, outputChannels, { padding = 1, isWide = false } = {}) {
  const noise = randomBytes(height * width * inputChannels * (isWide ? 2 : 1), height);
  const biases = randomBytes(outputChannels, 3);
  return {
    ...{ height, width, inputChannels, outputChannels, padding },
    input: isWide ? new Int16Array(noise.buffer) : noise,
    weights: randomBytes(outputChannels * 9 * inputChannels, width),
    bias: isWide ? BigInt64Array.from(biases, BigInt) : Int32Array.from(biases),
    multipliers: Int32Array.from(biases, (value) => 1.5e9 + 1e6 * value),
    shifts: Int32Array.from(biases, (value) => -10 - (value & 1)),
    inputZeroPoint: isWide ? 0 : 17,
    outputZeroPoint: isWide ? 0 : -4,
  };
}

/** The same convolution by the library's kernel. */
function byKernel(nn, c) {
  const [rows, columns] = [c.height, c.width].map((size) => size + 2 * c.padding - 2);
  const output = new c.input.constructor(rows * columns * c.outputChannels);
  const kernel = nn[`xa_nn_conv2d_std_per_chan_sym8sx${c.input instanceof Int16Array ? "sym16s" : "asym8s"}`];
  const shape = [c.height, c.width, c.inputChannels, 3, 3, c.outputChannels, 1, 1, c.padding, c.padding, rows, columns];
  const scaling = [0 - c.inputZeroPoint, c.multipliers, c.shifts, c.outputZeroPoint];
  expect(kernel(output, c.input, c.weights, c.bias, ...shape, ...scaling, 0, new Uint8Array(4096)), nn.lastError).toBe(
    0,
  );
  return output;
}

it("equals the 3x3 kernel, and counts what was predicted", () => {
  const sizes = fc.tuple(between(3, 9), between(3, 9), between(1, 20), between(1, 4));
  const settings = fc.record({ padding: between(0, 3), isWide: fc.boolean() });
  const property = fc.property(
    sizes,
    settings,
    between(1, 17),
    fc.constantFrom(...ROUNDINGS),
    (shape, drawn, depth, rounding) => {
      const convolution = convolutionOf(...shape, drawn);
      const hardware = { ...WINDOW, depth };
      const { output, counted } = runWindow(instances[rounding], convolution, hardware);
      expect(output).toEqual(byKernel(instances[rounding], convolution));

      const { padding } = drawn;
      const [height, width, channels, filters] = shape;
      const geometry = {
        inputWidth: width,
        padTop: padding,
        padLeft: padding,
        outputHeight: height + 2 * padding - 2,
        outputWidth: width + 2 * padding - 2,
      };
      expect(planWindow([layerOf(height, channels, filters, 3, geometry)], hardware)).toMatchObject(counted);
    },
  );
  fc.assert(property, { numRuns: 60 });
});

describe("the paper's figures", () => {
  it("YOLOv3-tiny's second convolution", () => {
    const convolution = convolutionOf(208, 208, 16, 32);
    const { output, counted, savings, timeUs } = runWindow(instances.double, convolution);
    expect(Buffer.from(output.buffer).equals(Buffer.from(byKernel(instances.double, convolution).buffer))).toBe(true);
    expect(savings).toEqual({ window: expect.closeTo(0.5556, 4), planeBuffer: 0.75 });
    expect([counted.computeCycles, counted.computeCycles + counted.fillCycles, counted.stallCycles]).toEqual([
      346_112, 352_800, 72,
    ]);
    expect(counted.operandReads / counted.computeCycles).toBe(576);
    expect(Math.abs(counted.cycles / 346_800 - 1)).toBeLessThan(0.02);
    expect(timeUs).toBeCloseTo(counted.cycles / 200, 6);
  });

  it.each([
    [17, 72],
    [16, 72 + 3 * 8],
  ])("a map of %i squared stalls %i cycles for four sets of weights", (size, stallCycles) => {
    expect(runWindow(instances.double, convolutionOf(size, size, 32, 2)).counted.stallCycles).toBe(stallCycles);
  });

  it("the memory layout", () => {
    const places = [
      [1, 0, 0],
      [0, 1, 0],
      [2, 0, 0],
      [0, 2, 0],
      [0, 0, 16],
      [3, 3, 31],
    ];
    expect(places.map((place) => featureAddress({ width: 4, height: 4, depth: 16 }, ...place))).toEqual([
      16, 32, 64, 128, 256, 511,
    ]);
  });
});

it.each([
  [{ weights: new Int8Array(5) }, "weights is an Int8Array of length 5, but must be an Int8Array of length 54"],
  [{ input: new Float32Array(48) }, "input is a Float32Array"],
  [{ shifts: Int32Array.of(0, 40) }, "shifts[1] is 40"],
  [{ stride: 2 }, 'no field "stride"'],
  [{ height: 2, padding: 0 }, "height is 2"],
])("refuses a bad convolution: %#", (change, message) => {
  expect(thrownBy(() => runWindow(instances.double, { ...convolutionOf(4, 4, 3, 2), ...change })).message).toContain(
    message,
  );
});
