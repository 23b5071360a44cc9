// The pair of operators that converters put around a convolution to dilate it.

import { prepareCopy } from "../../../kernels/reorg/copy.js";
import { batchToSpace, withWidth } from "../../../kernels/reorg/moves.js";
import { prepareSpaceToBatch } from "../../../kernels/reorg/padding.js";
import { elementCount } from "../../../kernels/shape.js";
import { ALL_TYPES, formatShape, type Tensor } from "../../tensor.js";
import type { Operator, Preparation } from "../operator.js";
import { integerList, outputLike } from "./moving.js";
import { defaultPadding, readMargins } from "./pad.js";

/** The tensors, and their geometry in four dimensions. */
interface Exchange {
  readonly input: Tensor;
  readonly output: Tensor;
  readonly block: readonly number[];
  readonly before: readonly number[];
}

function readExchange(op: Preparation, toSpace: boolean): Exchange {
  op.checkCounts(3);
  const input = op.input(0);
  op.checkRank(input, 3, 4);
  const [batches, ...sizes] = input.shape;
  const channels = sizes.pop()!;
  const block = integerList(op, 1, "block shape", sizes.length, 1);
  const [before, after] = readMargins(op, 2, toSpace ? "crop" : "padding", sizes.length);
  const exchanged = sizes.map((size, i) =>
    toSpace ? size * block[i] - before[i] - after[i] : (before[i] + size + after[i]) / block[i],
  );
  const shape = [toSpace ? batches / elementCount(block) : batches * elementCount(block), ...exchanged, channels];
  if (!shape.every((size) => Number.isInteger(size) && size > 0)) {
    op.invalid(`its block ${formatShape(block)} and its margins do not fit ${formatShape(input.shape)}`);
  }
  return { input, output: outputLike(op, input, shape), block: [...block, 1], before: [...before, 0] };
}

export const batchToSpaceNd: Operator = {
  name: "BATCH_TO_SPACE_ND",
  types: ALL_TYPES,
  prepare(op) {
    const { input, output, block, before } = readExchange(op, true);
    const moves = batchToSpace(withWidth(output.shape), withWidth(input.shape), block, before);
    const copy = prepareCopy(op.space, input.elementBytes, moves);
    return () => copy(output.address, input.address);
  },
};

export const spaceToBatchNd: Operator = {
  name: "SPACE_TO_BATCH_ND",
  types: ALL_TYPES,
  note: "Pads as PAD does; TFLM leaves the value undefined.",
  prepare(op) {
    const { input, output, block, before } = readExchange(op, false);
    const value = defaultPadding(op, output);
    const shape = withWidth(output.shape);
    const run = prepareSpaceToBatch(op.space, input.elementBytes, shape, withWidth(input.shape), block, before);
    return () => run(output.address, input.address, value.address);
  },
};
