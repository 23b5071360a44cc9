import { interleavedCube, planarCube, type ConvolutionTask, type Task } from "../../kernels/engine/description.js";
import { prepareConvolution, prepareDepthwise, prepareOutputStage } from "../../kernels/engine/index.js";
import { sumTypeOf } from "../../kernels/engine/output-stage.js";
import { elementBytes } from "../../runtime/arrays.js";
import type { Space } from "../../runtime/space.js";
import { columnsOf, inputsFor, isDepthwise, rowsOf } from "../layer.js";
import type { Span } from "../tso/spans.js";
import { stageFrom, type Job } from "./job.js";
import type { Step } from "./schedule.js";

/** The heap addresses of one core's buffers. */
export interface Core {
  readonly input: number;
  readonly weights: number;
  readonly output: number;
}

/**
 * A core's arithmetic: the library's own kernels, on what the buffers hold. The layer's input and weights are out of
 * its reach. Each shape of tile is prepared once.
 */
export class TileKernels {
  private readonly products = new Map<string, ConvolutionTask>();
  private readonly stages = new Map<string, Task>();
  private scratch = { address: 0, bytes: -1 };
  /** The output stage cannot work in place, so its results pass through here on their way back to the buffer. */
  private readonly latch: number;

  constructor(
    private readonly space: Space,
    private readonly job: Job,
    mostOutputs: number,
  ) {
    this.latch = space.reserve(mostOutputs * elementBytes(job.output.type));
  }

  /** Adds one channel slice's products to the sums in the output buffer, or starts them. */
  multiply(core: Core, step: Step, filters: Span): void {
    const { rows, columns, channels, heldChannels } = step;
    const { job } = this;
    const kernelBytes = job.rows.taps * job.columns.taps * elementBytes(job.input.type);
    const weights = core.weights + (channels.start - heldChannels.start) * kernelBytes;
    const shape = `${rows.size} ${columns.size} ${channels.size} ${filters.size} ${channels.start > 0}`;
    let task = this.products.get(shape);
    if (task) task.repack(weights);
    else this.products.set(shape, (task = this.prepareProduct(step, filters.size, weights)));
    task.run(core.output, core.input, this.scratchFor(task));
  }

  /** Replaces the complete sums in the output buffer by planar outputs. */
  requantize(core: Core, { rows, columns }: Step, filters: Span): void {
    const { job, space, latch } = this;
    const key = `${rows.size} ${columns.size} ${filters.start}`;
    let task = this.stages.get(key);
    if (!task) {
      const cube = planarCube(job.output.type, rows.size, columns.size, filters.size);
      this.stages.set(
        key,
        (task = prepareOutputStage(space, sumTypeOf(job.stage, job.output), cube, stageFrom(job.stage, filters.start))),
      );
    }
    task.run(latch, core.output, this.scratchFor(task));
    const bytes = rows.size * columns.size * filters.size * elementBytes(job.output.type);
    space.runtime.heap.bytes.copyWithin(core.output, latch, latch + bytes);
  }

  private prepareProduct(
    { rows, columns, channels, heldChannels }: Step,
    filters: number,
    address: number,
  ): ConvolutionTask {
    const { job } = this;
    const { type } = job.input;
    const depthwise = isDepthwise(job.layer);
    const height = inputsFor(rowsOf(job.layer), rows.size);
    const width = inputsFor(columnsOf(job.layer), columns.size);
    const filter = planarCube(type, job.rows.taps, job.columns.taps, heldChannels.size);
    return (depthwise ? prepareDepthwise : prepareConvolution)(this.space, {
      input: planarCube(type, height, width, depthwise ? filters : channels.size),
      inputZeroBias: job.inputZeroBias,
      weights: {
        ...filter,
        address,
        zeroBias: job.weights.zeroBias,
        filterStride: filter.channels * filter.channelStride,
      },
      rows: { ...job.rows, padding: 0 },
      columns: { ...job.columns, padding: 0 },
      output: interleavedCube(sumTypeOf(job.stage, job.output), rows.size, columns.size, filters),
      stage: { kind: "sums", accumulate: channels.start > 0 },
    });
  }

  private scratchFor({ scratchBytes }: Task): number {
    if (scratchBytes > this.scratch.bytes) {
      this.scratch = { address: this.space.reserve(scratchBytes), bytes: scratchBytes };
    }
    return this.scratch.address;
  }
}
