// From a recipe to a task: packed weights, and the plan that assembly/conv/convolve.ts follows.

import { elementBytes } from "../../runtime/arrays.js";
import { XannError } from "../../runtime/errors.js";
import { ElementType, Extent, Method, Packing, Plan, Product } from "../../runtime/generated/abi.js";
import { storeIntegers, storeStruct, type Space } from "../../runtime/space.js";
import type { Axis, Convolution, ConvolutionTask } from "./description.js";
import { LANE_BYTES, type Recipe } from "./method.js";
import { hasDenseRows, storeBias, storeTarget, sumTypeOf } from "./output-stage.js";
import type { Span } from "./parts.js";
import { SPILL_BYTES, ScratchLayout } from "./scratch.js";

const PANEL_FILTERS = 8;
const STEP_BYTES = PANEL_FILTERS * LANE_BYTES;
const MAX_FILTER_WEIGHTS = 2 ** 24;
/** Below some 20 microseconds, moving data between cores costs more than a second thread gains. */
const LEAST_SHARED_COST = 1_000_000;
/** A core's prefetcher runs far past the end of its sums, and would take the next thread's lines away from it. */
const PREFETCH_GAP_BYTES = 65536;

/** The tables that describe a filter are built on the host, outside the heap's limit. */
export function checkFilterSize(weights: number): void {
  if (weights > MAX_FILTER_WEIGHTS) {
    throw new XannError("LIMIT_EXCEEDED", `one filter has ${weights} weights, but the limit is ${MAX_FILTER_WEIGHTS}`);
  }
}

interface PackedWeights {
  readonly address: number;
  readonly panelBytes: number;
  readonly initial: number;
  pack(source: number): void;
}

/** `bias` and `inputZero` go into the initial sums. */
function reserveWeights(
  space: Space,
  { weights, output }: Convolution,
  { method, lanes, order, isCompact }: Recipe,
  planes: number,
  bias: number,
  inputZero: number,
): PackedWeights {
  const { wasm } = space.runtime;
  const panels = Math.ceil(output.channels / PANEL_FILTERS);
  const isWinograd = method === Method.Winograd;
  const panelBytes = (isWinograd ? (order.steps / 9) * 16 : isCompact ? order.steps / 2 : order.steps) * STEP_BYTES;
  const address = space.reserve(planes * panels * panelBytes + SPILL_BYTES);
  const sparePanel = isWinograd || isCompact ? space.reserve(order.steps * STEP_BYTES + SPILL_BYTES) : 0;
  const initial = space.reserve(panels * STEP_BYTES);
  const packing = storeStruct(space, Packing, {
    sourceType: weights.type,
    laneType: lanes.type,
    zeroBias: weights.zeroBias,
    filters: output.channels,
    filterStride: weights.filterStride * elementBytes(weights.type),
    runOffsets: storeIntegers(space, order.runOffsets),
    runs: order.runOffsets.length,
    runLength: order.runLength,
    steps: order.steps,
  });
  const pack = (source: number): void => {
    if (isWinograd) wasm.packWinograd(packing, address, source, sparePanel);
    else if (isCompact) wasm.packCompactly(packing, address, source, sparePanel);
    else wasm.packWeights(packing, address, source);
    if (planes === 2) wasm.splitWeights(address, panels * panelBytes);
    wasm.packInitialSums(packing, initial, address, bias, inputZero);
  };
  return { address, panelBytes, initial, pack };
}

function storeExtent(space: Space, axis: Axis, span: Span, inputs: number, stride: number, outputs: number): number {
  return storeStruct(space, Extent, {
    inputs,
    inputStride: stride,
    outputs,
    outputsPerPart: span.outputs,
    taps: axis.taps,
    step: axis.step,
    dilation: axis.dilation,
    padding: axis.padding,
    isGathered: Number(span.isGathered),
  });
}

type Areas = Pick<Plan, "sumsAt" | "partialSumsAt" | "spareAt"> & { bytes: number };

function layOutScratch({ output }: Convolution, recipe: Recipe, isWide: boolean): Areas {
  const { rows, columns, tile } = recipe;
  const tiles = recipe.pixelOffsets.length;
  // The depthwise multiply may write one pixel more.
  const count = (rows.outputs * columns.outputs + 1) * output.channels;
  const layout = new ScratchLayout(rows.length * recipe.stagedRowBytes);
  const sumsAt = layout.add(count * (isWide ? 8 : 4));
  const partialSumsAt = layout.add(tile ? tiles * tile.sumBytes : isWide ? count * 4 : 0);
  const outputBytes = hasDenseRows(output) ? 0 : count * elementBytes(output.type);
  const spareAt = layout.add(Math.max(tile ? tiles * tile.inputBytes : 0, outputBytes));
  return { sumsAt, partialSumsAt, spareAt, bytes: layout.bytes };
}

/** Roughly, in multiply-adds: an output costs as much as 32, and a depthwise product as 4. */
function costOf({ input, output, rows, columns }: Convolution, { method }: Recipe): number {
  const isDepthwise = method === Method.Depthwise || method === Method.Depthwise3x3;
  const products = rows.taps * columns.taps * (isDepthwise ? 4 : input.channels);
  return output.height * output.width * output.channels * (products + 32);
}

export function prepareTask(space: Space, convolution: Convolution, recipe: Recipe): ConvolutionTask {
  const { input, output, stage } = convolution;
  const { lanes, rows, columns, tile } = recipe;
  const sumType = sumTypeOf(stage, output);
  const isWide = sumType === ElementType.Int64;
  const planes = isWide && convolution.weights.type === ElementType.Int16 ? 2 : 1;
  const inputZero = lanes.inputOffset - convolution.inputZeroBias;
  const inputSize = elementBytes(input.type);

  const bias = storeBias(space, stage, sumType, output.channels);
  const addsBiasLast = isWide || tile !== undefined;
  const weights = reserveWeights(space, convolution, recipe, planes, addsBiasLast ? 0 : bias, inputZero);
  weights.pack(convolution.weights.address);

  const areas = layOutScratch(convolution, recipe, isWide);
  const plan = storeStruct(space, Plan, {
    method: recipe.method,
    rows: storeExtent(space, convolution.rows, rows, input.height, input.rowStride * inputSize, output.height),
    columns: storeExtent(
      space,
      convolution.columns,
      columns,
      input.width,
      input.columnStride * inputSize,
      output.width,
    ),
    inputType: input.type,
    inputChannels: input.channels,
    channelStride: (input.channels === 1 ? 1 : input.channelStride) * inputSize,
    repeats: recipe.repeats,
    laneType: lanes.type,
    inputOffset: lanes.inputOffset,
    inputZero,
    stagedRowBytes: recipe.stagedRowBytes,
    product: storeStruct(space, Product, {
      filters: output.channels,
      panelBytes: weights.panelBytes,
      pixelOffsets: storeIntegers(space, recipe.pixelOffsets),
      sumStride: tile?.sumBytes ?? LANE_BYTES * output.channels,
      initial: weights.initial,
      isCompact: recipe.isCompact ? 1 : 0,
    }),
    weights: weights.address,
    stepOffsets: storeIntegers(space, recipe.stepOffsets),
    steps: tile ? recipe.stepOffsets.length : recipe.order.steps,
    widePlanes: isWide ? planes : 0,
    bias: addsBiasLast ? bias : 0,
    target: storeTarget(space, stage, output, rows.outputs, columns.outputs),
    tileBytes: tile?.inputBytes ?? 0,
    sumsAt: areas.sumsAt,
    partialSumsAt: areas.partialSumsAt,
    spareAt: areas.spareAt,
  });

  const parts = Math.ceil(output.height / rows.outputs) * Math.ceil(output.width / columns.outputs);
  const job = { plan, parts, scratchPerThread: areas.bytes + PREFETCH_GAP_BYTES, cost: costOf(convolution, recipe) };
  const { wasm, pool } = space.runtime;
  const sharing = parts > 1 && job.cost >= LEAST_SHARED_COST ? pool : undefined;
  return {
    scratchBytes: sharing ? job.scratchPerThread * sharing.size : areas.bytes,
    run(outputAddress, inputAddress, scratch) {
      if (sharing && sharing.liveThreads > 1) sharing.convolve(job, outputAddress, inputAddress, scratch);
      else wasm.convolve(plan, outputAddress, inputAddress, scratch, 0, parts);
    },
    repack: weights.pack,
  };
}
