// A convolution runs in parts, each a block of output pixels small enough to stay in the cache:
// stage the input that it reads, multiply, and emit the sums. Parts are independent, so threads can share them.

import { ElementType } from "../arithmetic/lanes";
import { Product } from "../matmul/panels";
import { Target } from "../output/emit";

export const enum Method {
  Standard,
  Winograd,
  Depthwise,
  Depthwise3x3,
}

/** Tap `i` of output `o` reads input `o * step - padding + i * dilation`. */
@unmanaged
export class Extent {
  inputs: i32;
  /** In bytes. */
  inputStride: i32;
  outputs: i32;
  outputsPerPart: i32;
  taps: i32;
  step: i32;
  dilation: i32;
  padding: i32;
  /** Whether each output's taps are staged one after another, rather than all inputs from the first to the last. */
  isGathered: i32;
}

/** The fields that end in `At` are offsets into a thread's scratch, which starts with the staged input. */
@unmanaged
export class Plan {
  method: Method;
  rows: Extent;
  columns: Extent;

  inputType: ElementType;
  inputChannels: i32;
  channelStride: i32;
  /** How many times each channel is staged: a depthwise multiplier. */
  repeats: i32;
  laneType: ElementType;
  /** Added to each input as it is staged. */
  inputOffset: i32;
  /** The staged value of a real 0, which pads. */
  inputZero: i32;
  stagedRowBytes: usize;
  /** Winograd: from one tile's transformed input to the next. */
  tileBytes: usize;

  product: Product;
  weights: usize;
  stepOffsets: usize;
  steps: i32;
  /** For 64-bit sums: 1, or 2 if weights are split into low and high bytes. 0 for 32-bit sums. */
  widePlanes: i32;
  /** In the sums' type, where the product's initial sums do not hold it. */
  bias: usize;

  target: Target;
  sumsAt: usize;
  /** Sums on their way: of one slice of the depth, or of Winograd's transformed tiles. */
  partialSumsAt: usize;
  /** Winograd's transformed input, and outputs on their way to a strided cube. */
  spareAt: usize;
}
