// What the operators from one tensor to another of its shape share.

import { tabulateBytes, type ElementMap } from "../../../kernels/activation/unary.js";
import type { FloatFunction } from "../../../runtime/generated/abi.js";
import { clamp } from "../../../runtime/numbers.js";
import { storeArray } from "../../../runtime/space.js";
import type { Tensor, TensorType } from "../../tensor.js";
import type { Preparation, Step } from "../operator.js";

export interface Unary {
  readonly input: Tensor;
  readonly output: Tensor;
}

/** One input, and an output of its shape and type, or of one of `otherOutputTypes`. */
export function unaryOperands(op: Preparation, ...otherOutputTypes: TensorType[]): Unary {
  op.checkCounts(1);
  const input = op.input(0);
  const output = op.output();
  op.checkType(output, input.type, ...otherOutputTypes);
  op.checkShape(output, input.shape);
  return { input, output };
}

/** A tensor as rows along its last dimension. */
export function rowsOf(op: Preparation, tensor: Tensor): { rows: number; length: number } {
  if (tensor.shape.length === 0) op.invalid("its input is a scalar, but must have a dimension to work along");
  const length = tensor.shape[tensor.shape.length - 1];
  const rows = tensor.count / length;
  op.countOperations(100 * rows);
  return { rows, length };
}

/** For a kernel whose output has a fixed quantization. Like TFLM, it lets the scale be off by a thousandth. */
export function checkOutputQuantization(op: Preparation, output: Tensor, stepsInOne: number, zeroPoint: number): void {
  if (Math.abs(output.scale * stepsInOne - 1) <= 0.001 && output.zeroPoint === zeroPoint) return;
  op.invalid(
    `its output has the scale ${output.scale} and the zero point ${output.zeroPoint}, ` +
      `but must have 1/${stepsInOne} and ${zeroPoint}`,
  );
}

export function floatStep(op: Preparation, { input, output }: Unary, kind: FloatFunction): Step {
  const { wasm } = op.runtime;
  return () => wasm.mapFloats(kind, output.address, input.address, output.count);
}

function lookUpStep(op: Preparation, { input, output }: Unary, table: number): Step {
  const { wasm } = op.runtime;
  return () => wasm.lookUpBytes(output.address, input.address, output.count, table);
}

/** Runs a kernel; for bytes it runs only now, to make its table. */
export function mapStep(op: Preparation, unary: Unary, map: ElementMap): Step {
  const { input, output } = unary;
  if (input.elementBytes === 1 && output.elementBytes === 1) return lookUpStep(op, unary, tabulateBytes(op.space, map));
  return () => map(output.address, input.address, output.count);
}

/** For an int8 function that has no kernel. `entry` takes and gives values less their zero points. */
export function tableStep(op: Preparation, unary: Unary, entry: (value: number) => number): Step {
  const table = new Int8Array(256);
  for (let x = -128; x <= 127; x++) {
    table[x & 255] = clamp(entry(x - unary.input.zeroPoint) + unary.output.zeroPoint, -128, 127);
  }
  return lookUpStep(op, unary, storeArray(op.space, table));
}
