// Operators that repeat elements.

import { prepareCopy } from "../../../kernels/reorg/copy.js";
import { broadcasting, filling } from "../../../kernels/reorg/moves.js";
import { storeIntegers } from "../../../runtime/space.js";
import { ALL_TYPES, formatShape } from "../../tensor.js";
import type { Operator, Preparation } from "../operator.js";
import { copyStep, integerList, outputLike } from "./moving.js";

/** Size `axis` of a shape that is lengthened in front to `rank` dimensions. */
function sizeAt(shape: readonly number[], axis: number, rank: number): number {
  return shape[axis + shape.length - rank] ?? 1;
}

/** A shape that is a constant input. That of a scalar is an empty tensor, which has no data. */
function readShape(op: Preparation, index: number): number[] {
  const { count } = op.peek(index);
  return count > 0 ? integerList(op, index, "shape", count, 1) : [];
}

export const broadcastTo: Operator = {
  name: "BROADCAST_TO",
  types: ALL_TYPES,
  prepare(op) {
    op.checkCounts(2);
    const input = op.input(0);
    const shape = readShape(op, 1);
    const output = outputLike(op, input, shape);
    const lengthened = shape.map((_, axis) => sizeAt(input.shape, axis, shape.length));
    if (input.shape.length > shape.length || lengthened.some((size, axis) => size !== 1 && size !== shape[axis])) {
      op.invalid(`it cannot broadcast ${formatShape(input.shape)} to ${formatShape(shape)}`);
    }
    return copyStep(op, output, input, [broadcasting(shape, lengthened)]);
  },
};

export const broadcastArgs: Operator = {
  name: "BROADCAST_ARGS",
  types: ["int32", "int64"],
  note: "Computed at load, from constants.",
  prepare(op) {
    op.checkCounts(2);
    const [first, second] = [readShape(op, 0), readShape(op, 1)];
    const rank = Math.max(first.length, second.length);
    const output = outputLike(op, op.peek(0), [rank]);
    const shape = Array.from({ length: rank }, (_, axis) => {
      const [a, b] = [sizeAt(first, axis, rank), sizeAt(second, axis, rank)];
      if (a !== b && a !== 1 && b !== 1) op.invalid(`the sizes ${a} and ${b} of axis ${axis} do not broadcast`);
      return a === 1 ? b : a;
    });
    op.fold(output, output.type === "int32" ? Int32Array.from(shape) : BigInt64Array.from(shape, BigInt));
  },
};

export const fill: Operator = {
  name: "FILL",
  types: ALL_TYPES,
  mainInput: 1,
  prepare(op) {
    op.checkCounts(2);
    const value = op.input(1);
    if (value.count !== 1) op.invalid(`it fills with ${value.count} values, but needs one`);
    const output = outputLike(op, value, readShape(op, 0));
    return copyStep(op, output, value, [filling([output.count])]);
  },
};

export const zerosLike: Operator = {
  name: "ZEROS_LIKE",
  types: ALL_TYPES,
  note: "Writes 0, not the zero point, as TFLM does.",
  prepare(op) {
    op.checkCounts(1);
    const output = outputLike(op, op.peek(0), op.peek(0).shape);
    const zero = storeIntegers(op.space, [0]);
    const clear = prepareCopy(op.space, 1, [filling([output.byteLength])]);
    return () => clear(output.address, zero);
  },
};
