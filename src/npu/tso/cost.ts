// Algorithm 4 and equations 6 to 9: what a tiling moves, and how long it takes.

import { coreMacsPerCycle, type Hardware } from "../hardware.js";
import { filterChannels, isDepthwise, type Layer } from "../layer.js";
import type { AxisCut, Cut, Edges, FilterCut } from "./cuts.js";
import type { Slicing } from "./partition.js";
import type { Schedule, Traffic } from "./types.js";

/** What it takes to move every tile of one plane. */
interface PlaneCost {
  readonly tiles: number;
  readonly bytes: number;
  /** Of the tiles that are less than the plane. */
  readonly bursts: number;
  /** The tiles that are the whole plane: these join the next channel's into one run. */
  readonly wholePlanes: number;
  readonly planeBytes: number;
}

/** The part of the cost that depends on a tile's rows and columns alone. */
export interface AreaCost {
  readonly input: PlaneCost;
  readonly output: PlaneCost;
  /** The cycles of one filter on one channel. */
  readonly cycles: number;
}

/** Of one batch. */
export interface Cost {
  readonly input: Traffic;
  readonly weights: Traffic;
  readonly output: Traffic;
  readonly computeNs: number;
  readonly transferNs: number;
  readonly casNs: number;
  readonly transfers: number;
}

/** Prices the tilings of one layer under one slicing. `hardware` has the layer's widths. */
export class CostModel {
  private readonly elementBytes: number;
  private readonly taps: number;
  private readonly depthwise: boolean;
  private readonly rowSlices: number;

  constructor(
    private readonly layer: Layer,
    private readonly hardware: Hardware,
    slicing: Slicing,
    edges: Edges,
  ) {
    this.elementBytes = hardware.dataBits / 8;
    this.taps = layer.kernelHeight * layer.kernelWidth;
    this.depthwise = isDepthwise(layer);
    this.rowSlices = edges === "full" ? slicing.rowSlices : Math.ceil(layer.outputHeight / slicing.rows);
  }

  area(rows: AxisCut, columns: AxisCut): AreaCost {
    const { layer, hardware } = this;
    const macsPerCycle = coreMacsPerCycle(hardware, hardware.dataBits);
    let cycles = 0;
    for (const { size, count } of rows.outputs.kinds) {
      cycles += count * columns.outputs.unitsOf(size * this.taps, macsPerCycle);
    }
    return {
      input: this.plane(rows.inputs, columns.inputs, layer.inputHeight, layer.inputWidth),
      output: this.plane(rows.outputs, columns.outputs, layer.outputHeight, layer.outputWidth),
      cycles,
    };
  }

  price(area: AreaCost, channels: Cut, filters: FilterCut, schedule: Schedule): Cost {
    const { tles, tltsPerTle, clockGHz, bandwidthGBps, casNs } = this.hardware;
    const input = this.depthwise
      ? this.planes(area.input, filters.weights, 1)
      : this.planes(area.input, channels, filters.inputLoads);
    const weights = this.weights(area, channels, filters.weights, schedule);
    const output = this.planes(area.output, filters.outputs, 1);
    return {
      input,
      weights,
      output,
      computeNs: (area.cycles * channels.total * filters.outputs.total) / (tles * tltsPerTle * clockGHz),
      transferNs: (input.bytes + weights.bytes + output.bytes) / bandwidthGBps,
      casNs: (input.bursts + weights.bursts + output.bursts) * casNs,
      transfers: input.transfers + weights.transfers + output.transfers,
    };
  }

  /** Each row is a run, but rows of full width join. */
  private plane(rows: Cut, columns: Cut, height: number, width: number): PlaneCost {
    const { elementBytes } = this;
    const { burstBytes } = this.hardware;
    let bursts = 0;
    let wholePlanes = 0;
    for (const column of columns.kinds) {
      if (column.size < width) {
        bursts += column.count * rows.total * Math.ceil((column.size * elementBytes) / burstBytes);
        continue;
      }
      for (const row of rows.kinds) {
        if (row.size === height) wholePlanes += column.count * row.count;
        else bursts += column.count * row.count * Math.ceil((row.size * width * elementBytes) / burstBytes);
      }
    }
    const bytes = rows.total * columns.total * elementBytes;
    return { tiles: rows.count * columns.count, bytes, bursts, wholePlanes, planeBytes: height * width * elementBytes };
  }

  private planes(plane: PlaneCost, channels: Cut, times: number): Traffic {
    const joined =
      plane.wholePlanes && plane.wholePlanes * channels.unitsOf(plane.planeBytes, this.hardware.burstBytes);
    return {
      transfers: times * plane.tiles * channels.count,
      bytes: times * plane.bytes * channels.total,
      bursts: times * (plane.bursts * channels.total + joined),
    };
  }

  /** Weights are OIHW: a run for each filter, or one in all if the tile has every channel. */
  private weights(area: AreaCost, channels: Cut, filters: Cut, schedule: Schedule): Traffic {
    const { burstBytes } = this.hardware;
    const channelBytes = this.taps * this.elementBytes;
    const times = schedule === "WS" ? this.rowSlices : area.input.tiles;
    if (schedule === "WS" || channels.count === 1) {
      const filterBytes = filterChannels(this.layer) * channelBytes;
      return {
        transfers: times * filters.count,
        bytes: times * filters.total * filterBytes,
        bursts: times * filters.unitsOf(filterBytes, burstBytes),
      };
    }
    return {
      transfers: times * filters.count * channels.count,
      bytes: times * filters.total * channels.total * channelBytes,
      bursts: times * filters.total * channels.unitsOf(channelBytes, burstBytes),
    };
  }
}
