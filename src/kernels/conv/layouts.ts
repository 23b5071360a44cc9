// How the API lays out the cubes and kernels of its convolutions, in the engine's terms.

import { ElementType } from "../../runtime/generated/abi.js";
import { roundUp } from "../../runtime/numbers.js";
import { POINT, interleavedCube, planarCube, type Axis, type Cube, type Weights } from "../engine/description.js";
import type { Types } from "../matrix/operands.js";

export const DWH = 0;
export const WHD = 1;

/** Weights that are yet to be given their place in the heap. */
export interface KernelLayout extends Omit<Weights, "type" | "address" | "zeroBias"> {
  /** The elements of the whole kernel. */
  readonly length: number;
}

/** A convolution without its data. */
export interface Layout {
  readonly depthwise: boolean;
  readonly input: Cube;
  readonly kernel: KernelLayout;
  readonly rows: Axis;
  readonly columns: Axis;
  readonly output: Cube;
}

/** The sizes of a convolution, as the API gives them. */
export interface Sizes {
  readonly inputHeight: number;
  readonly inputWidth: number;
  readonly inputChannels: number;
  readonly rows: Axis;
  readonly columns: Axis;
  readonly outputHeight: number;
  readonly outputWidth: number;
  readonly outputChannels: number;
  readonly outputFormat: number;
}

export function cubeIn(format: number, type: ElementType, height: number, width: number, channels: number): Cube {
  return (format === DWH ? interleavedCube : planarCube)(type, height, width, channels);
}

export function elementsOf({ height, width, channels }: Cube): number {
  return height * width * channels;
}

/** What the depth of a 2-D kernel is padded to a multiple of. */
export function depthMultiple2d({ bias }: Types): number {
  if (bias === ElementType.Float32) return 2;
  return bias === ElementType.Int16 ? 4 : 1;
}

/** What the rows of a 1-D kernel are padded to a multiple of. */
export function depthMultiple1d(types: Types): number {
  return types.bias === ElementType.Int8 ? 4 : depthMultiple2d(types);
}

function layoutOf(types: Types, sizes: Sizes, inputFormat: number, kernel: KernelLayout, depthwise: boolean): Layout {
  return {
    depthwise,
    input: cubeIn(inputFormat, types.input, sizes.inputHeight, sizes.inputWidth, sizes.inputChannels),
    kernel,
    rows: sizes.rows,
    columns: sizes.columns,
    output: cubeIn(sizes.outputFormat, types.output, sizes.outputHeight, sizes.outputWidth, sizes.outputChannels),
  };
}

/** The kernel is `[filter][row][column][depth]`, where `depth` is at least the input's. */
export function standardLayout(types: Types, sizes: Sizes, depth: number): Layout {
  const rowStride = sizes.columns.taps * depth;
  const filterStride = sizes.rows.taps * rowStride;
  const length = sizes.outputChannels * filterStride;
  return layoutOf(types, sizes, DWH, { length, filterStride, rowStride, columnStride: depth, channelStride: 1 }, false);
}

export function layout2d(types: Types, sizes: Sizes): Layout {
  return standardLayout(types, sizes, roundUp(sizes.inputChannels, depthMultiple2d(types)));
}

/** The kernel spans the width, so each input row is one deep pixel. The engine is fastest along a row of pixels. */
export function layout1d(types: Types, sizes: Sizes): Layout {
  const rowLength = sizes.inputWidth * sizes.inputChannels;
  const turned: Sizes = {
    inputHeight: 1,
    inputWidth: sizes.inputHeight,
    inputChannels: rowLength,
    rows: POINT,
    columns: sizes.rows,
    outputHeight: 1,
    outputWidth: sizes.outputHeight,
    outputChannels: sizes.outputChannels,
    outputFormat: sizes.outputFormat,
  };
  return standardLayout(types, turned, roundUp(rowLength, depthMultiple1d(types)));
}

/** The kernel is a cube of the input's format, with a channel for each output channel. */
export function depthwiseLayout(types: Types, sizes: Sizes, inputFormat: number): Layout {
  const cube = cubeIn(inputFormat, types.weights, sizes.rows.taps, sizes.columns.taps, sizes.outputChannels);
  const { rowStride, columnStride, channelStride } = cube;
  const kernel = { length: elementsOf(cube), filterStride: channelStride, rowStride, columnStride, channelStride: 1 };
  return layoutOf(types, sizes, inputFormat, kernel, true);
}

/** The sizes of a 1x1 convolution. */
export function pointwiseSizes(
  height: number,
  width: number,
  inputChannels: number,
  outputChannels: number,
  outputFormat: number,
): Sizes {
  return {
    inputHeight: height,
    inputWidth: width,
    inputChannels,
    rows: POINT,
    columns: POINT,
    outputHeight: height,
    outputWidth: width,
    outputChannels,
    outputFormat,
  };
}
