import { prepareCopy } from "../../../kernels/reorg/copy.js";
import { broadcasting } from "../../../kernels/reorg/moves.js";
import { elementCount } from "../../../kernels/shape.js";
import type { Slot, Tensor } from "../../tensor.js";
import { checkBroadcast } from "../elementwise/binary.js";
import type { Operator, Preparation, Step } from "../operator.js";
import { storeRectifier } from "./rectify.js";

/** A row of this many elements hides the cost of starting one. */
const LONG_ROW = 64;

interface Expansion {
  readonly result: Slot;
  readonly run: Step;
}

/** The last `rank` dimensions, with 1 for those that are missing. */
function trailing(shape: readonly number[], rank: number): number[] {
  return Array.from({ length: rank }, (_, axis) => shape[shape.length - rank + axis] ?? 1);
}

/** `tensor`, repeated to fill `shape`. */
function expand(op: Preparation, tensor: Tensor, shape: readonly number[]): Expansion {
  if (tensor.count === elementCount(shape)) return { result: tensor, run: () => {} };
  const copy = prepareCopy(op.space, tensor.elementBytes, [broadcasting(shape, trailing(tensor.shape, shape.length))]);
  const result = op.scratch(elementCount(shape) * tensor.elementBytes);
  return { result, run: () => copy(result.address, tensor.address) };
}

/** The last dimensions of the output: all along which alpha varies, and more while that is a short row. */
function rowShape(output: Tensor, alpha: Tensor): number[] {
  for (let rank = 0; rank < output.shape.length; rank++) {
    const shape = trailing(output.shape, rank);
    if (elementCount(shape) >= LONG_ROW && elementCount(trailing(alpha.shape, rank)) === alpha.count) return shape;
  }
  return [...output.shape];
}

type RectifyRows = (output: number, input: number, rows: number, length: number, slopes: number) => void;

function quantizedRows(op: Preparation, input: Tensor, alpha: Tensor, output: Tensor): RectifyRows {
  op.checkQuantized(input, alpha, output);
  const factor = input.scale / output.scale;
  const slopeFactor = (input.scale * alpha.scale) / output.scale;
  const lines = { factor, slopeFactor, slopeOffset: -alpha.zeroPoint, lowest: -Infinity };
  const struct = storeRectifier(op, { input, output }, lines);
  const { wasm } = op.runtime;
  return (to, from, rows, length, slopes) => wasm.rectify(struct, to, from, rows, length, slopes);
}

export const prelu: Operator = {
  name: "PRELU",
  types: ["int8", "int16", "float32"],
  note: "Alpha is int8 for int16 too.",
  prepare(op) {
    op.checkCounts(2);
    const input = op.input(0);
    const alpha = op.input(1);
    const output = op.output();
    const isFloat = input.type === "float32";
    op.checkType(alpha, isFloat ? "float32" : "int8");
    op.checkType(output, input.type);
    checkBroadcast(op, output, [input, alpha]);

    const rectifyRows = isFloat ? op.runtime.wasm.rectifyFloats : quantizedRows(op, input, alpha, output);
    const row = rowShape(output, alpha);
    const length = elementCount(row);
    const values = expand(op, input, output.shape);
    const slopes = expand(op, alpha, row);
    return () => {
      values.run();
      slopes.run();
      rectifyRows(output.address, values.result.address, output.count / length, length, slopes.result.address);
    };
  },
};
