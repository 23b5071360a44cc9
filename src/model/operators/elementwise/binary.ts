// What all operators on two or three broadcast inputs share.

import { broadcastShape, broadcastStrides, prepareBroadcast } from "../../../kernels/basic/broadcast.js";
import { storeOperation } from "../../../kernels/basic/operation.js";
import type { ElementwiseOperation } from "../../../runtime/generated/abi.js";
import { formatShape, type Tensor, type TensorType } from "../../tensor.js";
import type { Preparation, Step } from "../operator.js";

export interface Operands {
  readonly first: Tensor;
  readonly second: Tensor;
  /** The conditions of a selection. */
  readonly third?: Tensor;
  readonly output: Tensor;
}

function commonShape(op: Preparation, inputs: readonly Tensor[]): number[] {
  const shapes = inputs.map((input) => input.shape);
  return shapes.reduce<number[]>(
    (common, shape) =>
      broadcastShape(common, shape) ??
      op.invalid(`the shapes ${shapes.map(formatShape).join(" and ")} do not broadcast`),
    [],
  );
}

/** Checks that the inputs broadcast to the output's shape. */
export function checkBroadcast(op: Preparation, output: Tensor, inputs: readonly Tensor[]): void {
  const shape = commonShape(op, inputs);
  // Old converters write a scalar as [1], so the output may have fewer or more leading dimensions of size 1.
  while (shape.length > output.shape.length && shape[0] === 1) shape.shift();
  while (shape.length < output.shape.length) shape.unshift(1);
  op.checkShape(output, shape);
}

/** Two inputs of one type, and an output of that type or of `outputType`. */
export function binaryOperands(op: Preparation, outputType?: TensorType): Operands {
  op.checkCounts(2);
  const first = op.input(0);
  const second = op.input(1);
  const output = op.output();
  op.checkType(second, first.type);
  op.checkType(output, outputType ?? first.type);
  checkBroadcast(op, output, [first, second]);
  return { first, second, output };
}

export function isQuantizedType(type: TensorType): boolean {
  return type === "int8" || type === "uint8" || type === "int16";
}

export function combineStep(op: Preparation, operands: Operands, description: ElementwiseOperation): Step {
  const { first, second, third, output } = operands;
  const { wasm } = op.runtime;
  const operation = storeOperation(op.space, description);
  const inputs = third ? [first, second, third] : [first, second];
  const { count } = output;
  if (inputs.every((input) => input.count === count)) {
    return () =>
      wasm.combineElements(operation, output.address, first.address, second.address, third?.address ?? 0, count);
  }
  const shape = commonShape(op, inputs);
  const strides = inputs.map((input) => broadcastStrides(input.shape, shape.length));
  const { walk, stageBytes } = prepareBroadcast(op.space, shape, strides, first.elementBytes, output.elementBytes);
  const stages = op.scratch(stageBytes);
  return () =>
    wasm.combineBroadcast(
      operation,
      walk,
      stages.address,
      output.address,
      first.address,
      second.address,
      third?.address ?? 0,
    );
}
