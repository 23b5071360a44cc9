// Compiles a step to descriptors. In a buffer a tile is dense, planar and padded.

import type { Descriptor } from "../dma/descriptor.js";
import { boxDescriptor } from "../dma/patterns/boxes.js";
import { columnsOf, filterChannels, isDepthwise, rowsOf, type Layer } from "../layer.js";
import { coresServed, inputSpan, type Span } from "../tso/spans.js";
import type { Step } from "./schedule.js";

/** Addresses in the DMA engine's space. */
export interface Addresses {
  readonly dram: { readonly input: number; readonly weights: number; readonly output: number };
  /** Of the first core. Each further core's are `coreStride` higher. */
  readonly buffers: Addresses["dram"];
  readonly coreStride: number;
}

export class StepCompiler {
  constructor(
    private readonly layer: Layer,
    private readonly elementBytes: number,
    private readonly inputZeroPoint: number,
    private readonly multicast: boolean,
    private readonly addresses: Addresses,
  ) {}

  loads(step: Step): Descriptor[] {
    const { round, channels } = step;
    const depthwise = isDepthwise(this.layer);
    const chain: Descriptor[] = [];
    for (let core = 0; core < round.length;) {
      const served = coresServed(round, core, this.multicast);
      const start = round[core].group * filterChannels(this.layer) + channels.start;
      chain.push(this.inputLoad(step, depthwise ? round[core] : { start, size: channels.size }, core, served));
      core += served;
    }
    if (step.loadsWeights) round.forEach((filters, core) => chain.push(this.weightLoad(step, filters, core)));
    return chain;
  }

  stores({ rows, columns, round }: Step): Descriptor[] {
    const { dram, buffers, coreStride } = this.addresses;
    const lineBytes = this.layer.outputWidth * this.elementBytes;
    const planeBytes = this.layer.outputHeight * lineBytes;
    const rowBytes = columns.size * this.elementBytes;
    return round.map((filters, core) => ({
      source: buffers.output + core * coreStride,
      destination:
        dram.output + filters.start * planeBytes + rows.start * lineBytes + columns.start * this.elementBytes,
      extension: {
        mode: "strided",
        rowBytes,
        rows: rows.size,
        planes: filters.size,
        sourceRowStride: rowBytes,
        sourcePlaneStride: rows.size * rowBytes,
        destinationRowStride: lineBytes,
        destinationPlaneStride: planeBytes,
      },
    }));
  }

  private inputLoad(step: Step, planes: Span, core: number, copies: number): Descriptor {
    const { layer, elementBytes } = this;
    const { dram, buffers, coreStride } = this.addresses;
    const rows = inputSpan(rowsOf(layer), step.rows);
    const columns = inputSpan(columnsOf(layer), step.columns);
    const lineBytes = layer.inputWidth * elementBytes;
    const box = {
      source: dram.input,
      destination: buffers.input + core * coreStride,
      elementBytes,
      shape: [layer.inputChannels, layer.inputHeight, layer.inputWidth],
      strides: [layer.inputHeight * lineBytes, lineBytes, elementBytes],
      origin: [planes.start, rows.start, columns.start],
      box: [planes.size, rows.size, columns.size],
      fill: this.inputZeroPoint,
    };
    return boxDescriptor(box, copies, coreStride);
  }

  private weightLoad({ heldChannels }: Step, filters: Span, core: number): Descriptor {
    const { dram, buffers, coreStride } = this.addresses;
    const kernelBytes = this.layer.kernelHeight * this.layer.kernelWidth * this.elementBytes;
    const filterBytes = filterChannels(this.layer) * kernelBytes;
    const rowBytes = heldChannels.size * kernelBytes;
    return {
      source: dram.weights + filters.start * filterBytes + heldChannels.start * kernelBytes,
      destination: buffers.weights + core * coreStride,
      extension: {
        mode: "strided",
        rowBytes,
        rows: filters.size,
        sourceRowStride: filterBytes,
        destinationRowStride: rowBytes,
      },
    };
  }
}
