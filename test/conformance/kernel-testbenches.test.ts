import { describe, expect, test } from "vitest";
import { PROTOTYPES, functionOf, isSizeQuery } from "../../src/conformance/prototypes.js";
import { TESTBENCHES } from "../../src/conformance/testbench/index.js";
import { materialize } from "../../src/conformance/vectors/kernel.js";
import { RandomData } from "../../src/runtime/random.js";
import { instances, strictInstance } from "../support/instances.js";
import { vectorsOf } from "../support/vectors.js";
import { fileOf, runTestbench } from "./host.js";
import { recipeFor } from "./recipes.js";

const nn = instances.double;

/** Interpolation has no testbench, and a depthwise convolution only runs with a pointwise one after it. */
const ALONE = PROTOTYPES.filter((kernel) => !isSizeQuery(kernel) && !/interpolation|depthwise/.test(kernel.name));

/** Takes from a call what flags cannot say, and returns the flags that stand for the per-channel arrays. */
function simplify(args) {
  const [multipliers, shifts] = [
    args.p_out_multiplier ?? args.output_multiplier,
    args.p_out_shift ?? args.output_shift,
  ];
  if ("bias_ptr" in args) args.bias_ptr = null;
  if (args.p_out instanceof Int16Array) args.p_out.fill(0);
  if (args.threshold % 1) args.threshold = Math.round(32768 * args.threshold) / 32768;
  return multipliers && { out_multiplier: multipliers.fill(multipliers[0])[0], out_shift: shifts.fill(shifts[0])[0] };
}

function verifying(files, output) {
  const contents = { ref: fileOf(...[output].flat()) };
  const flags = { frames: 1, read_ref_file_name: "ref" };
  for (const [stream, arrays] of Object.entries(files)) {
    contents[stream] = fileOf(...arrays);
    flags[`read_${stream}_file_name`] = stream;
  }
  return { contents, flags };
}

test.each(ALONE)("a testbench gives what $name gives on the golden vectors' arguments", (prototype) => {
  for (const vector of vectorsOf(prototype.name)) {
    const values = materialize(nn, vector.args);
    const args = Object.fromEntries(prototype.args.map(({ name }, i) => [name, values[i]]));
    const perChannel = simplify(args);
    expect(functionOf(nn, prototype.name)(...Object.values(args))).toBe(0);

    const { kind, flags, files, output } = recipeFor(prototype, args);
    const sameNames = Object.entries(args).filter(([name]) => name in TESTBENCHES[kind].flags);
    const reference = verifying(files, output);
    const allFlags = { ...Object.fromEntries(sameNames), ...perChannel, ...flags, ...reference.flags };
    expect(runTestbench(kind, allFlags, reference.contents), vector.name).toMatchObject({
      passed: true,
      verified: true,
      kernels: [prototype.name],
    });
  }
});

describe("conv2d_depth", () => {
  const sizes = { input_height: 5, input_width: 4, input_channels: 2, channels_multiplier: 2, out_channels: 3 };
  const window = { kernel_height: 3, kernel_width: 2, x_stride: 1, y_stride: 2, x_padding: 0, y_padding: 1 };
  const common = { kernel_name: "conv2d_depth", ...sizes, ...window, out_height: 3, out_width: 2 };
  const geometry = [5, 4, 2, 3, 2, 2, 1, 2, 0, 1, 3, 2];
  const perChannel = [new Int32Array(4).fill(2 ** 30), new Int32Array(4).fill(-8)];

  test.each([
    ["8x16", Int16Array, Int8Array, Int16Array, [-7, 7], {}],
    ["16x16", Int16Array, Int16Array, Int16Array, [-16, 7], { kernel_precision: 16, acc_shift: -16 }],
    ["8x8", Int8Array, Int8Array, Int8Array, [-7, 7], { inp_precision: 8 }],
    ["f32", Float32Array, Float32Array, Float32Array, [], { inp_precision: -1, kernel_precision: -1 }],
    [
      "asym8uxasym8u",
      Uint8Array,
      Uint8Array,
      Int32Array,
      [-127, -127, 2 ** 30, -8, 128],
      { inp_precision: -3, kernel_precision: -3 },
    ],
    [
      "per_chan_sym8sxasym8s",
      Int8Array,
      Int8Array,
      Int32Array,
      [-127, ...perChannel, 5],
      { inp_precision: -4, kernel_precision: -5, out_zero_bias: 5 },
    ],
  ])(
    "%s is the depthwise kernel and then the pointwise one, in any formats",
    (suffix, data, weights, bias, scaling, flags) => {
      const random = new RandomData();
      const fill = (type, length) => random.fill(new type(length), type === Int32Array ? [-999, 999] : undefined);
      const frame = [fill(data, 40), fill(weights, 24), fill(bias, 4), fill(weights, 12), fill(bias, 3)];
      const [input, depthKernel, depthBias, pointKernel, pointBias] = frame;
      for (const [inp_data_format, out_data_format] of [
        [0, 1],
        [1, 0],
      ]) {
        const [between, output] = [new data(24), new data(18)];
        const depthwise = [between, depthKernel, input, depthBias, ...geometry, ...scaling, inp_data_format, 0];
        expect(nn[`xa_nn_conv2d_depthwise_${suffix}`](...depthwise, new Uint8Array(64))).toBe(0);
        const pointwise = [output, pointKernel, between, pointBias, 3, 2, 4, 3, ...scaling, out_data_format];
        expect(nn[`xa_nn_conv2d_pointwise_${suffix}`](...pointwise)).toBe(0);

        const reference = verifying({ inp: frame }, output);
        const allFlags = { ...common, ...flags, inp_data_format, out_data_format, ...reference.flags };
        expect(runTestbench("conv", allFlags, reference.contents, strictInstance)).toMatchObject({
          passed: true,
          verified: true,
        });
      }
    },
  );
});

describe("flags that must not change a result", () => {
  const outputOf = (kind, flags) => {
    const files = {};
    runTestbench(kind, { write_file: 1, write_out_file_name: "out", ...flags }, files);
    return files.out;
  };
  const strided = { mat_precision: -5, inp_precision: -4, inp1_zero_bias: 3 };

  test.each([
    ["matXvec", { acc_shift: -18 }, { membank_padding: 0, row_stride1: 1, row_stride2: 44 }],
    ["matXvec", strided, { out_stride: 3 }],
    ["conv", { kernel_name: "conv2d_depth" }, { pointwise_profile_only: 1 }],
    [
      "activation",
      { activation: "hard_swish", out_shift: -6, inp_precision: -4, out_precision: -4 },
      { out_multiplier: 0x4000 },
    ],
  ])("%s %j: %j", (kind, flags, change) => {
    const output = outputOf(kind, flags);
    expect(new Set(output).size).toBeGreaterThan(8);
    expect(outputOf(kind, { ...flags, ...change })).toEqual(output);
  });

  test("a transpose convolution in WHD is its DWH output, reordered", () => {
    const flags = { kernel_name: "transpose_conv", kernel_precision: -5, frames: 1 };
    const [dwh, whd] = [0, 1].map(
      (format) => new Int16Array(outputOf("conv", { ...flags, out_data_format: format }).buffer),
    );
    expect(whd).toEqual(dwh.map((_, i) => dwh[4 * (i % 256) + (i >> 8)]));
  });
});

test("a kernel that takes one vector is called for each of -vec_count", () => {
  const frame = [Int16Array.of(1, 2, 3, 4), Int16Array.of(1, 0, 0, 10), Int16Array.of(100, 200)];
  const { flags, contents } = verifying({ inp: frame }, Int16Array.of(101, 203, 120, 240));
  const result = runTestbench("matXvec", { rows: 2, cols1: 2, cols2: 0, vec_count: 2, ...flags }, contents);
  expect(result).toMatchObject({ passed: true, verified: true });
});

test("the accumulating kernel starts each frame from zeros", () => {
  const frame = [Int8Array.of(2, 2, 2, 2), Int8Array.of(1, 2, 3, 4), Int32Array.of(0)];
  const { flags, contents } = verifying({ inp: [...frame, ...frame] }, Int16Array.of(10, 10));
  const kernel = { batch: 1, mat_precision: -5, inp_precision: 8, out_precision: -7, out_shift: 0, out_zero_bias: 0 };
  const result = runTestbench("matXvec", { ...kernel, rows: 1, cols1: 4, cols2: 0, ...flags, frames: 2 }, contents);
  expect(result).toMatchObject({ passed: true, verified: true });
});
