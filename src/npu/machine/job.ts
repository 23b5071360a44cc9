import { interleavedCube, type Convolution, type QuantizedStage } from "../../kernels/engine/description.js";
import { prepareConvolution, prepareDepthwise } from "../../kernels/engine/index.js";
import { elementBytes } from "../../runtime/arrays.js";
import { ElementType } from "../../runtime/generated/abi.js";
import type { Runtime } from "../../runtime/runtime.js";
import { withSpace } from "../../runtime/space.js";
import { columnsOf, filterChannels, rowsOf, type Layer } from "../layer.js";

/** A layer with its weights and quantization: what a machine needs besides the addresses of one batch. */
export interface Job extends Convolution {
  /** The cubes hold the channels of all groups, and the weights' strides run over one filter's own channels. */
  readonly layer: Layer;
  readonly stage: QuantizedStage;
}

/** A job on dense HWC tensors and OHWI int8 weights. */
export function denseJob(
  layer: Layer,
  type: ElementType,
  inputZeroPoint: number,
  weightsAddress: number,
  stage: QuantizedStage,
): Job {
  const filter = interleavedCube(ElementType.Int8, layer.kernelHeight, layer.kernelWidth, filterChannels(layer));
  return {
    layer,
    input: interleavedCube(type, layer.inputHeight, layer.inputWidth, layer.inputChannels),
    inputZeroBias: 0 - inputZeroPoint,
    weights: { ...filter, address: weightsAddress, zeroBias: 0, filterStride: filter.height * filter.rowStride },
    rows: rowsOf(layer),
    columns: columnsOf(layer),
    output: interleavedCube(type, layer.outputHeight, layer.outputWidth, layer.outputChannels),
    stage,
  };
}

/** The output stage of the filters from `first` on. */
export function stageFrom(stage: QuantizedStage, first: number): QuantizedStage {
  const { bias } = stage;
  const skipped = stage.perChannel ? 4 * first : 0;
  return {
    ...stage,
    bias: bias && { type: bias.type, address: bias.address + first * elementBytes(bias.type) },
    multipliers: stage.multipliers + skipped,
    shifts: stage.shifts + skipped,
  };
}

/** Computes one batch on the host, untiled. */
export function runOnHost(runtime: Runtime, job: Job, output: number, input: number): void {
  const isPerChannel = filterChannels(job.layer) === 1;
  const groups = isPerChannel ? 1 : job.layer.groups;
  const channels = job.input.channels / groups;
  const filters = job.output.channels / groups;
  const { weights } = job;
  for (let group = 0; group < groups; group++) {
    withSpace(runtime, (space) => {
      const address = weights.address + group * filters * weights.filterStride * elementBytes(weights.type);
      const task = (isPerChannel ? prepareDepthwise : prepareConvolution)(space, {
        ...job,
        input: { ...job.input, channels },
        weights: { ...weights, address },
        output: { ...job.output, channels: filters },
        stage: stageFrom(job.stage, group * filters),
      });
      task.run(
        output + group * filters * job.output.channelStride * elementBytes(job.output.type),
        input + group * channels * job.input.channelStride * elementBytes(job.input.type),
        space.reserve(task.scratchBytes),
      );
    });
  }
}
