// Every matrix product and convolution, of a kernel call, a model or an NPU tile, is reduced to these descriptions.
// Addresses are in the heap. Strides count elements, and may be negative.

import type { ElementType } from "../../runtime/generated/abi.js";

/** Element (y, x, c) is at `y * rowStride + x * columnStride + c * channelStride`. */
export interface Cube {
  readonly type: ElementType;
  readonly height: number;
  readonly width: number;
  readonly channels: number;
  readonly rowStride: number;
  readonly columnStride: number;
  readonly channelStride: number;
}

/** Tap (i, j) of a filter, for input channel c. A depthwise filter has one channel, and ignores `channelStride`. */
export interface Weights {
  readonly type: ElementType;
  readonly address: number;
  /** Added to each weight. */
  readonly zeroBias: number;
  readonly filterStride: number;
  readonly rowStride: number;
  readonly columnStride: number;
  readonly channelStride: number;
}

/** One axis of a window: tap `i` of output `o` reads input `o * step - padding + i * dilation`, if that exists. */
export interface Axis {
  readonly taps: number;
  readonly step: number;
  readonly dilation: number;
  /** May be negative, which skips input. */
  readonly padding: number;
}

/** One value for each output channel. */
export interface Bias {
  readonly type: ElementType;
  readonly address: number;
}

/** TFLM's requantization. */
export interface QuantizedStage {
  readonly kind: "quantized";
  /** 32-bit sums wrap, as on a device. 64-bit sums take TFLM's 16-bit multiplier, in both rounding modes. */
  readonly sumBits: 32 | 64;
  readonly bias: Bias | null;
  /** Addresses of 32-bit values: one for each output channel, or one for all. */
  readonly multipliers: number;
  readonly shifts: number;
  readonly perChannel: boolean;
  /** 0 for a 32-bit output. */
  readonly zeroPoint: number;
  readonly min: number;
  readonly max: number;
  /** Overrides the instance's rounding mode. */
  readonly alwaysRoundsTwice?: boolean;
}

/** The 8x8, 8x16 and 16x16 kernels' shifts, on exact 64-bit sums, saturated to the output type. */
export interface FixedPointStage {
  readonly kind: "fixedPoint";
  readonly bias: Bias | null;
  readonly biasShift: number;
  readonly accShift: number;
}

export interface FloatStage {
  readonly kind: "float";
  readonly bias: Bias | null;
  readonly min: number;
  readonly max: number;
}

/** The sums themselves, into an Int32 or Int64 output, for work that is split by input channel. */
export interface SumsStage {
  readonly kind: "sums";
  /** Whether to add them to what the output holds. */
  readonly accumulate: boolean;
}

/** What becomes of the sums of products. */
export type OutputStage = QuantizedStage | FixedPointStage | FloatStage | SumsStage;

/**
 * Inputs are Int8, Uint8 or Int16 with weights of one of these types, or both are Float32.
 * Zero biases are 0 for Int16 and Float32.
 */
export interface Convolution {
  readonly input: Cube;
  /** Added to each input element. */
  readonly inputZeroBias: number;
  readonly weights: Weights;
  readonly rows: Axis;
  readonly columns: Axis;
  /** Its channels are the filters. */
  readonly output: Cube;
  readonly stage: OutputStage;
}

/** Packed and ready. It no longer needs the weights, biases, multipliers or shifts that it was made from. */
export interface Task {
  readonly scratchBytes: number;
  /** Allocates nothing. `scratch` is aligned to 64, and none of the three overlaps another. */
  run(output: number, input: number, scratch: number): void;
}

export interface ConvolutionTask extends Task {
  /** Packs other weights of the same layout, for a product of two activations. Allocates nothing. */
  repack(weights: number): void;
}

/** The axis of a 1x1 convolution. */
export const POINT: Axis = { taps: 1, step: 1, dilation: 1, padding: 0 };

/** A dense cube with channels innermost: DWH, or NHWC. */
export function interleavedCube(type: ElementType, height: number, width: number, channels: number): Cube {
  return { type, height, width, channels, rowStride: width * channels, columnStride: channels, channelStride: 1 };
}

/** A dense cube with channels outermost: WHD, or NCHW. */
export function planarCube(type: ElementType, height: number, width: number, channels: number): Cube {
  return { type, height, width, channels, rowStride: width, columnStride: 1, channelStride: height * width };
}

/** `count` vectors as the columns of a cube one row high: a matrix product is a 1x1 convolution over it. */
export function vectorCube(
  type: ElementType,
  count: number,
  length: number,
  vectorStride: number = length,
  elementStride: number = 1,
): Cube {
  const rowStride = count * vectorStride;
  return {
    type,
    height: 1,
    width: count,
    channels: length,
    rowStride,
    columnStride: vectorStride,
    channelStride: elementStride,
  };
}
