// Standard convolutions and matrix products.

import { elementBytes } from "../../runtime/arrays.js";
import { ElementType, Method } from "../../runtime/generated/abi.js";
import { roundUp } from "../../runtime/numbers.js";
import type { Space } from "../../runtime/space.js";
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

/** Fewer pixels in a part would spend their time on fetching weights. */
const FEWEST_PIXELS = 12;
const WINOGRAD_POSITIONS = 16;
const CACHE_LINE_BYTES = 64;
const CACHED_WEIGHT_BYTES = 2 ** 20;

/** A filter as runs of `tapsPerRun` taps of a row, each filled up to whole lanes. */
function orderWeights({ input, weights, rows, columns }: Convolution, lanes: Lanes, tapsPerRun: number): WeightOrder {
  const size = elementBytes(weights.type);
  const [columnBytes, channelBytes] = [weights.columnStride * size, weights.channelStride * size];
  const runOffsets = gridOffsets(rows.taps, weights.rowStride * size, columns.taps / tapsPerRun, columnBytes);
  const runLength = tapsPerRun * input.channels;
  const stepsPerRun = Math.ceil(runLength / elementsPerLane(lanes));
  const steps = runOffsets.length * stepsPerRun;
  const hasAdjacentTaps = tapsPerRun === 1 || weights.columnStride === input.channels;
  if (runLength > 1 && weights.channelStride === 1 && hasAdjacentTaps) return { runOffsets, runLength, steps };

  const run = gridOffsets(tapsPerRun, columnBytes, input.channels, channelBytes);
  const singles: number[] = [];
  for (const start of runOffsets) {
    for (let i = 0; i < stepsPerRun * elementsPerLane(lanes); i++)
      singles.push(i < runLength ? start + run[i] : NO_WEIGHT);
  }
  return { runOffsets: singles, runLength: 1, steps };
}

/** A matrix times one vector uses each weight once. Beyond the second-level cache, widening it beats fetching it wide. */
function isBoundByMemory(convolution: Convolution, lanes: Lanes, { steps }: WeightOrder): boolean {
  const { weights, output } = convolution;
  const fitsBytes =
    weights.type === ElementType.Int8 && weights.zeroBias === 0 && hasByteInputAndNarrowSums(convolution);
  const isLarge = steps * LANE_BYTES * output.channels > CACHED_WEIGHT_BYTES;
  return lanes.type === ElementType.Int16 && output.height * output.width === 1 && fitsBytes && isLarge;
}

function directRecipe(convolution: Convolution, lanes: Lanes): Recipe {
  const { input, output } = convolution;
  const pixelBytes = input.channels * elementBytes(lanes.type);
  const bytesPerPixel = pixelBytes + LANE_BYTES * output.channels;
  const [height, width] = choosePart(output.height, output.width, bytesPerPixel, FEWEST_PIXELS);
  const windows = stagedWindows(spanOf(convolution.rows, height), spanOf(convolution.columns, width), pixelBytes);
  const { rows, columns, stagedRowBytes } = windows;

  // Taps that are staged side by side share lanes, which matters when there are few channels.
  const tapsPerRun = columns.dilation === 1 ? convolution.columns.taps : 1;
  const order = orderWeights(convolution, lanes, tapsPerRun);
  const runsPerRow = convolution.columns.taps / tapsPerRun;
  const runs = gridOffsets(
    convolution.rows.taps,
    rows.dilation * stagedRowBytes,
    runsPerRow,
    columns.dilation * pixelBytes,
  );
  const stepOffsets: number[] = [];
  for (const run of runs) {
    for (let step = 0; step < order.steps / runs.length; step++) stepOffsets.push(run + step * LANE_BYTES);
  }
  return {
    method: Method.Standard,
    lanes,
    repeats: 1,
    order,
    stepOffsets,
    isCompact: isBoundByMemory(convolution, lanes, order),
    ...windows,
  };
}

const isPlain3 = ({ taps, step, dilation }: Axis): boolean => taps === 3 && step === 1 && dilation === 1;

/** Winograd's method computes four times the sum, in 32 bits, from 16-bit transforms. */
function winogradIsExact(convolution: Convolution): boolean {
  const { input, inputZeroBias, weights, rows, columns } = convolution;
  if (!isPlain3(rows) || !isPlain3(columns) || !hasByteInputAndNarrowSums(convolution)) return false;
  const largest = (type: ElementType, bias: number): number =>
    type === ElementType.Int8 ? Math.max(128 - bias, 127 + bias) : Math.max(-bias, 255 + bias);
  const [x, w] = [largest(input.type, inputZeroBias), largest(weights.type, weights.zeroBias)];
  return elementBytes(weights.type) === 1 && x <= 255 && w <= 255 && 4 * 9 * input.channels * x * w < 2 ** 31;
}

/** The transforms need whole vectors of channels, and enough tiles that are mostly output. */
function winogradPays({ input, output }: Convolution): boolean {
  const tiles = Math.ceil(output.height / 2) * Math.ceil(output.width / 2);
  return input.channels >= 8 && output.channels >= 8 && tiles >= 4 && 2.5 * tiles < output.height * output.width;
}

function winogradRecipe(convolution: Convolution): Recipe {
  const { input, output } = convolution;
  const lanes = generalLanes(convolution);
  // The extra line keeps tiles from falling into the same sets of the cache.
  const inputBytes = WINOGRAD_POSITIONS * 2 * roundUp(input.channels, 8) + CACHE_LINE_BYTES;
  const sumBytes = WINOGRAD_POSITIONS * LANE_BYTES * output.channels + CACHE_LINE_BYTES;
  const [height, width] = choosePart(
    Math.ceil(output.height / 2),
    Math.ceil(output.width / 2),
    inputBytes + sumBytes,
    8,
  );
  const columns = spanOf(convolution.columns, 2 * width);
  const order = orderWeights(convolution, lanes, 1);
  return {
    method: Method.Winograd,
    lanes,
    rows: spanOf(convolution.rows, 2 * height),
    columns,
    repeats: 1,
    stagedRowBytes: columns.length * input.channels * 2,
    order,
    stepOffsets: gridOffsets(1, 0, order.steps / 9, LANE_BYTES),
    pixelOffsets: gridOffsets(1, 0, height * width, inputBytes),
    tile: { inputBytes, sumBytes },
  };
}

/** Packs a standard convolution, or a matrix product described as one. */
export function prepareConvolution(space: Space, description: Convolution): ConvolutionTask {
  checkFilterSize(description.rows.taps * description.columns.taps * description.input.channels);
  const convolution = withLongRows(description);
  const bytes = byteLanes(space.runtime, convolution);
  const recipe =
    !bytes && winogradIsExact(convolution) && winogradPays(convolution)
      ? winogradRecipe(convolution)
      : directRecipe(convolution, bytes ?? generalLanes(convolution));
  return prepareTask(space, convolution, recipe);
}
