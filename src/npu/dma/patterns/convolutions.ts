// Patterns that slide a window over a dense planar tensor.

import { checkFields, oneOf, optional } from "../../fields.js";
import type { Descriptor } from "../descriptor.js";
import { windowWalk, writingDensely } from "../windows.js";
import { COUNT, END_RULES, FILL, OFFSET, type Ends } from "./rules.js";

/** Strides and dilations are 1 by default, and paddings 0. */
interface Windows extends Ends {
  readonly elementBytes: number;
  readonly channels: number;
  readonly height: number;
  readonly width: number;
  readonly kernelHeight: number;
  readonly kernelWidth: number;
  readonly strideY?: number;
  readonly strideX?: number;
  readonly dilationY?: number;
  readonly dilationX?: number;
  readonly padTop?: number;
  readonly padBottom?: number;
  readonly padLeft?: number;
  readonly padRight?: number;
  /** The value of padding: a zero point for a convolution, the lowest value for max pooling. */
  readonly fill?: number;
  /** Enlarges the input by this factor first. */
  readonly upsample?: number;
  /** `"repeat"`, the default, is an upsampled convolution; `"fill"` leaves gaps, as a transposed convolution does. */
  readonly upsampleBy?: "repeat" | "fill";
}

const RULES = {
  ...END_RULES,
  elementBytes: COUNT,
  channels: COUNT,
  height: COUNT,
  width: COUNT,
  kernelHeight: COUNT,
  kernelWidth: COUNT,
  strideY: optional(COUNT),
  strideX: optional(COUNT),
  dilationY: optional(COUNT),
  dilationX: optional(COUNT),
  padTop: optional(OFFSET),
  padBottom: optional(OFFSET),
  padLeft: optional(OFFSET),
  padRight: optional(OFFSET),
  fill: FILL,
  upsample: optional(COUNT),
  upsampleBy: optional(oneOf("repeat", "fill")),
};

/** The matrix of a convolution as a product: [channel][tap row][tap column] down, [row][column] across. */
export function im2col(settings: Windows): Descriptor {
  return slide("im2col", settings);
}

/** The operands of a depthwise convolution or a pooling: [channel][row][column][tap row][tap column]. */
export function windows(settings: Windows): Descriptor {
  return slide("windows", settings);
}

function slide(pattern: "im2col" | "windows", settings: Windows): Descriptor {
  checkFields(pattern, settings, RULES);
  const { source, destination, elementBytes, height, width, fill } = settings;
  const stretch = { spacing: settings.upsample, holes: settings.upsampleBy === "fill" };
  const rows = windowWalk(0, {
    field: "kernelHeight",
    size: height,
    byteStride: width * elementBytes,
    taps: settings.kernelHeight,
    step: settings.strideY ?? 1,
    dilation: settings.dilationY ?? 1,
    padBefore: settings.padTop ?? 0,
    padAfter: settings.padBottom ?? 0,
    ...stretch,
  });
  const columns = windowWalk(1, {
    field: "kernelWidth",
    size: width,
    byteStride: elementBytes,
    taps: settings.kernelWidth,
    step: settings.strideX ?? 1,
    dilation: settings.dilationX ?? 1,
    padBefore: settings.padLeft ?? 0,
    padAfter: settings.padRight ?? 0,
    ...stretch,
  });
  const channels = { count: settings.channels, sourceStride: height * width * elementBytes };
  const positions = [rows.positions, columns.positions];
  const taps = [rows.taps, columns.taps];
  const order = pattern === "im2col" ? [channels, ...taps, ...positions] : [channels, ...positions, ...taps];
  const loops = writingDensely(order, elementBytes);
  return {
    source,
    destination,
    extension: { mode: "loops", elementBytes, loops, axes: [rows.axis, columns.axis], fill },
  };
}
