import type { Convolution, ConvolutionTask } from "../../../kernels/engine/description.js";
import { prepareConvolution, prepareDepthwise } from "../../../kernels/engine/index.js";
import { roundUp } from "../../../runtime/numbers.js";
import { MACS_PER_OPERATION } from "../../limits.js";
import type { Preparation, Step } from "../operator.js";
import type { Layer } from "./accelerator.js";
import { prepareStage, storeWeights, type Arithmetic, type Operands } from "./operands.js";

/** The shape of one batch of one group. */
export interface Geometry extends Pick<Convolution, "input" | "rows" | "columns" | "output"> {
  readonly kind: Layer["kind"];
  readonly weights: Omit<Convolution["weights"], "type" | "address" | "zeroBias">;
  readonly groups: number;
  readonly batches: number;
}

/** In operations: setting up a task, calling it, listing one weight of a filter, and packing any weight. */
export const COSTS = { task: 100_000, call: 200, listing: 400, packing: 4 };
/** Kernels work on whole vectors, however few channels there are. */
const VECTOR_LANES = 8;

/** Counts `positions` outputs of `filters` filters, each over `taps` taps of `channels` channels. */
export function countProducts(
  op: Preparation,
  positions: number,
  filters: number,
  taps: number,
  channels: number,
): void {
  const macs = positions * filters * taps * channels;
  const padded = positions * taps * roundUp(filters, VECTOR_LANES) * roundUp(channels, 2);
  op.countMacs(macs);
  op.countOperations((padded - macs) / MACS_PER_OPERATION);
}

export function describeConvolution(
  { input, weights }: Operands,
  geometry: Omit<Geometry, "kind" | "groups" | "batches">,
  weightsAddress: number,
  stage: Convolution["stage"],
): Convolution {
  const { rows, columns, output } = geometry;
  return {
    input: geometry.input,
    inputZeroBias: 0 - input.zeroPoint,
    weights: {
      ...geometry.weights,
      type: weights.elementType,
      address: weightsAddress,
      zeroBias: 0 - weights.zeroPoint,
    },
    rows,
    columns,
    output,
    stage,
  };
}

/** Packs a convolution or dense layer, and gives the step that runs all of its batches and groups. */
export function prepareLayer(op: Preparation, operands: Operands, arithmetic: Arithmetic, geometry: Geometry): Step {
  const { input, weights, output } = operands;
  const { kind, groups, batches, rows, columns } = geometry;
  const filters = geometry.output.channels;
  const channels = kind === "depthwise" ? 1 : geometry.input.channels;
  countProducts(op, output.count / filters, filters, rows.taps * columns.taps, channels);
  const listing = COSTS.listing * rows.taps * columns.taps * channels;
  op.countOperations(groups * (COSTS.task + listing + batches * COSTS.call) + COSTS.packing * weights.count);

  const accelerate = weights.data ? op.accelerate : undefined;
  const source = accelerate ? op.space : op.temporary;
  const stageOf = prepareStage(op, source, operands, arithmetic);
  const weightsAddress = storeWeights(source, weights);
  const groupWeightBytes = weights.byteLength / groups;
  const prepare = kind === "depthwise" ? prepareDepthwise : prepareConvolution;
  const tasks = Array.from({ length: groups }, (_, group) => {
    const address = weightsAddress + group * groupWeightBytes;
    const convolution = describeConvolution(operands, geometry, address, stageOf(group * filters));
    const { node, space } = op;
    return accelerate?.({ node, kind, convolution, group, groups, batches, space }) ?? prepare(space, convolution);
  });
  const scratch = op.scratch(tasks.reduce((most, task) => Math.max(most, task.scratchBytes), 0));

  const repacks = !weights.data;
  if (repacks) op.input(1);
  else if (groups === 1 && batches === 1) {
    const [task] = tasks;
    return () => task.run(output.address, input.address, scratch.address);
  }

  const groupInputBytes = geometry.input.channels * geometry.input.channelStride * input.elementBytes;
  const groupOutputBytes = filters * output.elementBytes;
  return () => {
    for (let group = 0; group < groups; group++) {
      const task = tasks[group] as ConvolutionTask;
      if (repacks) task.repack(weights.address + group * groupWeightBytes);
      for (let batch = 0; batch < batches; batch++) {
        const to = output.address + batch * (output.byteLength / batches) + group * groupOutputBytes;
        const from = input.address + batch * (input.byteLength / batches) + group * groupInputBytes;
        task.run(to, from, scratch.address);
      }
    }
  };
}
