// Operators that change a tensor's shape, or tell it, and leave its elements where they are.

import { elementCount } from "../../../kernels/shape.js";
import { ALL_TYPES, formatShape, isConstant, type Tensor } from "../../tensor.js";
import type { Operator, Preparation } from "../operator.js";
import { integerList, outputLike, spliced } from "./moving.js";

/** The shape that a RESHAPE names, in its second input or its options. Failing both, that of its output. */
function requestedShape(op: Preparation, output: Tensor): readonly number[] {
  if (op.has(1) && isConstant(op.peek(1))) return op.integers(1);
  const options = op.options("Reshape");
  return options.length(0) > 0 ? options.integers(0) : output.signature;
}

export const reshape: Operator = {
  name: "RESHAPE",
  types: ALL_TYPES,
  prepare(op) {
    op.checkCounts([1, 2]);
    const input = op.input(0);
    const output = op.output();
    // As in TFLM, the output's own shape decides. It falls short only if it has open dimensions.
    let shape = output.shape;
    if (output.count !== input.count) {
      const requested = requestedShape(op, output);
      const rest = input.count / elementCount(requested.filter((size) => size !== -1));
      shape = requested.map((size) => (size === -1 ? rest : size));
      if (elementCount(shape) !== input.count || !shape.every(Number.isInteger)) {
        op.invalid(`it cannot give ${formatShape(input.shape)} the shape ${formatShape(requested.slice(0, 16))}`);
      }
    }
    return op.alias(outputLike(op, input, shape), input);
  },
};

export const squeeze: Operator = {
  name: "SQUEEZE",
  types: ALL_TYPES,
  prepare(op) {
    op.checkCounts(1);
    const input = op.input(0);
    const axes = op
      .options("Squeeze")
      .integers(0)
      .map((axis) => op.axis(axis, input.shape.length));
    const wide = axes.find((axis) => input.shape[axis] !== 1);
    if (wide !== undefined) op.invalid(`it removes axis ${wide} of ${formatShape(input.shape)}, whose size is not 1`);
    const shape = input.shape.filter((size, axis) => (axes.length > 0 ? !axes.includes(axis) : size !== 1));
    return op.alias(outputLike(op, input, shape), input);
  },
};

export const expandDims: Operator = {
  name: "EXPAND_DIMS",
  types: ALL_TYPES,
  prepare(op) {
    op.checkCounts(2);
    const input = op.input(0);
    const axis = op.axis(integerList(op, 1, "axis", 1)[0], input.shape.length + 1);
    return op.alias(outputLike(op, input, spliced(input.shape, axis, 0, 1)), input);
  },
};

export const shape: Operator = {
  name: "SHAPE",
  types: ALL_TYPES,
  note: "Computed at load.",
  prepare(op) {
    op.checkCounts(1);
    const sizes = op.peek(0).shape;
    const output = op.output();
    op.checkType(output, "int32", "int64");
    op.checkShape(output, [sizes.length]);
    op.fold(output, output.type === "int32" ? Int32Array.from(sizes) : BigInt64Array.from(sizes, BigInt));
  },
};
