// Equation 2 and GetFilters: which tiles fit a core's buffers.

import { XannError } from "../../runtime/errors.js";
import type { Hardware, Widths } from "../hardware.js";
import { columnsOf, filterChannels, inputsFor, isDepthwise, nameOf, rowsOf, type Layer } from "../layer.js";
import type { LayerPlan, Schedule, Slice, Tile } from "./types.js";

export function tileOf(layer: Layer, channels: number, rows: number, columns: number, filters: number): Tile {
  const inputRows = inputsFor(rowsOf(layer), rows);
  return { channels, inputRows, inputColumns: inputsFor(columnsOf(layer), columns), rows, columns, filters };
}

export function bufferUse(layer: Layer, widths: Widths, schedule: Schedule, tile: Tile): LayerPlan["buffers"] {
  const elementBytes = widths.dataBits / 8;
  const planes = isDepthwise(layer) ? tile.filters : tile.channels;
  const weightChannels = schedule === "WS" ? filterChannels(layer) : tile.channels;
  return {
    inputBytes: planes * tile.inputRows * tile.inputColumns * elementBytes,
    weightBytes: tile.filters * weightChannels * layer.kernelHeight * layer.kernelWidth * elementBytes,
    outputBytes: (tile.filters * tile.rows * tile.columns * widths.sumBits) / 8,
  };
}

/** Throws unless `smallest` fits. If it does, some output-stationary plan exists. */
export function checkFits(layer: Layer, hardware: Hardware, smallest: Tile): void {
  const use = bufferUse(layer, hardware, "OS", smallest);
  const shortfalls = (["input", "weight", "output"] as const).flatMap((buffer) => {
    const needed = use[`${buffer}Bytes`];
    const size = hardware[`${buffer}BufferBytes`];
    const missing = needed - size === 1 ? "1 byte is missing" : `${needed - size} bytes are missing`;
    return needed > size
      ? [`needs ${needed} bytes of the ${buffer} buffer, but ${buffer}BufferBytes is ${size}, so ${missing}`]
      : [];
  });
  if (shortfalls.length === 0) return;
  throw new XannError("NO_PLAN", `${nameOf(layer)} has no plan: its smallest tile ${shortfalls.join("; it ")}`);
}

/** The inverse of `bufferUse`: how many channels and filters there is room for. */
export class Capacity {
  private readonly depthwise: boolean;
  private readonly allChannels: number;
  /** The filters of one core. */
  private readonly share: number;
  /** What the buffers hold: input elements, kernels of one channel, and sums. */
  private readonly inputs: number;
  private readonly kernels: number;
  private readonly sums: number;

  constructor(layer: Layer, hardware: Hardware, slice: Slice) {
    const elementBytes = hardware.dataBits / 8;
    this.depthwise = isDepthwise(layer);
    this.allChannels = filterChannels(layer);
    const groupFilters = this.depthwise ? Infinity : layer.outputChannels / layer.groups;
    this.share = Math.min(Math.ceil(slice.filters / hardware.tltsPerTle), groupFilters);
    this.inputs = Math.floor(hardware.inputBufferBytes / elementBytes);
    this.kernels = Math.floor(hardware.weightBufferBytes / (layer.kernelHeight * layer.kernelWidth * elementBytes));
    this.sums = Math.floor(hardware.outputBufferBytes / (hardware.sumBits / 8));
  }

  /** The most input planes of this area. */
  planes(inputArea: number): number {
    return Math.floor(this.inputs / inputArea);
  }

  /** The filters of a tile, or 0 if the schedule has no such tile. It never grows with `channels`. */
  filters(schedule: Schedule, channels: number, inputArea: number, outputArea: number): number {
    const wanted = this.depthwise ? Math.min(this.share, this.planes(inputArea)) : this.share;
    const byWeights = Math.floor(this.kernels / (schedule === "WS" ? this.allChannels : channels));
    const fitting = Math.min(wanted, byWeights, Math.floor(this.sums / outputArea));
    return schedule === "IS" && fitting < wanted ? 0 : fitting;
  }
}
