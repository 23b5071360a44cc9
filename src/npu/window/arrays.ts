import { interleavedCube, type ConvolutionTask, type Cube } from "../../kernels/engine/description.js";
import { prepareConvolution, prepareOutputStage } from "../../kernels/engine/index.js";
import { sumTypeOf } from "../../kernels/engine/output-stage.js";
import { elementBytes } from "../../runtime/arrays.js";
import { roundUp } from "../../runtime/numbers.js";
import type { Space } from "../../runtime/space.js";
import type { Job } from "../machine/job.js";
import { copyCube, elementsAt } from "../machine/layout.js";

const THREE_TAPS = { taps: 3, step: 1, dilation: 1, padding: 0 };

/** The four PE arrays with their weight buffer and their sums. The library's kernels do the arithmetic. */
export class PeArrays {
  private readonly kernel: Cube;
  private readonly weightBuffer: number;
  /** The output, rounded up to whole 2x2 blocks. */
  private readonly plane: Cube;
  private readonly sums: number;
  private readonly task: ConvolutionTask;
  private readonly scratch: number;

  constructor(
    private readonly space: Space,
    private readonly job: Job,
    depth: number,
  ) {
    const { input, weights, output } = job;
    this.kernel = interleavedCube(weights.type, 3, 3, depth);
    this.weightBuffer = this.reserveZeros(this.kernel);
    this.plane = interleavedCube(
      sumTypeOf(job.stage, job.output),
      roundUp(output.height, 2),
      roundUp(output.width, 2),
      output.channels,
    );
    this.sums = this.reserveZeros(this.plane);
    this.task = prepareConvolution(space, {
      input: interleavedCube(input.type, 4, 4, depth),
      inputZeroBias: job.inputZeroBias,
      weights: { ...this.kernel, address: this.weightBuffer, zeroBias: weights.zeroBias, filterStride: 9 * depth },
      rows: THREE_TAPS,
      columns: THREE_TAPS,
      output: { ...this.plane, height: 2, width: 2, channels: 1 },
      stage: { kind: "sums", accumulate: true },
    });
    this.scratch = space.reserve(this.task.scratchBytes);
  }

  /** Gives all four arrays one slice of one filter. Stale weights beyond the last channel meet only zeros. */
  loadWeights(filter: number, slice: number): void {
    const { weights, input } = this.job;
    const { bytes } = this.space.runtime.heap;
    const first = slice * this.kernel.channels;
    const part = { ...this.kernel, channels: Math.min(this.kernel.channels, input.channels - first) };
    const to = elementsAt(bytes, weights.type, this.weightBuffer);
    const from = elementsAt(bytes, weights.type, weights.address);
    copyCube(to, part, from, weights, 0, filter * weights.filterStride + first * weights.channelStride);
    this.task.repack(this.weightBuffer);
  }

  /** One cycle: adds a window's four sums to a filter's output block. */
  multiply(window: number, filter: number, blockRow: number, blockColumn: number): void {
    const { rowStride, columnStride, type } = this.plane;
    const block = 2 * (blockRow * rowStride + blockColumn * columnStride) + filter;
    this.task.run(this.sums + block * elementBytes(type), window, this.scratch);
  }

  /** Requantizes all sums into the tensor at `output`. */
  finish(output: number): void {
    const { space, job } = this;
    const { type } = job.output;
    const results = { ...this.plane, type };
    const address = this.reserveZeros(results);
    const stage = prepareOutputStage(space, this.plane.type, results, job.stage);
    stage.run(address, this.sums, space.reserve(stage.scratchBytes));
    const { bytes } = space.runtime.heap;
    copyCube(elementsAt(bytes, type, output), job.output, elementsAt(bytes, type, address), results);
  }

  private reserveZeros({ type, height, rowStride }: Cube): number {
    const bytes = height * rowStride * elementBytes(type);
    const address = this.space.reserve(bytes);
    this.space.runtime.heap.bytes.fill(0, address, address + bytes);
    return address;
  }
}
