// Operators that keep every element, in another order.

import { depthToSpace, inverse, slicing, transposition } from "../../../kernels/reorg/moves.js";
import { ALL_TYPES, formatShape } from "../../tensor.js";
import type { Operator, Preparation } from "../operator.js";
import { copyStep, integerList, outputLike, reshapedOutput } from "./moving.js";

function distinctAxes(op: Preparation, given: readonly number[], rank: number): number[] {
  const axes = given.map((axis) => op.axis(axis, rank));
  const repeated = axes.find((axis, i) => axes.indexOf(axis) !== i);
  if (repeated !== undefined) op.invalid(`it names axis ${repeated} twice`);
  return axes;
}

export const transpose: Operator = {
  name: "TRANSPOSE",
  types: ALL_TYPES,
  prepare(op) {
    op.checkCounts(2);
    const input = op.input(0);
    const rank = input.shape.length;
    const move = transposition(input.shape, distinctAxes(op, integerList(op, 1, "permutation", rank), rank));
    return copyStep(op, outputLike(op, input, move.shape), input, [move]);
  },
};

export const reverse: Operator = {
  name: "REVERSE_V2",
  types: ALL_TYPES,
  prepare(op) {
    op.checkCounts(2);
    const input = op.input(0);
    const { shape } = input;
    const axes = distinctAxes(op, op.integers(1), shape.length);
    const starts = shape.map((size, axis) => (axes.includes(axis) ? size - 1 : 0));
    const steps = shape.map((_, axis) => (axes.includes(axis) ? -1 : 1));
    return copyStep(op, outputLike(op, input, shape), input, [slicing(shape, shape, starts, steps)]);
  },
};

function depthSpaceOperator(name: string, optionsName: string, toSpace: boolean): Operator {
  return {
    name,
    types: ALL_TYPES,
    prepare(op) {
      op.checkCounts(1);
      const input = op.input(0);
      op.checkRank(input, 4);
      const block = op.options(optionsName).int(0);
      const [batches, height, width, channels] = input.shape;
      const shape = toSpace
        ? [batches, height * block, width * block, channels / block ** 2]
        : [batches, height / block, width / block, channels * block ** 2];
      if (block < 1 || !shape.every(Number.isInteger)) {
        op.invalid(`its block size ${block} does not fit ${formatShape(input.shape)}`);
      }
      const move = toSpace ? depthToSpace(input.shape, block) : inverse(depthToSpace(shape, block));
      return copyStep(op, reshapedOutput(op, input, shape), input, [move]);
    },
  };
}

export const depthSpaceOperators: readonly Operator[] = [
  depthSpaceOperator("DEPTH_TO_SPACE", "DepthToSpace", true),
  depthSpaceOperator("SPACE_TO_DEPTH", "SpaceToDepth", false),
];
