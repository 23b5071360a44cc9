// Operators that put tensors side by side along an axis, or take them apart.

import { prepareCopy, type Move } from "../../../kernels/reorg/copy.js";
import { insertion, inverse } from "../../../kernels/reorg/moves.js";
import { elementCount } from "../../../kernels/shape.js";
import { ALL_TYPES, formatShape, labelOf, sameQuantization, sameShape, type Tensor } from "../../tensor.js";
import type { Operator, Preparation, Step } from "../operator.js";
import { activationName } from "../quantization.js";
import { integerList, outputLike, spliced } from "./moving.js";

/** Each row of a narrow part may miss the cache. */
const OPERATIONS_PER_ROW = 8;

/** Where each part lies in a tensor of `shape` that is cut along `axis` into the given sizes. */
function placeParts(op: Preparation, shape: readonly number[], axis: number, sizes: readonly number[]): Move[] {
  const outer = elementCount(shape.slice(0, axis));
  const inner = elementCount(shape.slice(axis + 1));
  op.countOperations(OPERATIONS_PER_ROW * outer * sizes.length);
  let end = 0;
  return sizes.map((size) => insertion([outer, shape[axis], inner], [outer, size, inner], [0, (end += size) - size]));
}

/** The step that joins all inputs, which `sizes` measure along `axis`, into an output of `shape`. */
function join(op: Preparation, shape: readonly number[], axis: number, sizes: readonly number[]): Step {
  const output = outputLike(op, op.peek(0), shape);
  const parts = placeParts(op, shape, axis, sizes).flatMap((move, i) => {
    if (sizes[i] === 0) return [];
    const input = op.input(i);
    op.checkType(input, output.type);
    return { input, copy: prepareCopy(op.space, input.elementBytes, [move]) };
  });
  return () => {
    for (let i = 0; i < parts.length; i++) parts[i].copy(output.address, parts[i].input.address);
  };
}

/** The step that cuts `input` along `axis`. If `dropsAxis`, the outputs lack it. */
function cut(op: Preparation, input: Tensor, axis: number, sizes: readonly number[], dropsAxis: boolean): Step {
  const parts = placeParts(op, input.shape, axis, sizes).map((move, i) => ({
    output: outputLike(
      op,
      input,
      dropsAxis ? spliced(input.shape, axis, 1) : spliced(input.shape, axis, 1, sizes[i]),
      i,
    ),
    copy: prepareCopy(op.space, input.elementBytes, [inverse(move)]),
  }));
  return () => {
    for (let i = 0; i < parts.length; i++) parts[i].copy(parts[i].output.address, input.address);
  };
}

function allInputs(op: Preparation): Tensor[] {
  op.checkCounts([1, Infinity]);
  return op.node.inputs.map((_, i) => op.peek(i));
}

function checkPart(op: Preparation, part: Tensor, shape: readonly number[]): void {
  if (!sameShape(part.shape, shape)) {
    op.invalid(`${labelOf(part)} has the shape ${formatShape(part.shape)}, but must have ${formatShape(shape)}`);
  }
}

export const concatenation: Operator = {
  name: "CONCATENATION",
  types: ALL_TYPES,
  note: "8-bit inputs have the output's scale and zero point.",
  prepare(op) {
    const inputs = allInputs(op);
    const options = op.options("Concatenation");
    if (options.byte(1) !== 0) op.unsupported(`the fused activation ${activationName(options.byte(1))}`);
    const { shape, type } = inputs[0];
    const axis = op.axis(options.int(0), shape.length);
    const sizes = inputs.map((input) => input.shape[axis] ?? 1);
    inputs.forEach((input, i) => {
      checkPart(op, input, spliced(shape, axis, 1, sizes[i]));
      if ((type === "int8" || type === "uint8") && input.count > 0 && !sameQuantization(input, op.output())) {
        op.unsupported("an input with another scale or zero point than the output");
      }
    });
    const total = sizes.reduce((sum, size) => sum + size);
    return join(op, spliced(shape, axis, 1, total), axis, sizes);
  },
};

export const pack: Operator = {
  name: "PACK",
  types: ALL_TYPES,
  prepare(op) {
    const inputs = allInputs(op);
    const options = op.options("Pack");
    op.checkCounts(options.int(0));
    const { shape } = inputs[0];
    const axis = op.axis(options.int(1), shape.length + 1);
    for (const input of inputs) checkPart(op, input, shape);
    const sizes = inputs.map(() => 1);
    return join(op, spliced(shape, axis, 0, inputs.length), axis, sizes);
  },
};

export const unpack: Operator = {
  name: "UNPACK",
  types: ALL_TYPES,
  prepare(op) {
    const input = op.input(0);
    const options = op.options("Unpack");
    const axis = op.axis(options.int(1), input.shape.length);
    op.checkCounts(1, options.int(0));
    op.checkCounts(1, input.shape[axis]);
    const sizes = op.node.outputs.map(() => 1);
    return cut(op, input, axis, sizes, true);
  },
};

export const split: Operator = {
  name: "SPLIT",
  types: ALL_TYPES,
  mainInput: 1,
  prepare(op) {
    const count = op.node.outputs.length;
    op.checkCounts(2, op.options("Split").int(0, count));
    const input = op.input(1);
    const axis = op.axis(integerList(op, 0, "axis", 1)[0], input.shape.length);
    const size = input.shape[axis] / count;
    if (!Number.isInteger(size)) op.invalid(`it cannot split ${input.shape[axis]} into ${count} equal parts`);
    return cut(op, input, axis, Array<number>(count).fill(size), false);
  },
};

export const splitV: Operator = {
  name: "SPLIT_V",
  types: ALL_TYPES,
  prepare(op) {
    const count = op.node.outputs.length;
    op.checkCounts(3, op.options("SplitV").int(0, count));
    const input = op.input(0);
    const axis = op.axis(integerList(op, 2, "axis", 1)[0], input.shape.length);
    const sizes = integerList(op, 1, "list of sizes", count, -1);
    const rest = sizes.reduce((left, size) => left - Math.max(size, 0), input.shape[axis]);
    const open = sizes.indexOf(-1);
    if (open < 0 ? rest !== 0 : rest < 0 || open !== sizes.lastIndexOf(-1)) {
      op.invalid(`it cannot split ${input.shape[axis]} into the sizes ${formatShape(sizes.slice(0, 16))}`);
    }
    if (open >= 0) sizes[open] = rest;
    return cut(op, input, axis, sizes, false);
  },
};
