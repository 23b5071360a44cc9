// Standard and depthwise 2-D convolutions begin alike: four arrays, then twelve sizes.

import type { TypedArray } from "../../runtime/arrays.js";
import { DWH, type Sizes } from "./layouts.js";

export type Arrays = [p_out: TypedArray, second: TypedArray, third: TypedArray, p_bias: TypedArray];

/**
 * Gathers those arguments for `body`. The sizes have no dilation and a DWH output, and their `outputChannels` are the
 * sixth size as it came, which for a depthwise convolution is the multiplier.
 */
export function withWindow<Tail extends unknown[]>(body: (arrays: Arrays, sizes: Sizes, tail: Tail) => void) {
  return (
    p_out: TypedArray,
    second: TypedArray,
    third: TypedArray,
    p_bias: TypedArray,
    inputHeight: number,
    inputWidth: number,
    inputChannels: number,
    kernelHeight: number,
    kernelWidth: number,
    outputChannels: number,
    xStride: number,
    yStride: number,
    xPadding: number,
    yPadding: number,
    outputHeight: number,
    outputWidth: number,
    ...tail: Tail
  ): void => {
    const rows = { taps: kernelHeight, step: yStride, dilation: 1, padding: yPadding };
    const columns = { taps: kernelWidth, step: xStride, dilation: 1, padding: xPadding };
    const sizes = {
      inputHeight,
      inputWidth,
      inputChannels,
      rows,
      columns,
      outputHeight,
      outputWidth,
      outputChannels,
      outputFormat: DWH,
    };
    body([p_out, second, third, p_bias], sizes, tail);
  };
}

export type WindowBody<Tail extends unknown[]> = ReturnType<typeof withWindow<Tail>>;
