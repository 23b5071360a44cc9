// What the operators that only move elements have in common. Like TFLM, they copy bytes whatever the scales.

import { prepareCopy, type Move } from "../../../kernels/reorg/copy.js";
import type { Tensor } from "../../tensor.js";
import type { Preparation, Step } from "../operator.js";

/** An output of the given shape, with the type of `source`. */
export function outputLike(op: Preparation, source: Tensor, shape: readonly number[], index: number = 0): Tensor {
  const output = op.output(index);
  op.checkType(output, source.type);
  op.checkShape(output, shape);
  return output;
}

/** Likewise, for an operator whose output TFLM reshapes. */
export function reshapedOutput(op: Preparation, source: Tensor, shape: readonly number[]): Tensor {
  op.replaceShape(op.output(), shape);
  return outputLike(op, source, shape);
}

/** The step that makes `output` from `input`. If nothing changes its place, they share their memory. */
export function copyStep(op: Preparation, output: Tensor, input: Tensor, moves: readonly Move[]): Step | void {
  if (output.count === input.count && moves.length === 1 && staysInPlace(moves[0])) return op.alias(output, input);
  const copy = prepareCopy(op.space, input.elementBytes, moves);
  return () => copy(output.address, input.address);
}

function staysInPlace({ shape, output, input }: Move): boolean {
  return shape.every((size, axis) => size === 1 || output.strides[axis] === input.strides[axis]);
}

/** A constant input of exactly `length` integers, none below `least`. `name` is for messages. */
export function integerList(
  op: Preparation,
  index: number,
  name: string,
  length: number,
  least: number = -Infinity,
): number[] {
  const values = op.integers(index);
  if (values.length !== length) op.invalid(`its ${name} has ${values.length} values, but needs ${length}`);
  const low = values.find((value) => value < least);
  if (low !== undefined) op.invalid(`its ${name} holds ${low}, but no value may be below ${least}`);
  return values;
}

/** Element `index` of int32 or int64 data. An int64 beyond 2^53 is rounded, and out of any range all the same. */
export function integerAt(view: DataView, address: number, { elementBytes }: Tensor, index: number): number {
  if (elementBytes === 4) return view.getInt32(address + 4 * index, true);
  return view.getUint32(address + 8 * index, true) + view.getInt32(address + 8 * index + 4, true) * 2 ** 32;
}

/** `shape` with `removed` dimensions at `axis` replaced by `inserted`. */
export function spliced(shape: readonly number[], axis: number, removed: number, ...inserted: number[]): number[] {
  return [...shape.slice(0, axis), ...inserted, ...shape.slice(axis + removed)];
}
