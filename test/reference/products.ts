// Matrix products and convolutions, one output at a time. Sums stay below 2^53, so doubles hold them exactly.
import { roundingShift, saturate } from "./arithmetic.js";

type Values = ArrayLike<number>;

export function dot(a: Values, aStart: number, b: Values, bStart: number, length: number, aZero = 0, bZero = 0) {
  let sum = 0;
  for (let i = 0; i < length; i++) sum += (a[aStart + i] + aZero) * (b[bStart + i] + bZero);
  return sum;
}

/** The output stage of the 8x8, 8x16 and 16x16 kernels. */
export function finishFixedPoint(
  sum: number,
  bias: number | bigint,
  biasShift: number,
  accShift: number,
  bits: number,
) {
  // A BigInt shifted left by a negative count is shifted right, rounding down.
  const total = BigInt(sum) + (BigInt(bias) << BigInt(biasShift));
  return saturate(accShift >= 0 ? total << BigInt(accShift) : roundingShift(total, -accShift), bits);
}

export type Size = readonly [height: number, width: number, channels: number];

/** Format 0 is DWH, and 1 is WHD. */
function cubeIndex(format: number, [height, width, channels]: Size, y: number, x: number, c: number) {
  return format === 0 ? (y * width + x) * channels + c : (c * height + y) * width + x;
}

type Pair = readonly [vertical: number, horizontal: number];

export interface Window {
  taps: Pair;
  stride: Pair;
  padding: Pair;
  dilation: Pair;
}

export interface ConvolutionSpec extends Window {
  input: Size;
  output: Size;
  outputFormat: number;
  /** Whether the window scatters the input instead of gathering it. */
  transposed?: boolean;
  /** The sum of the products of tap (i, j) of a filter with the input at (y, x). */
  tapSum(filter: number, i: number, j: number, y: number, x: number): number;
}

export function convolve<Result>(spec: ConvolutionSpec, finish: (sum: number, filter: number) => Result) {
  const { input, output, taps, stride, padding, dilation } = spec;
  const inputAt = (axis: number, position: number, tap: number) => {
    const at = spec.transposed
      ? (position + padding[axis] - tap) / stride[axis]
      : position * stride[axis] - padding[axis] + tap * dilation[axis];
    return Number.isInteger(at) && at >= 0 && at < input[axis] ? at : undefined;
  };
  const results: Result[] = new Array(output[0] * output[1] * output[2]);
  for (let pixel = 0; pixel < output[0] * output[1]; pixel++) {
    const [row, column] = [Math.floor(pixel / output[1]), pixel % output[1]];
    for (let filter = 0; filter < output[2]; filter++) {
      let sum = 0;
      for (let i = 0; i < taps[0]; i++) {
        for (let j = 0; j < taps[1]; j++) {
          const y = inputAt(0, row, i);
          const x = inputAt(1, column, j);
          if (y !== undefined && x !== undefined) sum += spec.tapSum(filter, i, j, y, x);
        }
      }
      results[cubeIndex(spec.outputFormat, output, row, column, filter)] = finish(sum, filter);
    }
  }
  return results;
}

const roundUp = (value: number, multiple: number) => Math.ceil(value / multiple) * multiple;

/** The kernel of a standard convolution is `[filter][row][column][depth]`, its depth padded to `multiple`. */
export function standardTaps(input: Size, taps: Pair, multiple: number) {
  const depth = roundUp(input[2], multiple);
  return {
    filterLength: taps[0] * taps[1] * depth,
    tapSum:
      (values: Values, kernel: Values, inputZero = 0, kernelZero = 0): ConvolutionSpec["tapSum"] =>
      (filter, i, j, y, x) => {
        const tap = ((filter * taps[0] + i) * taps[1] + j) * depth;
        return dot(kernel, tap, values, cubeIndex(0, input, y, x, 0), input[2], kernelZero, inputZero);
      },
  };
}

/** The kernel of a depthwise convolution is a cube in the input's format. */
export function depthwiseTaps(input: Size, taps: Pair, multiplier: number, format: number) {
  const size: Size = [...taps, input[2] * multiplier];
  return {
    filterLength: taps[0] * taps[1],
    tapSum:
      (values: Values, kernel: Values, inputZero = 0, kernelZero = 0): ConvolutionSpec["tapSum"] =>
      (filter, i, j, y, x) =>
        (kernel[cubeIndex(format, size, i, j, filter)] + kernelZero) *
        (values[cubeIndex(format, input, y, x, Math.floor(filter / multiplier))] + inputZero),
  };
}
