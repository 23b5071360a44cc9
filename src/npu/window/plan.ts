// What the window machine will count, by formula.

import { clamp } from "../../runtime/numbers.js";
import { macsOf, type Layer } from "../layer.js";
import { COUNTERS, noCounts, type WindowCounts } from "./counts.js";
import { weightLoadCycles, type WindowHardware } from "./hardware.js";

export interface WindowTotals extends WindowCounts {
  readonly timeUs: number;
  readonly macs: number;
}

export interface WindowPlan extends WindowTotals {
  readonly layers: readonly (WindowTotals & { readonly name: string })[];
}

/** The machine has one kind of layer: 3x3, with no stride, dilation or groups. */
export function fitsWindow(layer: Layer, hardware: WindowHardware): boolean {
  const { kernelHeight, kernelWidth, strideY, strideX, dilationY = 1, dilationX = 1, groups, dataBits = 8 } = layer;
  const isPlain = [strideY, strideX, dilationY, dilationX, groups].every((value) => value === 1);
  return kernelHeight === 3 && kernelWidth === 3 && isPlain && dataBits <= hardware.dataBits;
}

/** All `layers` must fit. */
export function planWindow(layers: readonly Layer[], hardware: WindowHardware): WindowPlan {
  const timeOf = ({ cycles }: WindowCounts): number => cycles / hardware.clockGHz / 1000;
  const total = noCounts();
  const plans = layers.map((layer) => {
    const counts = predict(layer, hardware);
    for (const counter of COUNTERS) total[counter] += counts[counter];
    return { name: layer.name, timeUs: timeOf(counts), macs: macsOf(layer), ...counts };
  });
  return { timeUs: timeOf(total), macs: plans.reduce((sum, { macs }) => sum + macs, 0), ...total, layers: plans };
}

function predict(layer: Layer, hardware: WindowHardware): WindowCounts {
  const { depth } = hardware;
  const batches = layer.batches ?? 1;
  const [rows, columns] = [Math.ceil(layer.outputHeight / 2), Math.ceil(layer.outputWidth / 2)];
  const windows = rows * columns;
  const blocks = (rows + 1) * (columns + 1);
  const streamed = (inputs: number, padding: number, steps: number): number =>
    clamp(2 * steps + 2 - padding, 0, inputs);
  const pixels = streamed(layer.inputHeight, layer.padTop, rows) * streamed(layer.inputWidth, layer.padLeft, columns);

  const passes = batches * layer.outputChannels * Math.ceil(layer.inputChannels / depth);
  const loading = weightLoadCycles(hardware);
  // Nothing hides the first load of a batch.
  const stallCycles = batches * loading + (passes - batches) * Math.max(0, loading - windows);
  return {
    cycles: passes * blocks + stallCycles,
    computeCycles: passes * windows,
    fillCycles: passes * (blocks - windows),
    stallCycles,
    operandReads: passes * windows * 36 * depth,
    windowReads: passes * windows * 16 * depth,
    ramReads: passes * pixels * depth,
    borderReads: passes * (4 * blocks - pixels) * depth,
    weightReads: passes * 9 * depth,
  };
}
