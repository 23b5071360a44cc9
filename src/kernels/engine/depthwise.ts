// Depthwise convolutions: filter d reads input channel floor(d / multiplier).

import { elementBytes } from "../../runtime/arrays.js";
import { ElementType, Method } from "../../runtime/generated/abi.js";
import type { Space } from "../../runtime/space.js";
import { prepareConvolution } from "./convolution.js";
import type { Axis, Convolution, ConvolutionTask } from "./description.js";
import {
  LANE_BYTES,
  NO_WEIGHT,
  byteLanes,
  elementsPerLane,
  generalLanes,
  gridOffsets,
  hasByteInputAndNarrowSums,
  stagedWindows,
  type Lanes,
  type Recipe,
  type WeightOrder,
} from "./method.js";
import { choosePart, spanOf, withLongRows } from "./parts.js";
import { checkFilterSize, prepareTask } from "./task.js";

/** It bounds a part, and with it the table of windows that the host builds. */
const WIDEST_SHARED_ROW = 1024;

/** The taps of each lane of assembly/conv/depthwise-3x3.ts, numbered row by row; -1 is none. */
const TAPS_IN_PAIRS = [0, 3, 1, 4, 2, 5, 7, 8, 6, -1];
const TAPS_IN_BYTES = [0, 3, 6, -1, 1, 4, 7, -1, 2, 5, 8, -1];

function orderWeights({ weights, rows, columns }: Convolution, lanes: Lanes, taps?: readonly number[]): WeightOrder {
  const size = elementBytes(weights.type);
  const offsets = gridOffsets(rows.taps, weights.rowStride * size, columns.taps, weights.columnStride * size);
  const runOffsets = taps?.map((tap) => offsets[tap] ?? NO_WEIGHT) ?? offsets;
  return { runOffsets, runLength: 1, steps: Math.ceil(runOffsets.length / elementsPerLane(lanes)) };
}

function generalRecipe(convolution: Convolution): Recipe {
  const { input, output } = convolution;
  const lanes = generalLanes(convolution);
  const pixelBytes = output.channels * elementBytes(lanes.type);
  // A part restages the rows that it shares with its neighbours, which few products would not repay.
  const fewest = 4 * Math.min(convolution.rows.taps > 1 ? output.width : convolution.columns.taps, WIDEST_SHARED_ROW);
  const [height, width] = choosePart(output.height, output.width, pixelBytes + LANE_BYTES * output.channels, fewest);
  const windows = stagedWindows(spanOf(convolution.rows, height), spanOf(convolution.columns, width), pixelBytes);
  const rowStep = windows.rows.dilation * windows.stagedRowBytes;
  const taps = gridOffsets(
    convolution.rows.taps,
    rowStep,
    convolution.columns.taps,
    windows.columns.dilation * pixelBytes,
  );
  return {
    method: Method.Depthwise,
    lanes,
    repeats: output.channels / input.channels,
    order: orderWeights(convolution, lanes),
    // An odd last tap pairs with any other, whose weight is 0.
    stepOffsets: lanes.type === ElementType.Float32 ? taps.flatMap((tap) => [tap, tap + 16]) : [...taps, 0],
    ...windows,
  };
}

/** Three adjacent taps that pass either end of the input by one at most. */
function slides({ taps, step, dilation, padding }: Axis, inputs: number, outputs: number): boolean {
  const overhang = (outputs - 1) * step + taps - padding - inputs;
  return taps === 3 && dilation === 1 && step <= 2 && (padding === 0 || padding === 1) && overhang <= 1;
}

function canSlide(convolution: Convolution): boolean {
  const { input, inputZeroBias, output, weights, rows, columns } = convolution;
  return (
    input.type === ElementType.Int8 &&
    inputZeroBias >= -127 &&
    inputZeroBias <= 128 &&
    elementBytes(weights.type) === 1 &&
    hasByteInputAndNarrowSums(convolution) &&
    input.channels >= 8 &&
    input.channels === output.channels &&
    input.channelStride === 1 &&
    input.columnStride === input.channels &&
    slides(rows, input.height, output.height) &&
    slides(columns, input.width, output.width)
  );
}

/** Nothing is staged but one row of padding. */
function slidingRecipe(convolution: Convolution, bytes: Lanes | undefined): Recipe {
  const { input, output } = convolution;
  const lanes = bytes ?? { type: ElementType.Int16, inputOffset: 0 };
  const [height] = choosePart(output.height, output.width, LANE_BYTES * output.channels, 1);
  return {
    method: Method.Depthwise3x3,
    lanes,
    rows: { ...spanOf(convolution.rows, height), length: 1 },
    columns: spanOf(convolution.columns, output.width),
    repeats: 1,
    stagedRowBytes: input.width * input.channels,
    order: orderWeights(convolution, lanes, bytes ? TAPS_IN_BYTES : TAPS_IN_PAIRS),
    stepOffsets: [],
    pixelOffsets: [],
  };
}

/** Packs a depthwise convolution. */
export function prepareDepthwise(space: Space, description: Convolution): ConvolutionTask {
  if (description.input.channels === 1) return prepareConvolution(space, description);
  checkFilterSize(description.rows.taps * description.columns.taps);
  const convolution = withLongRows(description);
  const recipe = canSlide(convolution)
    ? slidingRecipe(convolution, byteLanes(space.runtime, convolution))
    : generalRecipe(convolution);
  return prepareTask(space, convolution, recipe);
}
