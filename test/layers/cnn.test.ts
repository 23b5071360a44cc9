import fc from "fast-check";
import { expect, test } from "vitest";
import * as xann from "xann";
import { RandomData } from "../../src/runtime/random.js";
import { expectElements } from "../kernels/matrix/trial.js";
import { convolve, depthwiseTaps, finishFixedPoint, standardTaps, type Size } from "../reference/products.js";
import { UNIT_WINDOW } from "../kernels/matrix/convolutions.js";
import { between } from "../support/arbitraries.js";
import { instances, strictInstance } from "../support/instances.js";
import { allocForTest, vector } from "./rig.js";

const nn = instances.double;
const { XA_NNLIB_CNN_CONV1D_STD: CONV1D, XA_NNLIB_CNN_CONV2D_STD: CONV2D, XA_NNLIB_CNN_CONV2D_DS: SEPARABLE } = xann;

/** The kernel's type, the data's, and what the depth of a 2-D and of a 1-D kernel is padded to. */
const PRECISIONS = {
  "16bx16b": [Int16Array, Int16Array, 4, 4],
  "8bx16b": [Int8Array, Int16Array, 4, 4],
  "8bx8b": [Int8Array, Int8Array, 1, 4],
  f32xf32: [Float32Array, Float32Array, 2, 2],
} as const;

const cube = (format: number, [height, width, depth]: Size) => ({
  shape_type: xann.SHAPE_CUBE_DWH_T + format,
  height,
  width,
  depth,
});

const anyLayer = fc.record({
  input: fc.tuple(between(1, 5), between(1, 5), between(1, 5)),
  output: fc.tuple(between(1, 4), between(1, 4), between(1, 9)),
  taps: fc.tuple(between(1, 3), between(1, 3)),
  stride: fc.tuple(between(1, 3), between(1, 3)),
  padding: fc.tuple(between(0, 2), between(0, 2)),
  inputFormat: between(0, 1),
  outputFormat: between(0, 1),
  rowGap: between(0, 2),
});

/** A config, its arrays, and the output that they must give. */
function makeLayer(algo: number, precision: keyof typeof PRECISIONS, layer) {
  const [kernelType, dataType, multiple2d, multiple1d] = PRECISIONS[precision];
  const integer = new RandomData(3).integer;
  const random = (type, length: number) => {
    const array = allocForTest(type, length);
    array.forEach((_, i) => (array[i] = integer(-9, 9)));
    return array;
  };
  const finisher = (bias) => (sum: number, filter: number) =>
    dataType === Float32Array
      ? sum + bias[filter]
      : Number(finishFixedPoint(sum, bias[filter], 1, -2, 8 * dataType.BYTES_PER_ELEMENT));

  const { input, taps, stride, padding, outputFormat, rowGap } = layer;
  const output: Size = algo === CONV1D ? [layer.output[0], 1, layer.output[2]] : layer.output;
  const [filters, depth, inputFormat] = [output[2], 4 * input[2], algo === SEPARABLE ? layer.inputFormat : 0];
  const config = {
    algo,
    precision: xann[`XA_NNLIB_CNN_${precision}`],
    input_shape: cube(inputFormat, input),
    ...{
      output_height: output[0],
      output_width: layer.output[1],
      output_channels: filters,
      output_format: outputFormat,
    },
    kernel_std_shape: cube(0, [taps[0], algo === CONV1D ? input[1] : taps[1], input[2]]),
    kernel_ds_depth_shape: cube(inputFormat, [...taps, depth]),
    kernel_ds_point_shape: { shape_type: xann.SHAPE_MATRIX_T, rows: filters, cols: depth, row_offset: depth + rowGap },
    ...{ bias_std_shape: vector(filters), bias_ds_depth_shape: vector(depth), bias_ds_point_shape: vector(filters) },
    ...{ bias_shift: 1, acc_shift: -2, channels_multiplier: 4 },
    ...{ y_stride: stride[0], x_stride: stride[1], y_padding: padding[0], x_padding: padding[1] },
  };
  const values = random(dataType, input[0] * input[1] * input[2]);
  const [kernels, biases] = [[], []];
  const apply = (spec, layout, source, kernelLength = spec.output[2] * layout.filterLength) => {
    kernels.push(random(kernelType, kernelLength));
    biases.push(random(dataType, spec.output[2]));
    return convolve(
      { ...UNIT_WINDOW, ...spec, tapSum: layout.tapSum(source, kernels.at(-1)) },
      finisher(biases.at(-1)),
    );
  };
  const spec = { input, output, taps, stride, padding, outputFormat };
  let expected;
  if (algo === CONV2D) expected = apply(spec, standardTaps(input, taps, multiple2d), values);
  else if (algo === CONV1D) {
    const rows = { input: [input[0], 1, input[1] * input[2]], taps: [taps[0], 1], padding: [padding[0], 0] };
    expected = apply({ ...spec, ...rows }, standardTaps(rows.input, rows.taps, multiple1d), values);
  } else {
    const middle: Size = [output[0], output[1], depth];
    const between = apply(
      { ...spec, output: middle, outputFormat: 0 },
      depthwiseTaps(input, taps, 4, inputFormat),
      values,
    );
    const matrix = standardTaps(middle, [1, 1], depth + rowGap);
    expected = apply({ input: middle, output, outputFormat }, matrix, between, filters * (depth + rowGap) - rowGap);
  }
  return { config, values, kernels, biases, expected, outputShape: cube(outputFormat, output) };
}

function start({ config, kernels, biases }) {
  const handle = new Uint8Array(nn.xa_nnlib_cnn_get_persistent_fast(config));
  expect(nn.xa_nnlib_cnn_init(handle, config)).toBe(0);
  expect(nn.xa_nnlib_cnn_set_config(handle, xann.XA_NNLIB_CNN_KERNEL, kernels)).toBe(0);
  expect(nn.xa_nnlib_cnn_set_config(handle, xann.XA_NNLIB_CNN_BIAS, biases)).toBe(0);
  return { handle, scratch: new Uint8Array(nn.xa_nnlib_cnn_get_scratch_fast(config)) };
}

const VARIANTS = [CONV1D, CONV2D, SEPARABLE].flatMap((algo) => Object.keys(PRECISIONS).map((name) => [algo, name]));

test.for(VARIANTS)("algorithm %i in %s matches the reference", ([algo, precision]) => {
  fc.assert(
    fc.property(anyLayer, (sizes) => {
      const layer = makeLayer(algo, precision, sizes);
      const { handle, scratch } = start(layer);
      const [output, outShape] = [new layer.values.constructor(layer.expected.length), {}];
      expect(nn.xa_nnlib_cnn_process(handle, scratch, layer.values, output, layer.config.input_shape, outShape)).toBe(
        0,
      );
      expectElements(output, layer.expected);
      expect(outShape).toMatchObject(layer.outputShape);
    }),
    { numRuns: 12 },
  );
});

const SIZES = {
  input: [3, 5, 2],
  output: [2, 4, 6],
  taps: [2, 2],
  stride: [1, 1],
  padding: [0, 0],
  inputFormat: 1,
  outputFormat: 0,
  rowGap: 0,
};

test("gives back its shapes, kernels and biases", () => {
  const layer = makeLayer(SEPARABLE, "8bx16b", SIZES);
  const { handle } = start(layer);
  const read = (id: number, params) => (nn.xa_nnlib_cnn_get_config(handle, id, params) === 0 ? params : nn.lastError);
  expect(read(xann.XA_NNLIB_CNN_KERNEL, [])).toEqual(layer.kernels);
  expect(read(xann.XA_NNLIB_CNN_BIAS, [])).toEqual(layer.biases);
  expect(read(xann.XA_NNLIB_CNN_INPUT_SHAPE, {})).toEqual({
    ...cube(1, [3, 5, 2]),
    height_offset: 5,
    width_offset: 1,
    depth_offset: 15,
  });
  expect(read(xann.XA_NNLIB_CNN_OUTPUT_SHAPE, {})).toEqual({
    ...cube(0, [2, 4, 6]),
    height_offset: 24,
    width_offset: 6,
    depth_offset: 1,
  });
});

const invalid = (name: string) => xann[`XA_NNLIB_CNN_CONFIG_FATAL_INVALID_${name}`];

test.for([
  ["ALGO", CONV2D, { algo: 3 }],
  ["PRECISION", CONV2D, { precision: 4 }],
  ["BIAS_SHIFT", CONV2D, { bias_shift: 32 }],
  ["ACC_SHIFT", CONV2D, { acc_shift: -32 }],
  ["STRIDE", CONV2D, { x_stride: 0 }],
  ["PADDING", CONV1D, { y_padding: -1 }],
  ["INPUT_SHAPE", CONV2D, { input_shape: cube(1, [3, 5, 2]) }],
  ["INPUT_SHAPE", CONV2D, { input_shape: cube(0, [2 ** 16, 2 ** 16, 2]) }],
  ["INPUT_SHAPE", CONV2D, { input_shape: { ...cube(0, [3, 5, 2]), height_offset: 12 } }],
  ["OUTPUT_SHAPE", CONV2D, { output_width: 0 }],
  ["OUTPUT_SHAPE", CONV2D, { output_format: 2 }],
  ["KERNEL_SHAPE", CONV2D, { kernel_std_shape: cube(0, [2, 2, 4]) }],
  ["KERNEL_SHAPE", CONV1D, { kernel_std_shape: cube(0, [2, 2, 2]) }],
  ["KERNEL_SHAPE", SEPARABLE, { kernel_ds_depth_shape: cube(0, [2, 2, 8]) }],
  ["KERNEL_SHAPE", SEPARABLE, { kernel_ds_point_shape: undefined }],
  ["BIAS_SHAPE", CONV2D, { bias_std_shape: vector(5) }],
  ["BIAS_SHAPE", SEPARABLE, { bias_ds_depth_shape: vector(6) }],
  ["PARAM_COMBINATION", SEPARABLE, { channels_multiplier: 3 }],
  ["PARAM_COMBINATION", SEPARABLE, { channels_multiplier: 0 }],
])("gives INVALID_%s for algorithm %i with %j", ([name, algo, change]) => {
  const { config } = makeLayer(algo, "8bx16b", SIZES);
  expect(nn.xa_nnlib_cnn_get_persistent_fast({ ...config, ...change })).toBe(invalid(name));
  expect(nn.lastError).toContain(Object.keys(change)[0]);
});

test("ignores the fields that it does not use, and has defaults for the others", () => {
  const { config } = makeLayer(CONV1D, "f32xf32", SIZES);
  const unused = {
    x_stride: 0,
    x_padding: -1,
    output_width: 0,
    acc_shift: 99,
    channels_multiplier: 0,
    bias_ds_depth_shape: null,
  };
  expect(nn.xa_nnlib_cnn_get_scratch_fast({ ...config, ...unused })).toBeGreaterThan(0);
  expect(strictInstance.xa_nnlib_cnn_get_scratch_fast({})).toBeGreaterThan(0);
});

test("has the limits of the DSP's kernels in strict mode only", () => {
  for (const [name, change] of [
    ["STRIDE", { stride: [1, 3] }],
    ["KERNEL_SHAPE", { taps: [4, 1] }],
  ]) {
    const { config } = makeLayer(CONV2D, "8bx8b", { ...SIZES, ...change });
    expect(nn.xa_nnlib_cnn_get_scratch_fast(config)).toBeGreaterThan(0);
    expect(strictInstance.xa_nnlib_cnn_get_scratch_fast(config)).toBe(invalid(name));
  }
});

test("refuses bad parameters and bad steps, and writes nothing", () => {
  const layer = makeLayer(SEPARABLE, "16bx16b", SIZES);
  const { config, kernels, values } = layer;
  const { handle, scratch } = start(layer);
  const { XA_NNLIB_FATAL_MEM_ALLOC: ALLOC, XA_NNLIB_FATAL_INVALID_SHAPE: SHAPE } = xann;
  const setKernels = (params) => nn.xa_nnlib_cnn_set_config(handle, xann.XA_NNLIB_CNN_KERNEL, params);
  expect([kernels[0], [kernels[0]], [kernels[0], kernels[1].slice()]].map(setKernels)).toEqual([ALLOC, ALLOC, ALLOC]);
  expect(setKernels([kernels[0], kernels[1].subarray(0, -1)])).toBe(SHAPE);
  expect(nn.xa_nnlib_cnn_set_config(handle, xann.XA_NNLIB_CNN_INPUT_SHAPE, [])).toBe(invalid("PARAM_ID"));

  const [output, outShape] = [allocForTest(Int16Array, 48).fill(77), {}];
  const run = (input, target, inShape = config.input_shape) =>
    nn.xa_nnlib_cnn_process(handle, scratch, input, target, inShape, outShape);
  expect(run(values, output, cube(0, [3, 5, 2]))).toBe(SHAPE);
  expect(run(values, output, cube(1, [5, 3, 2]))).toBe(SHAPE);
  expect([run(values.subarray(0, -1), output), run(values, output.subarray(0, -1))]).toEqual([SHAPE, SHAPE]);
  expect([run(output, output), run(values, kernels[1]), run(new Int8Array(60), output)]).toEqual([ALLOC, ALLOC, ALLOC]);
  nn.xa_nnlib_cnn_init(handle, config);
  expect([setKernels(kernels), run(values, output)]).toEqual([0, ALLOC]);
  expect([[...output], outShape]).toEqual([Array(48).fill(77), {}]);
});
